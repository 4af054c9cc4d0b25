/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import { CloudOff, DatabaseBackup, Download, KeyRound, MonitorX, ShieldAlert, Trash2 } from "lucide-preact";
import type { JSX } from "preact";
import type { Mesh } from "../../../core/mod.ts";
import type { ConnectionErrorCode, Room } from "../../mod.ts";
import { ExportDialog } from "../files/export_dialog.tsx";
import { discardLocalCopy } from "../rooms/local_copy.ts";
import type { ApiErrorCode } from "../server_api.ts";
import { Button, Facts, Problem } from "../ui/controls.tsx";
import { FormDialog, openDialog } from "../ui/dialog.tsx";
import { NoticePage } from "../ui/notice_page.tsx";
import { counted, messageOf } from "../wording.ts";
import { LOBBY_PATH, roomInAddress } from "../site.ts";

function DownloadButton({ mesh, name }: { mesh: Mesh; name: string }): JSX.Element {
  return (
    <Button icon={Download} onClick={() => openDialog.value = <ExportDialog mesh={mesh} name={name} />}>
      Download my copy
    </Button>
  );
}

function confirmDiscard(room: string): void {
  openDialog.value = (
    <FormDialog
      title="Discard your copy?"
      action="Discard"
      danger
      onSubmit={() => discardLocalCopy(room).then(() => location.reload())}
    >
      <p class="soft">
        Whatever only this browser holds of {room} is then gone, unless you have downloaded it.
      </p>
    </FormDialog>
  );
}

export function NoWebGLPage(): JSX.Element {
  return (
    <NoticePage icon={MonitorX} title="This browser cannot draw in 3D">
      <p>
        The editor needs WebGL 2. Turn on hardware acceleration in the browser's settings, or open this link
        in a current Chrome, Edge, Firefox or Safari. The room is not affected.
      </p>
      <div class="actions">
        <Button kind="primary" onClick={() => location.reload()}>Try again</Button>
        <a class="button" href={LOBBY_PATH}>All rooms</a>
      </div>
    </NoticePage>
  );
}

/** `code` is that of an `ApiError` or a `ConnectionError`. With a room, its local copy is on offer. */
export function RefusalPage(
  { code, message, room }: { code: ApiErrorCode | ConnectionErrorCode; message: string; room?: Room },
): JSX.Element {
  const needsLink = /^token|^forbidden|^read-only/.test(code ?? "");
  const [icon, title] = needsLink
    ? [KeyRound, "You need a link that lets you in"]
    : code === "room-deleted"
    ? [Trash2, "This room was deleted"]
    : code === "offline"
    ? [CloudOff, "The server does not answer"]
    : [ShieldAlert, "The server refused the connection"];
  const unsaved = room?.unsaved().length ?? 0;
  const hasCopy = room !== undefined && (unsaved > 0 || code === "room-deleted") &&
    room.document.mesh.vertexCount > 0;
  return (
    <NoticePage icon={icon} title={title}>
      {code === "room-deleted" ? <p>An owner deleted it, with its history.</p> : <Problem text={message} />}
      {" "}
      {needsLink && (
        <p>
          Owners make links with the Share button. The first owner's link is printed when the server starts.
        </p>
      )}
      {unsaved > 0 && <p>This browser holds {counted(unsaved, "edit")} that the server has not saved.</p>}
      <div class="actions">
        {code !== "room-deleted" && (
          <Button kind="primary" onClick={() => location.reload()}>Try again</Button>
        )}
        {hasCopy && <DownloadButton mesh={room.document.mesh} name={room.name} />}
        {unsaved > 0 && <Button onClick={() => confirmDiscard(room!.name)}>Discard my copy</Button>}
        {roomInAddress() !== undefined && <a class="button" href={LOBBY_PATH}>All rooms</a>}
      </div>
    </NoticePage>
  );
}

/**
 * The server lacks history that this browser holds. The local copy stays until a choice is made here, so
 * closing the tab loses nothing: this page comes again.
 */
export function RestoredPage(
  { room, mesh, mayEdit }: { room: Room; mesh: Mesh; mayEdit: boolean },
): JSX.Element {
  const busy = useSignal(false);
  const problem = useSignal<string>();
  async function putBack(): Promise<void> {
    busy.value = true;
    try {
      if (room.status !== "connected") {
        throw new Error("The server is not connected yet. Try again in a moment.");
      }
      room.document.import(mesh.toPolygons(), { replace: true });
      await room.saved();
      await discardLocalCopy(room.name);
      location.reload();
    } catch (error) {
      problem.value = messageOf(error);
      busy.value = false;
    }
  }
  return (
    <NoticePage icon={DatabaseBackup} title="The server went back in time">
      <p>
        It lacks edits to “{room.name}”{"  "}
        that this browser has seen, as happens when a backup is restored or a room is deleted. The two cannot
        be merged, but the mesh as you had it is still here.
      </p>
      <Facts
        rows={{ "Your copy": `${counted(mesh.faceCount, "face")} · ${counted(mesh.vertexCount, "vertex")}` }}
      />
      <Problem text={problem.value} />
      <div class="actions">
        {mayEdit && (
          <Button kind="primary" disabled={busy.value} onClick={putBack}>Put my copy in the room</Button>
        )}
        <DownloadButton mesh={mesh} name={room.name} />
        <Button onClick={() => confirmDiscard(room.name)}>Use the server's version</Button>
      </div>
    </NoticePage>
  );
}
