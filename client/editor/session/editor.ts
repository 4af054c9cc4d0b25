/**
 * One open room, as a set of parts with one job each. Components draw from the parts' signals, and commands call
 * their methods.
 *
 * A part never imports this file. It names the parts that it needs, and is constructed after them. What stays
 * here is only what spans several parts.
 */
import { batch, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import type { DocumentStatus, Mesh, MeshChange, MeshDocument } from "../../../core/mod.ts";
import type { Room } from "../../mod.ts";
import { NOTHING } from "../elements.ts";
import { theme, upAxisOf } from "../preferences.ts";
import type { LocalCopy } from "../rooms/local_copy.ts";
import type { Identity, ServerApi } from "../server_api.ts";
import { Viewport } from "../viewport/viewport.ts";
import { Activity } from "./activity.ts";
import { ConflictState } from "./conflict_state.ts";
import { ConnectionState } from "./connection_state.ts";
import { reportEdits } from "./edit_reports.ts";
import { drawOwnLayer } from "./own_layer.ts";
import { shareOwnPresence } from "./own_presence.ts";
import type { PastState } from "./past_state.ts";
import { PinState } from "./pin_state.ts";
import { PointerState } from "./pointer_state.ts";
import { RemotePeers } from "./remote_peers.ts";
import { SaveObstacles } from "./save_obstacles.ts";
import { SelectionState } from "./selection_state.ts";
import { settledCounter } from "./settled.ts";
import { ShownMesh } from "./shown_mesh.ts";
import { SidePanelState } from "./side_panel_state.ts";
import { ToolState } from "./tool_state.ts";
import { ViewState } from "./view_state.ts";

const READ_ONLY: Partial<Record<DocumentStatus, string>> = {
  "needs-newer-version": "This room has edits from a newer Meshloom. Reload the page to edit again.",
  unverified:
    "This browser could not apply an edit. You can edit again once the server has checked the mesh.",
  forked: "This browser's history of the room differs from the server's.",
};

export class Editor {
  readonly document: MeshDocument;
  readonly connection: ConnectionState;
  readonly obstacles: SaveObstacles;
  readonly shown: ShownMesh;
  readonly selection: SelectionState;
  readonly viewport: Viewport;
  readonly view: ViewState;
  readonly pins: PinState;
  readonly tools: ToolState;
  readonly peers: RemotePeers;
  readonly conflicts: ConflictState;
  readonly pointer: PointerState = new PointerState();
  readonly activity: Activity = new Activity();
  readonly sidePanel: SidePanelState = new SidePanelState();
  /** The label of the progress bar, while something slow goes on. */
  readonly busy: Signal<string | undefined> = signal();
  /** Goes up shortly after a change. What is costly to draw reads this in place of `shown.revision`. */
  readonly settled: ReadonlySignal<number>;

  constructor(
    readonly room: Room,
    readonly api: ServerApi,
    readonly identity: Identity,
    /** The browser's copy of the room. A viewer has none. */
    readonly copy: LocalCopy | undefined,
  ) {
    this.document = room.document;
    this.connection = new ConnectionState(room);
    this.obstacles = new SaveObstacles(room.name, api, this.connection);
    this.shown = new ShownMesh(this.document);
    this.selection = new SelectionState(this.document, this.shown);
    this.viewport = new Viewport(this.document.mesh, this.selection.mode, theme);
    this.view = new ViewState(this.viewport, this.shown, upAxisOf(room.name));
    this.pins = new PinState(this);
    this.tools = new ToolState(this);
    this.peers = new RemotePeers(this);
    this.settled = settledCounter(this);
    this.conflicts = new ConflictState(this);

    this.document.on("change", (change) => this.#showChange(change));
    reportEdits(this);
    drawOwnLayer(this);
    shareOwnPresence(this);
  }

  /** The mesh on screen: the live one, or a past state. */
  get mesh(): Mesh {
    return this.shown.mesh;
  }

  /** Why the mesh cannot be edited now, if that is so. */
  whyReadOnly(): string | undefined {
    if (this.identity.role === "commenter" && !this.obstacles.damage.value) {
      return "Your link lets you comment on this room, but not change its mesh.";
    }
    return this.whyNoComments();
  }

  /** Why not even pins and threads can be edited now, if that is so. */
  whyNoComments(): string | undefined {
    const damage = this.obstacles.damage.value;
    if (damage) return `${damage} Whoever runs the server can restore it from a backup.`;
    if (this.identity.role === "viewer") return "Your link lets you view this room, but not change it.";
    if (this.shown.past.value) return "You are looking at a past state. Go back to now to edit.";
    return READ_ONLY[this.connection.documentStatus.value];
  }

  /** What Escape does: it cancels one thing, the first of these that is going on. */
  cancel(): void {
    const { selection, tools, pins, view } = this;
    const open = [selection.box, tools.draft, pins.open, view.skipMarker, this.conflicts.open, view.following]
      .find(({ value }) => value !== undefined);
    if (tools.interaction.value) tools.endInteraction();
    else if (open) open.value = undefined;
    else if (this.shown.past.value) this.showPast(undefined);
    else if (!document.activeElement?.matches("input, textarea")) {
      selection.set(NOTHING);
      view.reviews.value = [];
    }
  }

  /** Shows a past state in place of the live mesh; without one, goes back to the live mesh. */
  showPast(past: PastState | undefined): void {
    batch(() => {
      this.tools.endInteraction();
      this.selection.set(NOTHING);
      this.tools.draft.value = this.pins.open.value = undefined;
      this.shown.past.value = past;
      this.viewport.showInstead(past?.mesh);
      this.shown.revision.value++;
    });
  }

  #showChange(change: MeshChange): void {
    this.viewport.applyChange(change);
    // Selections are updated after this listener runs. Drawing the page before then would read removed ids.
    queueMicrotask(() =>
      batch(() => {
        this.shown.revision.value++;
        this.view.frameOnce();
      })
    );
  }
}
