import { signal } from "@preact/signals";
import { useLayoutEffect, useState } from "preact/hooks";
import { go } from "../state/route";
import { Icon } from "../ui/Icon";

/** The files to look at, of which the first is on the screen. */
export const files = signal<File[]>([]);

export function offer(chosen: FileList | null | undefined): void {
  if (chosen?.length) files.value = Array.from(chosen);
}

/** Takes files dropped anywhere on the console to the Manifests view. */
export function DropTarget() {
  const [over, setOver] = useState(false);
  useLayoutEffect(() => {
    const listening = new AbortController();
    const on = (type: "dragover" | "dragleave" | "drop", handle: (event: DragEvent) => void) =>
      addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes("Files")) return;
          event.preventDefault();
          handle(event);
        },
        { signal: listening.signal },
      );
    on("dragover", () => setOver(true));
    on("dragleave", (event) => setOver(event.relatedTarget !== null));
    on("drop", (event) => {
      setOver(false);
      offer(event.dataTransfer?.files);
      go("manifests", { at: null });
    });
    return () => listening.abort();
  }, []);
  return over ? (
    <p class="drop-veil">
      <Icon name="upload" />
      Drop the manifest to see what it says. Nothing is sent yet.
    </p>
  ) : null;
}
