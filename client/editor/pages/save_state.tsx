/** @jsxImportSource preact */
/** The top bar's word on where the user's edits are. It claims only what the server or the browser has confirmed. */
import { CircleCheck, CloudOff, CloudUpload, LoaderCircle, TriangleAlert } from "lucide-preact";
import type { JSX } from "preact";
import { COPY_PROBLEMS, offerDownload } from "../rooms/safekeeping.tsx";
import type { Editor } from "../session/editor.ts";
import type { Icon } from "../ui/icon.tsx";
import { tip } from "../ui/tooltip.tsx";

interface Wording {
  kind: string;
  icon: Icon;
  label: string;
  about: string;
}

/** "41 kB", "12.5 MB". */
export function byteSize(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

function wordingOf({ connection, copy }: Editor): Wording {
  const problem = copy?.problem.value;
  const unsaved = connection.offlineEdits.value;
  const upload = connection.upload.value;
  const keepOpen = problem ? ` ${COPY_PROBLEMS[problem]} Keep this tab open until your edits are saved.` : "";
  if (problem && unsaved > 0) {
    return {
      kind: "at-risk",
      icon: TriangleAlert,
      label: `${unsaved} unsaved · not kept`,
      about: keepOpen.trim(),
    };
  }
  if (connection.status.value === "connecting") {
    return { kind: "connecting", icon: LoaderCircle, label: "Connecting", about: "Reaching the server." };
  }
  if (connection.saveState.value === "saved") {
    return {
      kind: "saved",
      icon: CircleCheck,
      label: "Saved",
      about: "Every edit of yours is on the server's disk.",
    };
  }
  if (connection.saveState.value === "saving") {
    if (!upload) {
      const about = `Some of your edits are on their way.${keepOpen}`;
      return { kind: "saving", icon: LoaderCircle, label: "Saving", about };
    }
    const { sent, total } = upload;
    const about = `The server has ${byteSize(sent)} of ${byteSize(total)}. You can go on working.${keepOpen}`;
    return { kind: "saving", icon: CloudUpload, label: `Saving ${Math.floor(100 * sent / total)}%`, about };
  }
  const keeping = "This browser keeps your edits, and merges them when the server is back." +
    (copy?.isPersistent.value ? "" : " It may clear them if its disk runs low.");
  return {
    kind: "offline",
    icon: CloudOff,
    label: unsaved > 0 ? `Offline · ${unsaved} unsaved` : "Offline",
    about: !copy ? "The server is out of reach." : keepOpen.trim() || keeping,
  };
}

export function SaveState({ editor }: { editor: Editor }): JSX.Element {
  const { kind, icon: Picture, label, about } = wordingOf(editor);
  const content = (
    <>
      <Picture size={14} />
      {label}
    </>
  );
  if (kind === "at-risk") {
    const hint = `${about} Click to download the mesh.`;
    return (
      <button
        type="button"
        class="save-state at-risk"
        aria-description={hint}
        onClick={() => offerDownload(editor.room)}
        {...tip({ label, about: hint })}
      >
        {content}
      </button>
    );
  }
  return (
    <span
      class={`save-state ${kind}`}
      role="status"
      // A screen reader would otherwise read out every percent.
      aria-busy={editor.connection.upload.value !== undefined}
      aria-description={about}
      {...tip({ label, about })}
    >
      {content}
    </span>
  );
}
