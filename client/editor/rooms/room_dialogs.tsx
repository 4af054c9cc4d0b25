/** @jsxImportSource preact */
import { type Signal, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { type ServerApi, whyNotRoomName } from "../server_api.ts";
import { TextField } from "../ui/controls.tsx";
import { FormDialog } from "../ui/dialog.tsx";
import { discardLocalCopy } from "./local_copy.ts";

interface RoomDialogProps {
  api: ServerApi;
  room: string;
  onDone: (room: string) => void;
}

export function RoomNameField({ name }: { name: Signal<string> }): JSX.Element {
  const problem = name.value ? whyNotRoomName(name.value) : undefined;
  return <TextField label="Room name" value={name} problem={problem} maxLength={64} autoFocus />;
}

export function CopyRoomDialog({ api, room, onDone }: RoomDialogProps): JSX.Element {
  const name = useSignal(`${room.slice(0, 59)}-copy`);
  async function copy(): Promise<void> {
    await api.post(`rooms/${room}/copy`, { to: name.value });

    onDone(name.value);
  }
  return (
    <FormDialog
      title={`Copy ${room}`}
      action="Copy room"
      disabled={!!whyNotRoomName(name.value)}
      onSubmit={copy}
    >
      <p class="soft">The copy starts with everything that is saved, history and pins included.</p>
      <RoomNameField name={name} />
    </FormDialog>
  );
}

export function DeleteRoomDialog({ api, room, onDone }: RoomDialogProps): JSX.Element {
  const typed = useSignal("");
  async function remove(): Promise<void> {
    await api.request("DELETE", `rooms/${room}`);
    await discardLocalCopy(room);
    onDone(room);
  }
  return (
    <FormDialog
      title={`Delete ${room}?`}
      action="Delete room"
      danger
      disabled={typed.value !== room}
      onSubmit={remove}
    >
      <p class="soft">
        It closes for everyone and goes to the trash. An owner can restore it from the lobby until the trash
        is emptied.
      </p>
      <TextField label="Type the room's name to confirm" value={typed} placeholder={room} autoFocus />
    </FormDialog>
  );
}
