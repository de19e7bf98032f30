import { sitePath } from "./http";

const SILENCE_MS = 12_000; // the service speaks every 5 s
const RETRY_MS = 1000;

/**
 * Listens for a site's news until the returned function is called. EventSource gives up for good on any answer but
 * 200 and never notices a frozen service, so reconnecting is done here. A hidden tab lets go of its stream, because a
 * browser has only six connections for all tabs.
 */
export function listen(site: string, onNews: () => void, onLost: () => void): () => void {
  let source: EventSource | undefined;
  let timer = 0;

  function hangUp() {
    source?.close();
    clearTimeout(timer);
  }

  function lost() {
    hangUp();
    onLost();
    timer = setTimeout(connect, RETRY_MS);
  }

  function connect() {
    hangUp();
    if (document.hidden) return;
    source = new EventSource(sitePath(site, "stream", { news: "true" }));
    source.addEventListener("error", lost);
    source.addEventListener("news", () => {
      clearTimeout(timer);
      timer = setTimeout(lost, SILENCE_MS);
      onNews();
    });
    timer = setTimeout(lost, SILENCE_MS);
  }

  const listening = new AbortController();
  document.addEventListener("visibilitychange", connect, { signal: listening.signal });
  addEventListener("offline", lost, { signal: listening.signal });
  connect();
  return () => {
    listening.abort();
    hangUp();
  };
}
