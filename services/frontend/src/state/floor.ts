import { batch, computed, signal } from "@preact/signals";
import { type Refusal, request, sitePath } from "../api/http";
import type { Floor } from "../api/shapes";
import { listen } from "../api/stream";
import { coalesced } from "./pacing";

export const liveFloor = signal<Floor>();
/** Why the floor on the screen is not being kept up to date, if it is not. */
export const outage = signal<string>();
export const zone = computed(() => liveFloor.value?.config.timezone);

/** Keeps `liveFloor` current, fetching it at most once in `gapMs`, until the returned function is called. */
export function follow(site: string, gapMs: number): () => void {
  let following = true;
  let heard = true;
  if (liveFloor.peek()?.site !== site) liveFloor.value = undefined;

  const refresh = coalesced(async () => {
    if (!following) return;
    try {
      const floor = await request<Floor>(sitePath(site, "floor"));
      if (!following) return;
      batch(() => {
        liveFloor.value = floor;
        if (heard) outage.value = undefined;
      });
    } catch (error) {
      if (following) outage.value = (error as Refusal).message;
    }
  }, gapMs);

  const hangUp = listen(
    site,
    () => {
      heard = true;
      refresh();
    },
    () => {
      heard = false;
      outage.value ??= "The live updates have stopped.";
      refresh(); // a stream cannot say why it failed, such as a key that was revoked
    },
  );
  refresh();
  return () => {
    following = false;
    outage.value = undefined;
    hangUp();
  };
}
