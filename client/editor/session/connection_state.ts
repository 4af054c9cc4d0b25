import { type Signal, signal } from "@preact/signals";
import type { DocumentStatus } from "../../../core/mod.ts";
import type { Room, RoomStatus, SaveState, UploadProgress } from "../../mod.ts";

/** An image counts as an edit of its own, since it reaches the server by itself. */
export function countUnsaved(room: Room): number {
  return room.unsaved().length + room.unsavedTextures().length;
}

/** The statuses of the room and its document, as signals. */
export class ConnectionState {
  readonly status: Signal<RoomStatus>;
  readonly saveState: Signal<SaveState>;
  readonly documentStatus: Signal<DocumentStatus>;
  readonly upload: Signal<UploadProgress | undefined> = signal();
  /** How many of the user's edits wait for a connection. It is 0 while there is one. */
  readonly offlineEdits: Signal<number> = signal(0);
  /** Whether the server has been heard from since the page opened. */
  hasSynced: boolean = false;

  constructor(room: Room) {
    this.status = signal(room.status);
    this.saveState = signal(room.saveState);
    this.documentStatus = signal(room.document.status);
    const countOfflineEdits = (): unknown =>
      this.offlineEdits.value = room.status === "connected" ? 0 : countUnsaved(room);
    countOfflineEdits();
    room.document.on("change", () => queueMicrotask(countOfflineEdits));
    room.on("upload", (upload) => this.upload.value = upload);
    room.on("status", (status) => {
      countOfflineEdits();
      this.hasSynced ||= status === "connected";
      this.status.value = status;
    });
    room.on("save", (state) => this.saveState.value = state);
    room.document.on("status", (status) => this.documentStatus.value = status);
  }
}
