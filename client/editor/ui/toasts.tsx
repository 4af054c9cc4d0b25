/** @jsxImportSource preact */
import { signal } from "@preact/signals";
import { CircleAlert, CircleCheck, X } from "lucide-preact";
import type { JSX } from "preact";
import { messageOf } from "../wording.ts";
import { Button } from "./controls.tsx";

interface Toast {
  kind: "done" | "problem";
  text: string;
  details?: string[];
  action?: { label: string; run: () => void };
  onDismiss?: () => void;
}

const toasts = signal<Toast[]>([]);

function dismiss(gone: Toast): void {
  gone.onDismiss?.();
  toasts.value = toasts.peek().filter((kept) => kept !== gone);
}

/** Shows a short notice. One with details or an action stays until it is dismissed, which the returned function does. */
export function toast(notice: Toast): () => void {
  toasts.value = [...toasts.peek().filter(({ text }) => text !== notice.text).slice(-2), notice];
  if (!notice.details?.length && !notice.action) setTimeout(() => dismiss(notice), 5000);
  return () => dismiss(notice);
}

/** Shows an error, or a reason given as text. */
export function toastProblem(error: unknown): void {
  toast({ kind: "problem", text: messageOf(error) });
}

export function Toasts(): JSX.Element {
  return (
    <div class="toasts" role="log" aria-label="Notices">
      {toasts.value.map((notice) => (
        <div class={`toast toast-${notice.kind}`} key={notice}>
          {notice.kind === "done" ? <CircleCheck size={16} /> : <CircleAlert size={16} />}
          <div class="grow">
            {notice.text}
            {!!notice.details?.length && (
              <ul tabIndex={0}>{notice.details.map((line) => <li key={line}>{line}</li>)}</ul>
            )}
            {notice.action && <Button onClick={notice.action.run}>{notice.action.label}</Button>}
          </div>

          <button type="button" class="icon-button" aria-label="Dismiss" onClick={() => dismiss(notice)}>
            <X size={14} />
          </button>
        </div>
      ))}
    </div>
  );
}
