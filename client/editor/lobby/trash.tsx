/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import { Ellipsis, Trash2, Undo2 } from "lucide-preact";
import type { JSX } from "preact";
import { RoomNameField } from "../rooms/room_dialogs.tsx";
import { type ServerApi, whyNotRoomName } from "../server_api.ts";
import { FormDialog, openDialog } from "../ui/dialog.tsx";
import { Menu } from "../ui/menu.tsx";
import { ago, dateAndTime } from "../wording.ts";

export interface TrashedRoom {
  id: string;
  name: string;
  deleted: string;
  by: string;
  expires: string;
}

interface TrashProps {
  api: ServerApi;
  /** The names of the rooms in use. */
  taken: string[];
  onDone: () => void;
}

function UndeleteDialog({ api, room, taken, onDone }: TrashProps & { room: TrashedRoom }): JSX.Element {
  const isTaken = taken.includes(room.name);
  const name = useSignal(isTaken ? `${room.name.slice(0, 55)}-restored` : room.name);
  async function undelete(): Promise<void> {
    await api.post(`rooms/${room.name}/undelete`, { id: room.id, to: name.value });
    onDone();
  }
  return (
    <FormDialog
      title={`Restore ${room.name}`}
      action="Restore room"
      disabled={!!whyNotRoomName(name.value)}
      onSubmit={undelete}
    >
      <p class="soft">
        It comes back with its mesh, pins and history.{isTaken &&
          " Another room has its name now, so it needs a new one."}
      </p>
      {isTaken && <RoomNameField name={name} />}
    </FormDialog>
  );
}

function PurgeDialog({ api, room, onDone }: TrashProps & { room: TrashedRoom }): JSX.Element {
  async function purge(): Promise<void> {
    await api.request("DELETE", `trash/${room.id}`);
    onDone();
  }
  return (
    <FormDialog title={`Delete ${room.name} for good?`} action="Delete for good" danger onSubmit={purge}>
      <p class="soft">Its mesh, pins and whole history go. This cannot be undone.</p>
    </FormDialog>
  );
}

export function Trash({ rooms, ...props }: TrashProps & { rooms: TrashedRoom[] }): JSX.Element {
  const actionsFor = (room: TrashedRoom) => [[
    {
      label: "Restore…",
      icon: Undo2,
      run: () => openDialog.value = <UndeleteDialog room={room} {...props} />,
    },
    {
      label: "Delete for good…",
      icon: Trash2,
      run: () => openDialog.value = <PurgeDialog room={room} {...props} />,
    },
  ]];
  return (
    <section aria-labelledby="trash-heading">
      <h2 id="trash-heading">Trash</h2>
      <div class="rooms">
        <table>
          <thead>
            <tr>
              {["Name", "Kept until", "Deleted by", "Deleted"].map((title) => <th key={title}>{title}</th>)}
              <th>
                <span class="unseen">Actions</span>
              </th>
            </tr>
          </thead>
          <tbody>
            {rooms.map((room) => (
              <tr key={room.id}>
                <td class="clip">{room.name}</td>
                <td class="clip">{dateAndTime(room.expires)}</td>
                <td class="clip">{room.by || "Unknown"}</td>
                <td>
                  <time dateTime={room.deleted} title={dateAndTime(room.deleted)}>{ago(room.deleted)}</time>
                </td>
                <td>
                  <Menu
                    label={`Actions for deleted ${room.name}`}
                    sections={() => actionsFor(room)}
                    alignRight
                  >
                    <Ellipsis size={16} />
                  </Menu>
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </section>
  );
}
