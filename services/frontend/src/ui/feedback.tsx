/** Telling the operator how an action went. */

import { signal } from "@preact/signals";
import { useState } from "preact/hooks";
import { type DockEvent, record } from "../api/events";
import type { Refusal } from "../api/http";
import { Icon } from "./Icon";

const toast = signal<{ text: string; tone: "good" | "bad" }>();
let timer = 0;

export function say(text: string, tone: "good" | "bad" = "good"): void {
  toast.value = { text, tone };
  clearTimeout(timer);
  timer = setTimeout(
    () => {
      toast.value = undefined;
    },
    tone === "good" ? 4000 : 12_000,
  );
}

export function Toast() {
  const shown = toast.value;
  return (
    <div class="toast" role="status">
      {shown && (
        <p class={shown.tone}>
          <Icon name={shown.tone === "good" ? "check" : "warning"} />
          {shown.text}
        </p>
      )}
    </div>
  );
}

/** For a form: `run` keeps `busy` and `error` up to date. */
export function useAction() {
  const [state, setState] = useState<{ busy: boolean; error?: string }>({ busy: false });
  async function run(action: () => Promise<void>) {
    setState({ busy: true });
    try {
      await action();
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, error: (error as Error).message });
    }
  }
  return { ...state, run };
}

/** For an action with no form of its own: records the events, and says so or why not. */
export async function act(site: string, done: string, ...events: DockEvent[]): Promise<void> {
  try {
    await record(site, ...events);
    say(done);
  } catch (error) {
    const { passing, message } = error as Refusal;
    say(`${passing ? "Not confirmed" : "Not recorded"}. ${message}`, "bad");
  }
}

/** For a dialog whose buttons each record an event and close it. */
export function useRecorder(site: string, onClose: () => void) {
  const { run, ...state } = useAction();
  const send = (done: string, event: DockEvent) =>
    run(async () => {
      await record(site, event);
      say(done);
      onClose();
    });
  return { ...state, send };
}

export function submitting(action: () => void): (event: Event) => void {
  return (event) => {
    event.preventDefault();
    action();
  };
}
