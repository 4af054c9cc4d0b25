import { computed, effect, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import type { Anchor, Thread } from "../../../core/mod.ts";
import type { Room } from "../../mod.ts";
import type { Identity, ServerApi } from "../server_api.ts";
import { AuthorNames } from "./author_names.ts";
import type { ConnectionState } from "./connection_state.ts";
import type { SidePanelState } from "./side_panel_state.ts";

/** Up to this width of the window, a thread has no room beside its pin. styles/phone.css starts at the same width. */
const MAX_PHONE_WIDTH = 640;

interface Dependencies {
  readonly room: Room;
  readonly api: ServerApi;
  readonly identity: Identity;
  readonly connection: ConnectionState;
  readonly sidePanel: SidePanelState;
}

function writersOf({ note, replacedNote, replies, resolution }: Thread): number[] {
  const signatures = [resolution, ...[note, replacedNote, ...replies].map((comment) => comment?.signature)];
  return signatures.flatMap((signature) => signature?.writer ?? []);
}

/** The room's pins with their threads, and which of them is open. */
export class PinState {
  readonly list: Signal<Thread[]>;
  /** The id of the pin whose thread is open, or the anchor of a new pin whose note is being written. */
  readonly open: Signal<string | Anchor | undefined> = signal();
  /** Whether what is open shows in the side panel, and not beside its pin. */
  readonly showsInPanel: ReadonlySignal<boolean>;
  readonly authors: AuthorNames;
  /** Words that are typed and not sent, by what they are for. They outlast the closing of their thread. */
  readonly drafts: Map<string, string> = new Map();

  constructor({ room, api, identity, connection, sidePanel }: Dependencies) {
    const { threads } = room.document;
    this.list = signal(threads.list());
    this.authors = new AuthorNames(api, identity, room);
    this.showsInPanel = computed(() =>
      sidePanel.visible.value && sidePanel.current.value === "Pins" &&
      (typeof this.open.value === "string" || innerWidth <= MAX_PHONE_WIDTH)
    );
    threads.on("change", () => this.list.value = threads.list());
    effect(() => {
      if (connection.status.value === "connected") this.authors.fetch(this.list.value.flatMap(writersOf));
    });
    effect(() => {
      const open = this.open.value;
      if (open !== undefined && innerWidth <= MAX_PHONE_WIDTH) sidePanel.open("Pins");
      if (typeof open === "object") return () => open.destroy();
    });
  }
}
