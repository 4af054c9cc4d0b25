import { effect, type Signal, signal } from "@preact/signals";
import type { ServerApi } from "../server_api.ts";
import type { ConnectionState } from "./connection_state.ts";

const POLL_MS = 5000;

/** What keeps edits from being saved although the server is up. It is asked at each sync, and while saving drags on. */
export class SaveObstacles {
  /** Says why the room is read-only. */
  readonly damage: Signal<string | undefined> = signal();
  /** The author of an edit that the server lost in a crash, and that the user's edits build on. */
  readonly awaitedAuthor: Signal<string | undefined> = signal();

  constructor(room: string, api: ServerApi, { status, saveState }: ConnectionState) {
    let latest = 0;
    const ask = async (): Promise<void> => {
      const asked = ++latest;
      const answer = await api.get<{ damaged?: string; waitingFor?: string }>(`rooms/${room}/status`)
        .catch(() => undefined);
      if (!answer || asked !== latest) return;
      this.damage.value = answer.damaged;
      // The server knows it only while it holds the edits, and not between two connections.
      if (answer.waitingFor && saveState.value !== "saved") this.awaitedAuthor.value = answer.waitingFor;
    };
    effect(() => void (status.value === "connected" && ask()));
    effect(() => {
      if (saveState.value === "saved") this.awaitedAuthor.value = undefined;
      if (saveState.value === "saved" || status.value === "refused" || status.value === "closed") return;
      const timer = setInterval(ask, POLL_MS);
      return () => clearInterval(timer);
    });
  }
}
