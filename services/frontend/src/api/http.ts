import { session } from "../state/session";

export type Query = Record<string, string | null | undefined>;

/** A request that failed. `status` is 0 where the service never answered. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly status: number,
    readonly body?: unknown,
  ) {
    super(message);
  }

  /** Whether the same request may well succeed later. */
  get passing(): boolean {
    return this.status === 0 || this.status === 429 || this.status >= 500;
  }
}

export function withQuery(path: string, query: Query): string {
  const given = Object.entries(query).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

export function sitePath(site: string, route: string, query: Query = {}): string {
  return withQuery(`/v1/sites/${encodeURIComponent(site)}/${route}`, query);
}

export async function request<T>(path: string, init: RequestInit = {}, timeoutMs = 15_000): Promise<T> {
  let response: Response;
  let body: { detail?: unknown } | undefined;
  try {
    response = await fetch(path, { ...init, cache: "no-store", signal: AbortSignal.timeout(timeoutMs) });
    if (response.status !== 204 && response.headers.get("content-type")?.includes("json")) body = await response.json();
  } catch {
    throw new Refusal("The service did not answer.", 0);
  }
  if (response.ok) return body as T;
  if (response.status === 401) session.value = null;
  const message = typeof body?.detail === "string" ? body.detail : `The service answered ${response.status}.`;
  throw new Refusal(message, response.status, body);
}

export function post<T>(path: string, body: unknown): Promise<T> {
  return request(path, { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) });
}
