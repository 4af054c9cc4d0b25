/** @jsxImportSource preact */
import { type Signal, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { evaluate } from "./arithmetic.ts";
import { toastProblem } from "./toasts.tsx";
import type { Quantity } from "./units.ts";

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
 * A number as text, with arithmetic and units (see arithmetic.ts). Text that cannot be read stays in the
 * field, and keeps its form from being submitted. What is being typed is never overwritten from outside.
 * `onInput` is called on every keystroke, NaN included; `onCommit` gets a valid number on Enter or on leaving.
 */
export function NumberInput({ value, quantity = "length", text, step, onInput, onCommit, ...rest }: {
  value: number | undefined;
  quantity?: Quantity;
  /** Holds what is typed, for a parent that comments on it. */
  text?: Signal<string | undefined>;
  /** What the up and down keys add. */
  step?: number;
  onInput?: (value: number) => void;
  onCommit?: (value: number) => void;
  readOnly?: boolean;
  placeholder?: string;
  "aria-label"?: string;
}): JSX.Element {
  const ownText = useSignal<string>();
  const typed = text ?? ownText;
  const input = useRef<HTMLInputElement>(null);
  const parse = (text: string): number => evaluate(text, quantity).value;
  // A value that was set from outside, as by a drag, takes the place of what was typed.
  if (onInput && typed.peek() !== undefined && !Object.is(parse(typed.peek()!), value)) {
    typed.value = undefined;
  }
  const problem = typed.value?.trim() ? evaluate(typed.value, quantity).problem : undefined;
  useLayoutEffect(() => input.current!.setCustomValidity(problem ?? ""), [problem]);

  function type(text: string): void {
    typed.value = text;
    onInput?.(parse(text));
  }

  function commit(): void {
    if (!onCommit) return;
    const { value: number, problem } = evaluate(typed.value ?? "", quantity);
    if (problem && typed.value?.trim()) return toastProblem(problem);
    typed.value = undefined;
    if (!Number.isNaN(number) && number !== value) onCommit(number);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (direction && step) {
      event.preventDefault();
      type(String(Number(((value || 0) + direction * step * (event.shiftKey ? 10 : 1)).toPrecision(12))));
    } else if (event.key === "Enter") commit();
    else if (event.key === "Escape") typed.value = undefined;
  }

  return (
    <input
      type="text"
      ref={input}
      autoCapitalize="off"
      spellcheck={false}
      autoComplete="off"
      value={typed.value ?? shown(value)}
      aria-invalid={problem !== undefined}
      onInput={(event) => type(event.currentTarget.value)}
      onFocus={(event) => event.currentTarget.select()}
      onBlur={commit}
      onKeyDown={onKeyDown}
      {...rest}
    />
  );
}
