/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import { FileUp } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";

/** The input is kept here, since a browser may collect a detached input while its chooser is still open. */
let chooser: HTMLInputElement | undefined;

/** Opens the browser's file chooser. Any file may be chosen, since its content tells its format. */
export function chooseFiles(onFiles: (files: File[]) => void): void {
  const input = chooser ??= Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.value = "";
  input.onchange = () => input.files?.length && onFiles([...input.files]);
  input.click();
}

/** Takes files that are dropped anywhere on the page. */
export function FileDrop(
  { label, onFiles }: { label: string; onFiles: (files: File[]) => void },
): JSX.Element | null {
  const over = useSignal(false);
  useEffect(() => {
    const listening = new AbortController();
    function handle(event: DragEvent): void {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      over.value = event.type === "dragover" || event.type === "dragleave" && event.relatedTarget !== null;
      if (event.type === "drop" && event.dataTransfer.files.length) onFiles([...event.dataTransfer.files]);
    }
    for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, handle, listening);
    return () => listening.abort();
  }, [onFiles]);
  return over.value
    ? (
      <div class="file-drop">
        <span>
          <FileUp size={20} /> {label}
        </span>
      </div>
    )
    : null;
}
