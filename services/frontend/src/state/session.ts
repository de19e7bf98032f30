import { signal } from "@preact/signals";
import type { Role, Session } from "../api/shapes";
import { route } from "./route";

const RANKS: Role[] = ["feed", "viewer", "operator", "admin"];

/** Undefined until the service has answered, and null for someone who must sign in. */
export const session = signal<Session | null>();
export const sites = signal<string[]>();

export function hasRole(role: Role): boolean {
  return RANKS.indexOf(session.value?.role ?? "feed") >= RANKS.indexOf(role);
}

/** The past is for looking at, whatever the role. */
export function mayAct(): boolean {
  return hasRole("operator") && !route.value.at;
}
