import { type Signal, signal } from "@preact/signals";
import type { DocumentStatus } from "../../../core/mod.ts";
import type { Room, RoomStatus, SaveState } from "../../mod.ts";

/** The statuses of the room and its document, as signals. */
export class ConnectionState {
  readonly status: Signal<RoomStatus>;
  readonly saveState: Signal<SaveState>;
  readonly documentStatus: Signal<DocumentStatus>;
  /** Whether the server has been heard from since the page opened. */
  hasSynced: boolean = false;

  constructor(room: Room) {
    this.status = signal(room.status);
    this.saveState = signal(room.saveState);
    this.documentStatus = signal(room.document.status);
    room.on("status", (status) => {
      this.hasSynced ||= status === "connected";
      this.status.value = status;
    });
    room.on("save", (state) => this.saveState.value = state);
    room.document.on("status", (status) => this.documentStatus.value = status);
  }
}
