/** @jsxImportSource preact */
import { type Signal, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { measure } from "../wording.ts";
import { evaluate } from "./arithmetic.ts";
import { Checkbox, Choice, Swatches } from "./controls.tsx";
import { NumberInput } from "./number_input.tsx";
import { type Quantity, suffixOf } from "./units.ts";

export interface NumberField {
  initial: number;
  min?: number;
  max?: number;
  whole?: boolean;
  /** Says which units it takes. Without this, a whole number takes none and any other is a length. */
  quantity?: Quantity;
  /** With this text in it, the field may be left empty, and is then NaN. */
  placeholder?: string;
}

/** One option of a tool or a file format. Its type is that of `initial`. */
export type Field =
  & { label: string }
  & (
    | NumberField
    | { initial: boolean; about?: string }
    | {
      initial: string;
      options?: Record<string, string>;
      colors?: Record<string, string>;
      placeholder?: string;
    }
  );

export type Fields = Record<string, Field>;

export type ValuesOf<Spec extends Fields> = {
  [Name in keyof Spec]: Spec[Name]["initial"] extends number ? number
    : Spec[Name]["initial"] extends boolean ? boolean
    : string;
};

export function quantityOf({ quantity, whole }: NumberField): Quantity {
  return quantity ?? (whole ? "number" : "length");
}

export function initialValues<Spec extends Fields>(fields: Spec): ValuesOf<Spec> {
  return Object.fromEntries(Object.entries(fields).map(([name, { initial }]) => [name, initial])) as ValuesOf<
    Spec
  >;
}

/** The first thing that is wrong with the values, which may come from a peer. */
export function whyInvalid(fields: Fields, values: Record<string, unknown>): string | undefined {
  for (const [name, field] of Object.entries(fields)) {
    const value = values[name];
    const { label, initial } = field;
    if (typeof value !== typeof initial) return `${label} is missing.`;
    if (typeof value !== "number") continue;
    const { min = -Infinity, max = Infinity, whole, placeholder } = field as NumberField;
    if (Number.isNaN(value) && placeholder !== undefined) continue;
    if (Number.isNaN(value)) return `${label} must be a number.`;
    if (whole && !Number.isInteger(value)) return `${label} must be a whole number.`;
    if (value < min) return `${label} must be at least ${min}.`;
    if (value > max) return `${label} must be at most ${max}.`;
  }
}

/** Under the input stands what a sum or a unit comes to, or why the text cannot be read. */
function NumberRow({ field, value, onChange }: {
  field: Field & NumberField;
  value: number;
  onChange: (value: number) => void;
}): JSX.Element {
  const { label, initial, whole, placeholder } = field;
  const text = useSignal<string>();
  const quantity = quantityOf(field);
  const step = whole ? 1 : 10 ** Math.floor(Math.log10(Math.abs(initial) || 1) - 0.5);
  const isPlain = /^\s*-?\d*\.?\d*\s*$/.test(text.value ?? "");
  const reading = isPlain ? undefined : evaluate(text.value!, quantity);
  return (
    <div class="field">
      <label>
        <span>{label}</span>
        <NumberInput {...{ value, quantity, text, step, placeholder }} onInput={onChange} />
      </label>
      {reading && (
        <small class="reading" aria-live="polite">
          {reading.problem ?? `= ${measure(reading.value)}${suffixOf(quantity)}`}
        </small>
      )}
    </div>
  );
}

function Input(
  { field, value, onChange }: { field: Field; value: unknown; onChange: (value: unknown) => void },
): JSX.Element {
  const { label } = field;
  const labelled = (input: JSX.Element): JSX.Element => (
    <div class="field">
      <label>
        <span>{label}</span>
        {input}
      </label>
    </div>
  );
  if (typeof value === "number") {
    return <NumberRow field={field as Field & NumberField} value={value} onChange={onChange} />;
  }
  if (typeof value === "boolean") return <Checkbox {...field} checked={value} onChange={onChange} />;
  const { options, colors, placeholder } = field as Extract<Field, { initial: string }>;
  if (options) return <Choice label={label} value={value as string} options={options} onChange={onChange} />;
  const text = {
    value: value as string,
    onInput: (event: Event) => onChange((event.target as HTMLInputElement).value),
  };
  return (
    <>
      {colors && <Swatches label="Presets" colors={colors} value={text.value} onChange={onChange} />}
      {labelled(
        colors ? <input type="color" {...text} /> : <input type="text" placeholder={placeholder} {...text} />,
      )}
    </>
  );
}

/** A control for each field. */
export function FieldInputs<Spec extends Fields>({ fields, values }: {
  fields: Partial<Spec>;
  values: Signal<ValuesOf<Spec>>;
}): JSX.Element {
  return (
    <>
      {Object.entries(fields).map(([name, field]) => (
        <Input
          key={name}
          field={field}
          value={values.value[name]}
          onChange={(value) => values.value = { ...values.value, [name]: value }}
        />
      ))}
    </>
  );
}
