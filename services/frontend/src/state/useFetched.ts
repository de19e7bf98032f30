import { useEffect, useRef, useState } from "preact/hooks";
import { type Refusal, request } from "../api/http";
import { coalesced } from "./pacing";

export interface Fetched<T> {
  data?: T;
  error?: Refusal;
}

const RETRY_MS = 2000;

/**
 * Fetches `path` at once, and again at most once in `gapMs` when `version` changes or a fetch has failed for a
 * passing reason. The last answer stays until the next has come, so nothing flickers.
 */
export function useFetched<T>(path: string | undefined, version: unknown = null, gapMs = 0): Fetched<T> {
  const [state, setState] = useState<Fetched<T>>({});
  const refresh = useRef(() => {});

  useEffect(() => {
    let wanted = true;
    const fetchIt = coalesced(async () => {
      if (!wanted || !path) return;
      try {
        const data = await request<T>(path);
        if (wanted) setState({ data });
      } catch (caught) {
        const error = caught as Refusal;
        if (wanted) setState(({ data }) => ({ data: error.passing ? data : undefined, error }));
        if (error.passing) setTimeout(fetchIt, RETRY_MS);
      }
    }, gapMs);
    refresh.current = fetchIt;
    return () => {
      wanted = false;
    };
  }, [path, gapMs]);

  useEffect(() => {
    refresh.current();
  }, [path, version]);

  return state;
}
