/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import { Check } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Icon } from "./icon.tsx";
import { Keys, moveFocus } from "./keys.tsx";
import { tip } from "./tooltip.tsx";

export interface MenuItem {
  label: string;
  icon?: Icon;
  keys?: string;
  checked?: boolean;
  /** Why it is greyed out. */
  reason?: string;
  run: () => void;
}

/** A button that opens a list. `sections` is asked only while the list is open. */
export function Menu({ label, sections, alignRight, children }: {
  label: string;
  sections: () => MenuItem[][];
  alignRight?: boolean;
  children?: ComponentChildren;
}): JSX.Element {
  const open = useSignal(false);
  const button = useRef<HTMLButtonElement>(null);
  const list = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => list.current?.focus(), [open.value]);

  function close(): void {
    open.value = false;
    button.current!.focus();
  }

  function onKeyDown(event: KeyboardEvent): void {
    event.stopPropagation();
    if (event.key === "Escape") close();
    else moveFocus(event, "button");
  }

  return (
    <div
      class="menu"
      onFocusOut={(event) => {
        if (!event.currentTarget.contains(event.relatedTarget as Node | null)) open.value = false;
      }}
    >
      <button
        type="button"
        ref={button}
        class={children ? "icon-button" : "menu-title"}
        aria-label={label}
        aria-haspopup="menu"
        aria-expanded={open.value}
        onClick={() => open.value = !open.value}
        onPointerEnter={({ currentTarget }) => {
          // As in any menu bar, one open menu lets the pointer slide to its neighbours.
          if (!children && currentTarget.closest("nav")?.querySelector("[role=menu]")) open.value = true;
        }}
      >
        {children ?? label}
      </button>
      {open.value && (
        <div
          ref={list}
          class={`menu-list ${alignRight ? "align-right" : ""}`}
          role="menu"
          aria-label={label}
          tabIndex={0}
          onKeyDown={onKeyDown}
        >
          {sections().filter((items) => items.length > 0).map((items, index) => (
            <div role="group" key={index}>
              {items.map(({ label, icon: Picture, keys, checked, reason, run }) => (
                <button
                  type="button"
                  key={label}
                  role={checked === undefined ? "menuitem" : "menuitemcheckbox"}
                  aria-checked={checked}
                  aria-disabled={reason !== undefined}
                  aria-description={reason}
                  tabIndex={-1}
                  onClick={() => {
                    close();
                    run();
                  }}
                  {...reason ? tip({ label, reason, side: "right" }) : {}}
                >
                  <span class="menu-icon">
                    {checked ? <Check size={15} /> : Picture && <Picture size={16} />}
                  </span>
                  <span class="grow">{label}</span>
                  {keys && <Keys keys={keys} />}
                </button>
              ))}
            </div>
          ))}
        </div>
      )}
    </div>
  );
}
