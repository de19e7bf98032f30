export type Outcome = "good" | "warn" | "bad";

/** Notes as [hertz, seconds]: a chirp, two plain beeps, and a low buzz that carries over a forklift. */
const TUNES: Record<Outcome, [number, number][]> = {
  good: [[1320, 0.09]],
  warn: [
    [660, 0.12],
    [660, 0.12],
  ],
  bad: [
    [220, 0.25],
    [165, 0.25],
    [220, 0.25],
  ],
};
const REST_S = 0.06;

let audio: AudioContext | undefined;

export function sound(outcome: Outcome): void {
  audio ??= new AudioContext();
  audio.resume();
  const volume = new GainNode(audio, { gain: 0.35 });
  volume.connect(audio.destination);
  let time = audio.currentTime;
  for (const [frequency, length] of TUNES[outcome]) {
    const note = new OscillatorNode(audio, { frequency, type: outcome === "bad" ? "square" : "sine" });
    note.connect(volume);
    note.start(time);
    note.stop(time + length);
    time += length + REST_S;
  }
  if (outcome === "bad") navigator.vibrate?.([250, 60, 250, 60, 250]);
}
