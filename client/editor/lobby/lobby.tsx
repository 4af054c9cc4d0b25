/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import { Copy, Ellipsis, FileUp, FolderOpen, Trash2, UserPlus } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { ProfileButton } from "../rooms/profile_dialog.tsx";
import { CopyRoomDialog, DeleteRoomDialog } from "../rooms/room_dialogs.tsx";
import { ShareDialog } from "../rooms/share_dialog.tsx";
import type { Identity, RoomSummary, ServerApi } from "../server_api.ts";
import { PRIMITIVES } from "../tools/primitives.ts";
import { Button, EmptyState, Problem } from "../ui/controls.tsx";
import { openDialog } from "../ui/dialog.tsx";
import { chooseFiles, FileDrop } from "../ui/file_drop.tsx";
import { Logo } from "../ui/icon.tsx";
import { Menu, type MenuItem } from "../ui/menu.tsx";
import { ago, counted, dateAndTime, messageOf } from "../wording.ts";
import { EMPTY_ROOM, RoomFromFile, RoomFromShape } from "./new_room.tsx";
import { Thumbnail } from "./thumbnail.tsx";
import { Trash, type TrashedRoom } from "./trash.tsx";
import { roomPath } from "../site.ts";
import { mayModel } from "../access.ts";

const REFRESH_INTERVAL_MS = 4000;

function RoomRow(
  { api, room, actions }: { api: ServerApi; room: RoomSummary; actions: MenuItem[] },
): JSX.Element {
  const { name, faces, vertices, peers, updated, damaged } = room;
  return (
    <tr>
      <td>
        <div class="row">
          <Thumbnail api={api} room={room} />
          <a class="clip" href={roomPath(name)}>{name}</a>
        </div>
      </td>
      <td class="clip" title={damaged}>
        {damaged && <strong>Damaged, read-only ·</strong>}
        {faces === null ? "Counting…" : `${counted(faces, "face")} · ${counted(vertices ?? 0, "vertex")}`}
      </td>
      <td>{peers > 0 ? <span class="here">{counted(peers, "person")}</span> : "Nobody"}</td>
      <td>
        <time dateTime={updated} title={dateAndTime(updated)}>{ago(updated)}</time>
      </td>
      <td>
        {actions.length > 0 && (
          <Menu label={`Actions for ${name}`} sections={() => [actions]} alignRight>
            <Ellipsis size={16} />
          </Menu>
        )}
      </td>
    </tr>
  );
}

export function Lobby({ api, identity }: { api: ServerApi; identity: Identity }): JSX.Element {
  const rooms = useSignal<RoomSummary[]>();
  const trashed = useSignal<TrashedRoom[]>([]);
  const problem = useSignal<string>();
  const query = useSignal("");
  const everywhere = identity.room === "*";
  const isOwner = identity.role === "owner";
  const mayCreate = everywhere && mayModel(identity);

  async function refresh(): Promise<void> {
    try {
      rooms.value = (await api.get<{ rooms: RoomSummary[] }>("rooms")).rooms;
      if (isOwner) trashed.value = (await api.get<{ rooms: TrashedRoom[] }>("trash")).rooms;
      problem.value = undefined;
    } catch (error) {
      problem.value = messageOf(error);
    }
  }
  useEffect(() => {
    refresh();
    const timer = setInterval(() => document.hidden || refresh(), REFRESH_INTERVAL_MS);
    return () => clearInterval(timer);
  }, []);

  function actionsFor({ name }: RoomSummary): MenuItem[] {
    const props = { api, room: name, onDone: refresh };
    const copy = { label: "Copy…", icon: Copy, run: () => openDialog.value = <CopyRoomDialog {...props} /> };
    const remove = {
      label: "Delete…",
      icon: Trash2,
      run: () => openDialog.value = <DeleteRoomDialog {...props} />,
    };
    return isOwner ? [...everywhere ? [copy] : [], remove] : [];
  }

  const taken = rooms.value?.map(({ name }) => name) ?? [];
  const fromFiles = (files: File[]): void => {
    openDialog.value = <RoomFromFile key={files} api={api} taken={taken} files={files} />;
  };
  const shown = rooms.value?.filter(({ name }) =>
    name.toLowerCase().includes(query.value.trim().toLowerCase())
  );
  return (
    <>
      <header class="lobby-bar">
        <span class="brand grow">
          <Logo /> Meshloom
        </span>
        {identity.auth && isOwner && everywhere && (
          <Button
            icon={UserPlus}
            onClick={() => openDialog.value = <ShareDialog api={api} identity={identity} />}
          >
            Invite
          </Button>
        )}
        <ProfileButton identity={identity} />
      </header>
      <main class="lobby">
        <section>
          <h1>Model together</h1>
          <p class="soft">
            {mayCreate
              ? "Start a room from a shape or a file. Everyone in it works on the same mesh, live."
              : "These are the rooms that your link opens."}
          </p>
          {mayCreate && (
            <div class="starters">
              {[...PRIMITIVES, EMPTY_ROOM].map((shape) => (
                <button
                  type="button"
                  key={shape.label}
                  onClick={() => openDialog.value = <RoomFromShape api={api} taken={taken} shape={shape} />}
                >
                  <shape.icon size={44} />
                  {shape.label}
                </button>
              ))}
              <button type="button" class="from-file" onClick={() => chooseFiles(fromFiles)}>
                <FileUp size={44} />
                From a file
              </button>
              <FileDrop label="Drop to start a room" onFiles={fromFiles} />
            </div>
          )}
        </section>
        <section>
          <div class="row">
            <h2 class="grow">Rooms</h2>
            {taken.length > 0 && (
              <input
                type="search"
                aria-label="Find a room"
                placeholder="Find a room"
                onInput={(event) => query.value = event.currentTarget.value}
              />
            )}
          </div>
          <Problem text={problem.value} />
          {shown && (
            <div class="rooms room-list">
              {shown.length > 0
                ? (
                  <table>
                    <thead>
                      <tr>
                        {["Name", "Size", "Here now", "Last change"].map((title) => (
                          <th key={title}>{title}</th>
                        ))}
                        <th>
                          <span class="unseen">Actions</span>
                        </th>
                      </tr>
                    </thead>
                    <tbody>
                      {shown.map((room) => (
                        <RoomRow key={room.name} api={api} room={room} actions={actionsFor(room)} />
                      ))}
                    </tbody>
                  </table>
                )
                : (
                  <EmptyState
                    icon={FolderOpen}
                    title={taken.length > 0 ? "No room has that name" : "No rooms yet"}
                  >
                    {mayCreate &&
                      "Pick a shape above, or drop a model, an SVG or DXF drawing, or a ZIP here."}
                    {!everywhere && <a class="button" href={roomPath(identity.room)}>Open {identity.room}</a>}
                  </EmptyState>
                )}
            </div>
          )}
        </section>
        {trashed.value.length > 0 && <Trash api={api} rooms={trashed.value} taken={taken} onDone={refresh} />}
      </main>
    </>
  );
}
