import { batch, effect, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import type { Matrix4, Vector2 } from "three";
import type {
  Anchor,
  Bounds,
  Edit,
  FaceId,
  Mesh,
  MeshChange,
  MeshDocument,
  Pin,
  Selection,
  SkippedEdit,
  Vec3,
} from "../../../core/mod.ts";
import { authorOf } from "../../../core/mod.ts";
import type { Room, RoomStatus, SaveState } from "../../mod.ts";
import {
  type Elements,
  elementsOf,
  inMode,
  living,
  type Mode,
  NOTHING,
  sizeOf,
  verticesOf,
} from "../elements.ts";
import { ownColor, upAxisOf } from "../preferences.ts";
import { nameOf } from "../rooms/profile_dialog.tsx";
import type { Identity, ServerApi } from "../server_api.ts";
import { planOf } from "../tools/plan.ts";
import { previewOf } from "../tools/preview.ts";
import { Target } from "../tools/target.ts";
import { LARGEST_TRIAL, type ToolSpec } from "../tools/tool.ts";
import { type Fields, type ValuesOf, whyInvalid } from "../ui/fields.tsx";
import { toast, toastProblem } from "../ui/toasts.tsx";
import { OWN_LAYER } from "../viewport/marks.ts";
import { Surface } from "../viewport/surface.ts";
import type { Pose } from "../viewport/view.ts";
import { Viewport } from "../viewport/viewport.ts";
import { operationName } from "../wording.ts";
import { Activity } from "./activity.ts";
import { Company } from "./company.ts";
import type { PastState } from "./past_state.ts";

import type { TransformKind } from "./transform_math.ts";

/** Something that has the pointer and the keys until it is confirmed or cancelled. */
export interface Interaction {
  /** Keys and what they do, for the status bar. */
  readonly hints: [string, string][];
  readonly readout: ReadonlySignal<string>;
  /** Whether a button is down whose release confirms it. Otherwise the next click does. */
  readonly held?: boolean;
  start?(): void;
  end?(): void;
  onMove?(pixel: Vector2, event: PointerEvent): void;
  onRelease(pixel: Vector2): void;
  onKey?(event: KeyboardEvent, shortcut: string): void;
}

/** A tool whose form is open. */
export interface Draft {
  spec: ToolSpec;
  fields: Fields;
  values: Signal<ValuesOf<Fields>>;
}

export type PanelName = "Inspect" | "Pins" | "Activity" | "History";

/** Milliseconds from a change until buttons and panels catch up. A larger selection, which costs more, waits longer. */
const SETTLE_TIME = 80;

const READ_ONLY: Record<string, string> = {
  "needs-newer-version": "This room has edits from a newer Meshloom. Reload the page to edit again.",
  forked: "This browser's history of the room differs from the server's.",
};

/** The state of one open room. The page is drawn from its signals, and commands act on it. */
export class Editor {
  readonly document: MeshDocument;
  readonly viewport: Viewport;
  readonly company: Company;
  readonly activity: Activity = new Activity();
  readonly status: Signal<RoomStatus>;
  readonly saveState: Signal<SaveState>;
  /** Goes up with each change of the mesh on show. */
  readonly revision: Signal<number> = signal(0);
  /** Goes up shortly after the mesh, the selection or the right to edit has changed. */
  readonly settled: Signal<number> = signal(0);

  readonly mode: Signal<Mode> = signal("face");
  /** The anchors behind `selection`. */
  readonly anchored: Selection;
  /** Only elements of the mode's kind. Change it through {@linkcode Editor.select}. */
  readonly selection: Signal<Elements> = signal(NOTHING);
  readonly gizmo: Signal<TransformKind | undefined> = signal("move");
  readonly snap: Signal<boolean> = signal(false);
  readonly multiple: Signal<boolean> = signal(false);
  readonly interaction: Signal<Interaction | undefined> = signal();
  readonly draft: Signal<Draft | undefined> = signal();
  /** The transform in progress. */
  readonly drag: Signal<Matrix4 | undefined> = signal();
  readonly box: Signal<[Vector2, Vector2] | undefined> = signal();
  /** Where the pointer is on the surface. */
  readonly cursor: Signal<Vec3 | undefined> = signal();
  /** Where the pointer is, while it is over the stage. */
  pointer: Vector2 | undefined;
  readonly clicked: Signal<{ face: FaceId; point: Vec3 } | undefined> = signal();

  readonly pins: Signal<Pin[]> = signal([]);
  /** The id of the pin whose note is open, or the place of one that is being written. */
  readonly openPin: Signal<string | Anchor | undefined> = signal();
  /** Where an edit was skipped. */
  readonly trouble: Signal<Vec3 | undefined> = signal();
  readonly following: Signal<number | undefined> = signal();
  readonly upAxis: Signal<Pose["up"] | null>;
  readonly past: Signal<PastState | undefined> = signal();
  readonly busy: Signal<string | undefined> = signal();
  readonly panel: Signal<PanelName> = signal("Inspect");
  readonly showPanel: Signal<boolean> = signal(innerWidth >= 1000);

  /** The buffers of the live mesh, which are kept up while a past state is shown. */
  readonly live: Surface;
  /** Whether the server has been heard from since the page opened. */
  hasSynced: boolean = false;
  readonly #documentStatus: Signal<string>;
  #hasFramed = false;

  #settling = false;

  constructor(
    readonly room: Room,
    readonly api: ServerApi,
    readonly identity: Identity,
    readonly keepsLocalCopy: boolean,
  ) {
    const document = this.document = room.document;
    this.viewport = new Viewport(document.mesh, this.mode);
    this.live = this.viewport.main.surface;
    this.status = signal(room.status);
    this.saveState = signal(room.saveState);
    this.#documentStatus = signal(document.status);
    this.anchored = document.selection();
    this.anchored.on("change", () => this.selection.value = elementsOf(this.anchored));
    this.upAxis = upAxisOf(room.name);
    this.company = new Company(this);

    room.on("status", (status) => {
      this.hasSynced ||= status === "connected";
      this.status.value = status;
    });
    room.on("save", (state) => this.saveState.value = state);
    document.on("status", (status) => this.#documentStatus.value = status);
    document.on("change", (change) => this.#changed(change));
    document.on("sealed", () => this.#settle());
    document.on("skipped", (skipped) => this.#skipped(skipped));
    document.pins.on("change", () => this.#readPins());
    this.#readPins();

    effect(() =>
      this.viewport.jumpTo({ ...this.viewport.pose.peek(), up: this.upAxis.value === "y" ? "y" : "z" })
    );
    effect(() => this.showSelection(OWN_LAYER, this.selection.value));
    const dragging = signal(false);
    effect(() => {
      dragging.value = this.drag.value !== undefined;
      this.showDrag(OWN_LAYER, this.drag.value);
    });
    effect(() =>
      this.live.drag(OWN_LAYER, dragging.value ? verticesOf(document.mesh, this.selection.value) : [])
    );
    effect(() => {
      const draft = this.draft.value, valid = draft && !whyInvalid(draft.fields, draft.values.value);
      if (draft) this.revision.value;
      this.viewport.setGhost(
        OWN_LAYER,
        valid ? previewOf(draft.spec, this.target(), draft.values.value) : undefined,
      );
    });
    effect(() => {
      for (const input of [this.revision, this.selection, this.mode, this.status, this.pins]) input.value;
      this.whyReadOnly();
      this.#settle();
    });
  }

  /** The mesh on show: the live one, or a past state. */
  get mesh(): Mesh {
    return this.past.value?.mesh ?? this.document.mesh;
  }

  get canTryEdits(): boolean {
    return sizeOf(this.selection.value) <= LARGEST_TRIAL;
  }

  whyReadOnly(): string | undefined {
    if (this.identity.role === "viewer") return "Your link lets you view this room, but not change it.";
    if (this.past.value) return "You are looking at a past state. Go back to now to edit.";
    return READ_ONLY[this.#documentStatus.value];
  }

  /** Why the selection cannot be transformed. */
  whyImmovable(): string | undefined {
    const { mesh, selection } = this;
    const isHeld = (vertex: string): boolean =>
      mesh.facesOfVertex(vertex).some((face) => mesh.isLocked(face));
    const locked = this.canTryEdits && [...verticesOf(mesh, selection.value)].some(isHeld);
    return this.whyReadOnly() ??
      (locked ? "The selection touches a locked face. Unlock it first." : undefined);
  }

  select(elements: Elements): void {
    const { mesh } = this.document;
    this.anchored.set(this.past.peek() ? NOTHING : inMode(mesh, this.mode.peek(), living(mesh, elements)));
  }

  setMode(mode: Mode): void {
    batch(() => {
      this.mode.value = mode;
      this.select(this.selection.value);
    });
  }

  target(): Target {
    return new Target(this.document.mesh, this.mode.value, this.selection.value, this.clicked.value);
  }

  /** Makes an edit, or shows why it cannot be made. */
  apply(edit: Edit | Edit[]): void {
    try {
      this.document.edit(edit);
    } catch (error) {
      toastProblem(error);
    }
  }

  /** Makes a tool's edit, and selects what it made. Throws if it is illegal. */
  perform(spec: ToolSpec, values: ValuesOf<Fields>): void {
    const target = this.target(), plan = planOf(spec, target, values);
    if (typeof plan === "string") throw new Error(plan);
    const count = spec.selects === "counterparts" ? target.faces().length : undefined;
    batch(() => {
      const { vertices, faces } = this.document.edit(plan);
      this.draft.value = undefined;
      if (!spec.selects) return;
      const made = spec.selects === "vertex" ? { vertices } : { faces: faces.slice(0, count) };
      // One new vertex spans no edge or face, so it can be selected only as itself.
      if (spec.selects !== "vertex") this.mode.value = "face";
      else if (vertices.length === 1 || this.mode.value === "face") this.mode.value = "vertex";
      this.select({ ...NOTHING, ...made });
    });
  }

  /** Ends the interaction in progress, and starts another if one is given. */
  interact(next: Interaction | undefined): void {
    batch(() => {
      this.interaction.peek()?.end?.();
      this.interaction.value = next;
      if (next) this.draft.value = this.openPin.value = undefined;
      next?.start?.();
    });
  }

  /** Escape: leaves the innermost thing that is going on. */
  backOut(): void {
    const open = [this.box, this.draft, this.openPin, this.trouble, this.following].find(({ value }) =>
      value !== undefined
    );
    if (this.interaction.value) this.interact(undefined);
    else if (open) open.value = undefined;
    else if (this.past.value) this.showPast(undefined);
    else if (!document.activeElement?.matches("input, textarea")) this.select(NOTHING);
  }

  look(pose: Pose, glide: boolean = true): void {
    this.following.value = undefined;
    if (glide) this.viewport.glideTo(pose);
    else this.viewport.jumpTo(pose);
  }

  /** Fits a box, or else the whole mesh, into the view. */
  frame(bounds: Bounds | undefined = this.mesh.bounds()): void {
    if (bounds) this.look(this.viewport.view.value.framing(bounds));
  }

  /** Frames the mesh the first time that there is one. */
  frameOnce(): void {
    const bounds = !this.#hasFramed && this.viewport.canvas.isConnected && this.document.mesh.bounds();
    if (!bounds) return;
    this.#hasFramed = true;
    this.viewport.jumpTo(this.viewport.view.value.framing(bounds));
  }

  showPlace(place: Vec3, isTrouble: boolean = false): void {
    if (isTrouble) this.trouble.value = place;
    this.frame({ min: place, max: place });
  }

  openPanel(name: PanelName): void {
    this.panel.value = name;
    this.showPanel.value = true;
  }

  showPast(past: PastState | undefined): void {
    batch(() => {
      this.interact(undefined);
      this.select(NOTHING);
      this.draft.value = this.openPin.value = undefined;
      this.past.value = past;
      this.viewport.main.surface = past ? new Surface(past.mesh) : this.live;
      this.revision.value++;
    });
    this.viewport.invalidate();
  }

  showSelection(layer: number, elements: Elements): void {
    this.live.select(layer, elements);
    this.viewport.invalidate();
  }

  showDrag(layer: number, matrix: Matrix4 | undefined): void {
    if (matrix) this.viewport.main.drags.set(layer, matrix);
    else if (!this.viewport.main.drags.delete(layer)) return;
    this.viewport.invalidate();
  }

  #settle(): void {
    if (this.#settling) return;
    this.#settling = true;
    setTimeout(() => {
      this.#settling = false;
      this.settled.value++;
    }, SETTLE_TIME + 2 * Math.min(sizeOf(this.selection.peek()), LARGEST_TRIAL));
  }

  #readPins(): void {
    this.pins.value = this.document.pins.list();
  }

  #changed(change: MeshChange): void {
    const { mesh } = this.document;
    this.live.apply(change);
    this.viewport.invalidate();
    const vertex = change.vertices.added[0] ?? change.vertices.changed[0];
    const face = change.faces.added[0] ?? change.faces.changed[0];
    const place = change.edits.length > 1
      ? undefined
      : vertex
      ? mesh.position(vertex)
      : face && mesh.centroid(face);
    // What the first sync brings is history, not news.
    const news = change.edits.slice(-100).filter(({ local }) => local || this.hasSynced);
    // Selections hear of a change after this does, and the page must not be drawn from dead ids in between.
    queueMicrotask(() =>
      batch(() => {
        this.revision.value++;
        this.frameOnce();
        for (const { author, op, local } of news) {
          const who = local
            ? { name: nameOf(this.identity), color: ownColor.value }
            : this.company.whoIs(author);
          this.activity.add({ ...who, text: operationName(op), place: place || undefined });
        }
      })
    );
  }

  #skipped({ op, reason, cause, position }: SkippedEdit): void {
    const rival = cause && authorOf(cause) !== this.document.ydoc.clientID &&
      this.company.whoIs(authorOf(cause));
    const text = `Skipped: ${operationName(op).toLowerCase()}`;
    const details = [reason, ...rival ? [`${rival.name} changed the same place first.`] : []];
    this.activity.add({ name: nameOf(this.identity), text, reason: details.join(" "), place: position });
    this.trouble.value = position;
    const action = position && { label: "Show where", run: () => this.showPlace(position, true) };
    toast({ kind: "problem", text, details, action, onDismiss: () => this.trouble.value = undefined });
  }
}
