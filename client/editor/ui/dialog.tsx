/** @jsxImportSource preact */
import { type Signal, signal, useSignal } from "@preact/signals";
import { X } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { messageOf } from "../wording.ts";
import { Button, Problem } from "./controls.tsx";

/** The dialog that is open, if any. */
export const openDialog: Signal<JSX.Element | undefined> = signal();

export function closeDialog(): void {
  openDialog.value = undefined;
}

/** A bare modal layer. The browser traps the focus in it, and closes it on Escape. */
export function Modal({ label, kind, children }: {
  label: string;
  kind?: string;
  children: ComponentChildren;
}): JSX.Element {
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = element.current!;
    const opener = document.activeElement as HTMLElement | null;
    dialog.showModal();
    dialog.querySelector<HTMLInputElement>("input[autofocus]")?.select();
    return () => {
      dialog.close();
      opener?.focus();
    };
  }, []);
  return (
    <dialog
      ref={element}
      class={`dialog ${kind ?? ""}`}
      aria-label={label}
      onCancel={(event) => event.target === element.current && closeDialog()}
      onPointerDown={(event) => event.target === element.current && closeDialog()}
    >
      {children}
    </dialog>
  );
}

export function Dialog({ title, kind, children }: {
  title: string;
  kind?: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <Modal label={title} kind={kind}>
      <div class="dialog-body">
        <h2>{title}</h2>
        {children}
        <button type="button" class="icon-button dialog-close" aria-label="Close" onClick={closeDialog}>
          <X size={16} />
        </button>
      </div>
    </Modal>
  );
}

/** A dialog with one action. It closes when that succeeds, and shows the error when it does not. */
export function FormDialog({ title, action, danger, disabled, onSubmit, children }: {
  title: string;
  action: string;
  danger?: boolean;
  disabled?: boolean;
  onSubmit: () => unknown;
  children: ComponentChildren;
}): JSX.Element {
  const busy = useSignal(false);
  const problem = useSignal<string>();
  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    if (disabled || busy.value) return;
    const self = openDialog.value;
    busy.value = true;
    problem.value = undefined;
    try {
      await onSubmit();
      if (openDialog.value === self) closeDialog();
    } catch (error) {
      problem.value = messageOf(error);
    }
    busy.value = false;
  }
  return (
    <Dialog title={title}>
      <form class="stack" onSubmit={submit}>
        {children}
        <Problem text={problem.value} />
        <div class="actions">
          <Button onClick={closeDialog}>Cancel</Button>
          <Button submit kind={danger ? "danger" : "primary"} disabled={disabled || busy.value}>
            {action}
          </Button>
        </div>
      </form>
    </Dialog>
  );
}
