import { effect, signal } from "@preact/signals";

/** A signal that this browser remembers, where it lets pages store anything. */
export function remembered<T extends string>(name: string, initial: T) {
  const key = `crossdock.${name}`;
  const value = signal(initial);
  try {
    value.value = (localStorage.getItem(key) as T | null) ?? initial;
    effect(() => localStorage.setItem(key, value.value));
  } catch {
    // It then lasts as long as the page.
  }
  return value;
}

export const theme = remembered<"system" | "light" | "dark">("theme", "system");
export const units = remembered<"metric" | "imperial">("units", "metric");
export const textSize = remembered<"normal" | "large">("text", "normal");

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

function apply() {
  const system = systemIsDark.matches ? "dark" : "light";
  document.documentElement.dataset.theme = theme.value === "system" ? system : theme.value;
  document.documentElement.dataset.text = textSize.value;
}

effect(apply);
systemIsDark.addEventListener("change", apply);
