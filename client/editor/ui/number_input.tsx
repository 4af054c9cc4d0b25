/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";

/** A decimal point or comma is fine; anything else that is not a number gives NaN. */
function parse(text: string): number {
  const plain = text.trim().replace("−", "-").replace(",", ".");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) && Number.isFinite(Number(plain))
    ? Number(plain)
    : NaN;
}

/** As many digits as a narrow field holds. The noise of float arithmetic shows as zero. */
function shown(value: number = NaN): string {
  if (!Number.isFinite(value)) return "";
  return String(
    Number(
      Math.abs(value) >= 100
        ? value.toFixed(3)
        : Number(value.toFixed(12)).toPrecision(Math.abs(value) < 1 ? 3 : 5),
    ) + 0,
  );
}

/**
 * A number as text. What is being typed is never overwritten from outside, though others may be editing.
 * `onInput` is called on every keystroke, NaN included; `onCommit` gets a valid number on Enter or on leaving.
 */
export function NumberInput({ value, step, onInput, onCommit, ...rest }: {
  value: number | undefined;
  /** What the up and down keys add. */
  step?: number;
  onInput?: (value: number) => void;
  onCommit?: (value: number) => void;
  readOnly?: boolean;
  placeholder?: string;
  "aria-label"?: string;
}): JSX.Element {
  const typed = useSignal<string>();
  // A value that was set from outside, as by a drag, takes the place of what was typed.
  if (onInput && typed.peek() !== undefined && !Object.is(parse(typed.peek()!), value)) {
    typed.value = undefined;
  }
  const isBad = !!typed.value && Number.isNaN(parse(typed.value));

  function type(text: string): void {
    typed.value = text;
    onInput?.(parse(text));
  }

  function commit(): void {
    const number = parse(typed.value ?? "");
    // In a form, the typed text is kept, so that the field shows every digit of the value.
    if (onCommit) typed.value = undefined;
    if (!Number.isNaN(number) && number !== value) onCommit?.(number);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (direction && step) {
      event.preventDefault();
      type(String(Number(((value || 0) + direction * step * (event.shiftKey ? 10 : 1)).toPrecision(12))));
    } else if (event.key === "Enter" && onCommit) commit();
    else if (event.key === "Escape") typed.value = undefined;
  }

  return (
    <input
      type="text"
      inputMode="decimal"
      autoComplete="off"
      value={typed.value ?? shown(value)}
      aria-invalid={isBad}
      onInput={(event) => type(event.currentTarget.value)}
      onFocus={(event) => event.currentTarget.select()}
      onBlur={commit}
      onKeyDown={onKeyDown}
      {...rest}
    />
  );
}
