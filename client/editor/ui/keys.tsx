/** @jsxImportSource preact */
import type { JSX } from "preact";

const IS_MAC = /Mac|iPhone|iPad/.test(navigator.platform);
const SIGNS: Record<string, string> = {
  Escape: "Esc",
  Delete: "Del",
  "=": "+",
  ArrowLeft: "←",
  ArrowRight: "→",
  ArrowUp: "↑",
  ArrowDown: "↓",
  ...IS_MAC && { Ctrl: "⌘", Alt: "⌥", Shift: "⇧" },
};

/** Shortcuts that go by the character, wherever a layout puts it and whatever it takes to type it. */
const SYMBOLS = ["[", "]", "/", "-", "?"];

/** Whether Alt is held to type a character: AltGr, which Windows may report as Ctrl and Alt, or a Mac's Option. */
function usesAltGraph(event: KeyboardEvent): boolean {
  if (IS_MAC) return event.altKey && !event.metaKey && !event.ctrlKey;
  return event.getModifierState("AltGraph") || event.ctrlKey && event.altKey && !/^[a-z\d]$/i.test(event.key);
}

/** The character that a key press types, if it types one. */
export function characterOf(event: KeyboardEvent): string | undefined {
  const isShortcut = (event.ctrlKey || event.metaKey || event.altKey) && !usesAltGraph(event);
  // Ctrl is also held to snap, so a digit counts all the same.
  return [...event.key].length === 1 && (!isShortcut || /\d/.test(event.key)) ? event.key : undefined;
}

/** A key press in the notation of shortcuts, such as "Ctrl+Shift+Z". Command counts as Ctrl. */
export function shortcutOf(event: KeyboardEvent): string {
  // Autofill raises a keydown without a key.
  const { key = "", code } = event;
  if (!key) return "";
  if (SYMBOLS.includes(characterOf(event) ?? "")) return key;
  // AltGr+E types a euro sign, and is not E.
  if (!IS_MAC && event.getModifierState("AltGraph")) return `AltGr+${key}`;
  let name = key.length === 1 ? key.toUpperCase() : key;
  let shift = event.shiftKey;
  if (/^Numpad(\d|Decimal)$/.test(code)) name = code.replace("Numpad", "Num ").replace("Decimal", ".");
  else if (/^Digit\d$/.test(code)) name = code.slice(5);
  // Option on a Mac, and a non-Latin layout, change the letter but not the key's place.
  else if (/^Key[A-Z]$/.test(code) && (key.charCodeAt(0) > 127 || key === "Dead")) name = code.slice(3);
  else if (key.length === 1 && !/[A-Z]/.test(name)) shift = false;
  if (name === "+") name = "=";
  return [(event.ctrlKey || event.metaKey) && "Ctrl", event.altKey && "Alt", shift && "Shift", name]
    .filter(Boolean).join("+");
}

/** A shortcut as this platform writes it. */
export function Keys({ keys }: { keys: string }): JSX.Element {
  return <span class="keys">{keys.split("+").map((key) => <kbd key={key}>{SIGNS[key] ?? key}</kbd>)}</span>;
}

/** Moves the focus among a container's items with the arrow keys, Home and End. */
export function moveFocus(event: KeyboardEvent, selector: string, columns: number = 1): void {
  const items = [...(event.currentTarget as HTMLElement).querySelectorAll<HTMLElement>(selector)];
  const at = items.indexOf(document.activeElement as HTMLElement);
  const steps: Record<string, number> = {
    ArrowLeft: at - 1,
    ArrowRight: at + 1,
    ArrowUp: Math.max(at, 0) - columns,
    ArrowDown: at + columns,
    Home: 0,
    End: -1,
  };
  if (!(event.key in steps)) return;
  event.preventDefault();
  items.at(steps[event.key] % items.length)?.focus();
}
