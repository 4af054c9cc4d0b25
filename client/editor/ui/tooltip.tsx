/** @jsxImportSource preact */
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Keys } from "./keys.tsx";

export interface Tip {
  label: string;
  keys?: string;
  about?: string;
  /** Why the control is greyed out. */
  reason?: string;
  side?: "right" | "below";
}

const shown = signal<Tip & { around: DOMRect }>();
let timer: ReturnType<typeof setTimeout> | undefined;

function hide(): void {
  clearTimeout(timer);
  shown.value = undefined;
}

/** Event handlers that give an element a tooltip, on hover and on keyboard focus. */
export function tip(content: Tip): Record<string, (event: Event) => void> {
  function show({ currentTarget, type }: Event): void {
    const element = currentTarget as HTMLElement;
    if (type !== "pointerenter" && !element.matches(":focus-visible")) return;
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (element.isConnected) shown.value = { ...content, around: element.getBoundingClientRect() };
    }, 280);
  }
  return { onPointerEnter: show, onFocus: show, onPointerLeave: hide, onBlur: hide, onPointerDown: hide };
}

/** The page's one tooltip. */
export function Tooltip(): JSX.Element | null {
  const element = useRef<HTMLDivElement>(null);
  const content = shown.value;
  useLayoutEffect(() => {
    if (!content) return;
    const { around, side } = content;
    const { offsetWidth: width, offsetHeight: height, style } = element.current!;
    const below = around.bottom + 8 + height < innerHeight ? around.bottom + 8 : around.top - 8 - height;
    const [x, y] = side === "right"
      ? [around.right + 10, around.top]
      : [around.left + (around.width - width) / 2, below];
    style.left = `${Math.max(8, Math.min(innerWidth - width - 8, x))}px`;
    style.top = `${Math.min(innerHeight - height - 8, y)}px`;
    addEventListener("keydown", hide);
    return () => removeEventListener("keydown", hide);
  }, [content]);
  if (!content) return null;
  return (
    <div class="tooltip" role="tooltip" ref={element}>
      <strong>{content.label} {content.keys && <Keys keys={content.keys} />}</strong>
      {content.about && <p>{content.about}</p>}
      {content.reason && <p class="tooltip-reason">{content.reason}</p>}
    </div>
  );
}
