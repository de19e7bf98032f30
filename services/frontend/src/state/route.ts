import { signal } from "@preact/signals";
import { type Query, withQuery } from "../api/http";

/** `#/load?site=east&id=L01-3&at=…` is {view: "load", site: "east", id: "L01-3", at: "…"}. */
export type Route = { view: string } & Partial<Record<string, string>>;

function read(): Route {
  const [path = "", query] = location.hash.replace(/^#\/?/, "").split("?");
  return { ...Object.fromEntries(new URLSearchParams(query)), view: path || "doors" };
}

export const route = signal(read());
addEventListener("hashchange", () => {
  route.value = read();
});

/** A link to a view of the same site at the same time, unless `query` says otherwise. */
export function href(view: string, query: Query = {}): string {
  const { site, at } = route.value;
  return withQuery(`#/${view}`, { site, at, ...query });
}

export function go(view: string, query: Query = {}): void {
  location.hash = href(view, query);
}

/** Changes the address without a step in the browser's history. */
export function amend(changes: Query): void {
  const { view, ...query } = { ...route.value, ...changes };
  location.replace(href(view, query));
}
