/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import { SquareDashed } from "lucide-preact";
import type { JSX } from "preact";
import type { Edit, MeshDocument } from "../../../core/mod.ts";
import { connect } from "../../mod.ts";
import { modelAmong } from "../files/file_jobs.ts";
import { ImportDialog } from "../files/import_dialog.tsx";
import { ownName, upAxisOf } from "../preferences.ts";

import { RoomNameField } from "../rooms/room_dialogs.tsx";
import { type RoomSummary, type ServerApi, whyNotRoomName } from "../server_api.ts";
import { FormDialog } from "../ui/dialog.tsx";
import type { Icon } from "../ui/icon.tsx";
import { roomPath, SITE_PATH } from "../site.ts";

interface Starter {
  label: string;
  icon: Icon;
  starter?: Edit;
}

interface NewRoomProps {
  api: ServerApi;
  /** The names that rooms already have. */
  taken: string[];
}

export const EMPTY_ROOM: Starter = { label: "Empty", icon: SquareDashed };

function freeName(wish: string, taken: string[]): string {
  const base = wish.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/[^\w.-]+/g, "-")
    .replace(/^[^a-z\d]+|-+$/g, "").slice(0, 58) || "room";
  let name = base;
  for (let count = 2; taken.includes(name); count++) name = `${base}-${count}`;
  return name;
}

/** A room exists once its first edit is saved, so this makes that edit, and then goes there. */
async function createRoom(
  api: ServerApi,
  name: string,
  fill?: (document: MeshDocument) => unknown,
): Promise<void> {
  const { rooms } = await api.get<{ rooms: RoomSummary[] }>("rooms");
  if (rooms.some((room) => room.name === name)) throw new Error(`There is already a room called ${name}.`);

  if (fill) {
    const room = await connect(`${location.origin}${SITE_PATH}/sync`, name, {
      token: api.token,
      name: ownName.value,
    });
    const lost = new AbortController();
    room.on("status", (status) => {
      if (status === "offline") {
        lost.abort(new Error("The connection was lost before the room was saved. Try again."));
      }
    });
    try {
      fill(room.document);
      await room.saved(lost);
    } finally {
      room.close();
    }
  }
  location.assign(roomPath(name));
}

export function RoomFromShape({ api, taken, shape }: NewRoomProps & { shape: Starter }): JSX.Element {
  const { label, starter } = shape;
  const name = useSignal(freeName(starter ? label : "untitled", taken));
  return (
    <FormDialog
      title={starter ? `New room with a ${label.toLowerCase()}` : "New empty room"}
      action="Create room"
      disabled={!!whyNotRoomName(name.value)}
      onSubmit={() => createRoom(api, name.value, starter && ((document) => document.edit(starter)))}
    >
      <RoomNameField name={name} />
    </FormDialog>
  );
}

export function RoomFromFile({ api, taken, files }: NewRoomProps & { files: File[] }): JSX.Element {
  const name = useSignal(freeName(modelAmong(files).name.replace(/\.\w+$/, ""), taken));
  return (
    <ImportDialog
      title="New room from a file"
      action="Create room"
      files={files}
      disabled={!!whyNotRoomName(name.value)}
      asksUp
      onImport={({ polygons }, up) =>
        createRoom(api, name.value, (document) => {
          document.import(polygons);
          upAxisOf(name.value).value = up;
        })}
    >
      <RoomNameField name={name} />
    </ImportDialog>
  );
}
