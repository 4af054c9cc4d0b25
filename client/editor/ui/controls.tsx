/** @jsxImportSource preact */
import type { Signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import type { Icon } from "./icon.tsx";
import { type Tip, tip } from "./tooltip.tsx";

interface IconButtonProps extends Tip {
  icon: Icon;
  size?: number;
  pressed?: boolean;
  tabIndex?: number;
  onClick: () => void;
}

/** With a `reason` it is greyed out, but keeps its focus and its click, so that it can say why. */
export function IconButton(
  { icon: Picture, size = 16, pressed, tabIndex, onClick, ...content }: IconButtonProps,
): JSX.Element {
  return (
    <button
      type="button"
      class="icon-button"
      aria-label={content.label}
      aria-description={content.reason ?? content.about}
      aria-disabled={content.reason !== undefined}
      aria-pressed={pressed}
      tabIndex={tabIndex}
      onClick={onClick}
      {...tip(content)}
    >
      <Picture size={size} />
    </button>
  );
}

interface ButtonProps {
  kind?: "primary" | "danger" | "quiet";
  icon?: Icon;
  submit?: boolean;
  disabled?: boolean;
  onClick?: () => void;
  children: ComponentChildren;
}

export function Button({ kind, icon: Picture, submit, children, ...rest }: ButtonProps): JSX.Element {
  return (
    <button type={submit ? "submit" : "button"} class={`button ${kind ?? ""}`} {...rest}>
      {Picture && <Picture size={15} />}
      {children}
    </button>
  );
}

export function TextField({ label, value, problem, ...rest }: {
  label: string;
  value: Signal<string>;
  problem?: string;
  placeholder?: string;
  maxLength?: number;
  autoFocus?: boolean;
}): JSX.Element {
  return (
    <div class="field">
      <label>
        <span>{label}</span>
        <input
          type="text"
          value={value.value}
          autoComplete="off"
          spellcheck={false}
          aria-invalid={problem !== undefined}
          onInput={(event) => value.value = event.currentTarget.value}
          {...rest}
        />
      </label>
      <Problem text={problem} />
    </div>
  );
}

export function Choice<Value extends string>({ label, value, options, onChange }: {
  label: string;
  value: Value;
  options: Partial<Record<Value, string>>;
  onChange: (value: Value) => void;
}): JSX.Element {
  return (
    <div class="field">
      <label>
        <span>{label}</span>
        <select
          aria-label={label}
          value={value}
          onChange={(event) => onChange(event.currentTarget.value as Value)}
        >
          {Object.entries(options).map(([key, text]) => (
            <option key={key} value={key}>{text as string}</option>
          ))}
        </select>
      </label>
    </div>
  );
}

export function Checkbox({ label, about, checked, onChange }: {
  label: string;
  about?: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
}): JSX.Element {
  return (
    <label class="checkbox">
      <input type="checkbox" checked={checked} onChange={(event) => onChange(event.currentTarget.checked)} />
      <span>{label}{about && <small>{about}</small>}</span>
    </label>
  );
}

export function Problem({ text }: { text?: string }): JSX.Element | null {
  return text ? <p class="problem" role="alert">{text}</p> : null;
}

/** Without a `fraction` it only shows that work goes on. */
export function Progress({ label, fraction }: { label: string; fraction?: number }): JSX.Element {
  return (
    <div class="progress">
      <span>{label}</span>
      <div role="progressbar" aria-label={label} aria-valuenow={fraction && Math.round(100 * fraction)}>
        <div
          class={fraction === undefined ? "unknown" : ""}
          style={{ width: `${100 * (fraction ?? 0.3)}%` }}
        />
      </div>
    </div>
  );
}

export function Avatar({ name, color }: { name: string; color?: string }): JSX.Element {
  const initials = name.trim().split(/\s+/).slice(0, 2).map((word) => [...word][0]).join("").toUpperCase();
  return <span class="avatar" style={{ background: color }} aria-hidden="true" data-initials={initials} />;
}

export function EmptyState({ icon: Picture, title, children }: {
  icon: Icon;
  title: string;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <div class="empty-state">
      <Picture size={22} />
      <strong>{title}</strong>
      {children}
    </div>
  );
}

/** A choice among named colours. */
export function Swatches({ label, colors, value, onChange }: {
  label: string;
  colors: Record<string, string>;
  value: string;
  onChange: (color: string) => void;
}): JSX.Element {
  return (
    <fieldset>
      <legend>{label}</legend>
      <div class="swatches">
        {Object.entries(colors).map(([name, color]) => (
          <button
            type="button"
            key={name}
            aria-label={name}
            aria-pressed={color === value}
            style={{ background: color }}
            onClick={() => onChange(color)}
          />
        ))}
      </div>
    </fieldset>
  );
}

export function Warnings({ warnings }: { warnings: string[] }): JSX.Element | null {
  if (warnings.length === 0) return null;
  return (
    <ul class="warnings" aria-label="Warnings" tabIndex={0}>
      {warnings.map((warning) => <li key={warning}>{warning}</li>)}
    </ul>
  );
}

/** Labels and their values. A row whose value is `undefined` is left out. */
export function Facts({ rows }: { rows: Record<string, ComponentChildren> }): JSX.Element {
  return (
    <dl class="facts">
      {Object.entries(rows).flatMap(([label, value]) =>
        value === undefined ? [] : [<dt key={label}>{label}</dt>, <dd key={`${label}:`}>{value}</dd>]
      )}
    </dl>
  );
}
