/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import { Bookmark, Copy, Download, History, Trash2, Upload, UserPlus, UserRound } from "lucide-preact";
import type { JSX } from "preact";
import { inMode, NOTHING } from "../elements.ts";
import { ExportDialog } from "../files/export_dialog.tsx";
import type { ReadFile } from "../files/file_jobs.ts";
import { ImportDialog } from "../files/import_dialog.tsx";
import { NameVersionDialog } from "../panels/history_panel.tsx";
import { showProfile } from "../rooms/profile_dialog.tsx";
import { CopyRoomDialog, DeleteRoomDialog } from "../rooms/room_dialogs.tsx";
import { ShareDialog } from "../rooms/share_dialog.tsx";
import type { Editor } from "../session/editor.ts";
import { Checkbox } from "../ui/controls.tsx";
import { openDialog } from "../ui/dialog.tsx";
import { chooseFiles } from "../ui/file_drop.tsx";
import { toast, toastProblem } from "../ui/toasts.tsx";
import { counted } from "../wording.ts";
import type { Command } from "./command.ts";
import { LOBBY_PATH, roomPath } from "../site.ts";
import { mayModel } from "../access.ts";

function ImportIntoRoom({ editor, files }: { editor: Editor; files: File[] }): JSX.Element {
  const replace = useSignal(false);
  const replacesAll = replace.value || editor.mesh.vertexCount === 0;
  function add({ polygons, warnings: known }: ReadFile, up: "y" | "z"): void {
    const { faces, warnings } = editor.document.import(polygons, { replace: replace.value });
    if (!replace.value) editor.selection.set(NOTHING);
    if (replacesAll) editor.view.upAxis.value = up;
    editor.view.frame();
    const details = warnings.filter((warning) => !known.includes(warning));
    toast({ kind: "done", text: `Imported ${counted(faces.length, "face")}.`, details });
  }
  return (
    <ImportDialog title="Import" action="Import" files={files} asksUp={replacesAll} onImport={add}>
      {editor.mesh.vertexCount > 0 && (
        <Checkbox
          label="Replace the mesh in this room"
          about="Pins and selections move to the same places on the new one."
          checked={replace.value}
          onChange={(checked) => replace.value = checked}
        />
      )}
    </ImportDialog>
  );
}

export function importFiles(editor: Editor, files: File[]): void {
  const reason = editor.whyReadOnly();
  if (reason) toastProblem(reason);
  else openDialog.value = <ImportIntoRoom key={files} editor={editor} files={files} />;
}

export const importFile: Command = {
  label: "Import…",
  about: "A model, an SVG or DXF drawing, or a ZIP of one. You can also drop it on the page.",
  icon: Upload,
  keys: ["Ctrl+O"],
  worksInFields: true,
  whyNot: (editor) => editor.whyReadOnly(),
  run: (editor) => chooseFiles((files) => importFiles(editor, files)),
};

export const exportFile: Command = {
  label: "Export…",
  about: "Download the mesh, the selected faces, or a cross-section.",
  icon: Download,
  keys: ["Ctrl+S"],
  worksInFields: true,
  whyNot: (editor) => editor.mesh.vertexCount === 0 ? "There is nothing to export yet." : undefined,
  run({ mesh, room, shown: { past }, selection }: Editor): void {
    const state = past.value?.edit ? `edit-${past.value.edit.replace(".", "-")}` : `save-${past.value?.seal}`;
    const name = past.value ? `${room.name}-${state}` : room.name;
    const selected = past.value ? [] : inMode(mesh, "face", selection.elements.value).faces;
    openDialog.value = <ExportDialog mesh={mesh} name={name} selected={selected} />;
  },
};

export const FILES: Command[] = [importFile, exportFile];

function whyNotStored(editor: Editor): string | undefined {
  if (editor.connection.status.value !== "connected") return "This needs the server, and you are offline.";
  return editor.document.sealed.edits === 0 ? "Nothing is saved in this room yet." : undefined;
}

export const nameVersion: Command = {
  label: "Name this version…",
  icon: Bookmark,
  keys: ["Ctrl+Alt+S"],
  whyNot: (editor) =>
    mayModel(editor.identity) && !editor.shown.past.value?.edit ? whyNotStored(editor) : editor.whyReadOnly(),
  run: (editor) => openDialog.value = <NameVersionDialog editor={editor} />,
};

export const VERSIONS: Command[] = [
  nameVersion,
  { label: "Show history", icon: History, run: (editor) => editor.sidePanel.open("History") },
];

export const share: Command = {
  label: "Share…",
  icon: UserPlus,
  run: ({ api, identity, room }) =>
    openDialog.value = <ShareDialog api={api} identity={identity} room={room.name} />,
};

export const ROOM: Command[] = [
  share,
  {
    label: "Your profile…",
    about: "Name and colour.",
    icon: UserRound,
    run: ({ identity }) => showProfile(identity),
  },
  {
    label: "Copy room…",
    icon: Copy,
    whyNot: (editor) =>
      editor.identity.role === "owner" && editor.identity.room === "*"
        ? whyNotStored(editor)
        : "Only an owner of all rooms can copy one.",
    run: ({ api, room }) =>
      openDialog.value = (
        <CopyRoomDialog
          api={api}
          room={room.name}
          onDone={(to) => location.assign(roomPath(to))}
        />
      ),
  },
  {
    label: "Delete room…",
    icon: Trash2,
    whyNot: (editor) =>
      editor.identity.role === "owner" ? whyNotStored(editor) : "Only an owner can delete a room.",
    run: ({ api, room }) =>
      openDialog.value = (
        <DeleteRoomDialog
          api={api}
          room={room.name}
          onDone={() => location.assign(LOBBY_PATH)}
        />
      ),
  },
];
