import { computed, effect, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import { storageName } from "./site.ts";

/** A signal that this browser remembers. Where storage is forbidden, it lasts as long as the page. */
export function remembered<Value>(key: string, initial: Value): Signal<Value> {
  const value = signal(initial);
  try {
    value.value = JSON.parse(localStorage.getItem(storageName(key)) ?? "null") ?? initial;
    effect(() => localStorage.setItem(storageName(key), JSON.stringify(value.value)));
  } catch { /* The value is then not remembered. */ }
  return value;
}

/** Colours for people. Each carries white text, and none is close to the orange of one's own selection. */
export const PEER_COLORS: Record<string, string> = {
  Violet: "#7c4dff",
  Blue: "#1a6fe0",
  Green: "#13854e",
  Magenta: "#cc2a8c",
  Teal: "#0b7f8a",
  Red: "#d6303c",
  Olive: "#677d0e",
  Plum: "#9a3dc4",
};

const [hue, color] = Object.entries(PEER_COLORS)[Math.floor(Math.random() * Object.keys(PEER_COLORS).length)];
const SHAPES = ["Cube", "Torus", "Prism", "Cone", "Sphere", "Wedge", "Helix", "Quad"];

export const ownName: Signal<string> = remembered(
  "name",
  `${hue} ${SHAPES[Math.floor(Math.random() * SHAPES.length)]}`,
);
export const ownColor: Signal<string> = remembered("color", color);
export const themeChoice: Signal<"system" | "light" | "dark"> = remembered("theme", "system");

const darkQuery = matchMedia("(prefers-color-scheme: dark)");
const systemIsDark = signal(darkQuery.matches);
darkQuery.addEventListener("change", () => systemIsDark.value = darkQuery.matches);

export const theme: ReadonlySignal<"light" | "dark"> = computed(() =>
  themeChoice.value === "light" || themeChoice.value === "dark"
    ? themeChoice.value
    : systemIsDark.value
    ? "dark"
    : "light"
);

/** Which axis this browser shows as up in a room; `null` until that is chosen. A mesh has no up of its own. */
export function upAxisOf(room: string): Signal<"y" | "z" | null> {
  return remembered(`up.${room}`, null);
}
