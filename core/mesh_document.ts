import * as Y from "yjs";
import type { Anchor, AnchorOptions, AnchorPlace } from "./anchors/anchor.ts";
import { type FrameAnchor, type FrameRule, LiveFrame } from "./anchors/frames.ts";
import { LiveAnchor } from "./anchors/live_anchor.ts";
import { pinAnchorError } from "./anchors/pins/anchor_check.ts";
import { LivePins, type Pins } from "./anchors/pins/pins.ts";
import { LiveThreads, type Threads } from "./anchors/pins/threads.ts";
import { recordOf } from "./anchors/placing.ts";
import { type Elements, LiveSelection, type Selection } from "./anchors/selection/selection.ts";
import {
  type AwarenessLike,
  type SharedSelections,
  type ShareOptions,
  Sharing,
} from "./anchors/selection/sharing.ts";
import { Tracker } from "./anchors/tracker.ts";
import { Assets } from "./assets/assets.ts";
import { holders } from "./assets/holders.ts";
import { importWhatFits } from "./assets/import_choice.ts";
import type { Asset } from "./assets/model.ts";
import { MemoryTextureStore, type TextureStore } from "./assets/textures.ts";
import { prepareImport } from "./assets/transfer.ts";
import { encodeSnapshot } from "./diff/snapshot.ts";
import { Log } from "./document/conflicts/author_view.ts";
import { type Conflicts, conflictsOf, type HistoryOptions } from "./document/conflicts/conflicts.ts";
import type { DocumentFault } from "./document/faults.ts";
import { checkedPolygons } from "./document/importing.ts";
import { registerBinding } from "./document/internals.ts";
import type { DocumentEvents, DocumentStatus } from "./document/notifier.ts";
import { type Outcome, outcomeOf } from "./document/outcomes.ts";
import {
  type AsyncEditOptions,
  planEdit,
  type PlannedEdit,
  requestOfPlanned,
  steppedEdit,
  withSolids,
} from "./document/planning.ts";
import { type Resources, resourcesOf } from "./document/resources.ts";
import { traceId, type Whereabouts } from "./document/whereabouts.ts";
import { type EditResult, type ImportResult, YjsBinding } from "./document/yjs_binding.ts";
import type { ReadonlyVec3 } from "./geometry/vector.ts";
import type { Edge, FaceId, VertexId } from "./mesh/ids.ts";
import { Mesh } from "./mesh/mesh.ts";
import type { PolygonArrays } from "./mesh/polygon_arrays.ts";
import type { PolygonLists } from "./mesh/polygons.ts";
import type { EditError } from "./operations/edit_error.ts";
import type { Edit } from "./operations/public.ts";
import { type EditId, formatEditId, parseEditId } from "./replay/timeline.ts";

/** @ignore */
type YDoc = Y.Doc;

/** How a {@linkcode MeshDocument} is set up. */
export interface MeshDocumentOptions {
  /** How many steps can be undone. 10,000 by default; 0 spares a program that never undoes the bookkeeping. */
  undoLimit?: number;
  /**
   * The rules version to write edits in, wherever it can hold them. The newest, which merges best, by default. Peers of
   * an older release can only read a document that has no newer edit: pass their version to work with them, or
   * `"document"` to write the highest version that the document has so far.
   */
  preferVersion?: 1 | 2 | "document";
  /** Where the images of materials are kept. In memory by default, where no other peer can get them. */
  textures?: TextureStore;
}

/** How polygons join a document. */
export interface ImportOptions {
  /** Removes the whole mesh in the same edit. Anchors and pins then find their places by signature. */
  replace?: boolean;
  /**
   * Whether to keep objects, materials, normals and other channels, which need rules version 2. By default they are
   * kept, except from a file that is plain but for names, or where the document prefers version 1.
   */
  keepAssets?: boolean;
}

/** The last seal in effect: how far the document is saved. */
export interface SealedState {
  /** Counts seals from 1; 0 before the first. */
  number: number;
  /** Names the seal, and so the whole history up to it. */
  hash: string;
  /** How many edits are sealed. */
  edits: number;
}

/**
 * A mesh that several peers edit at once through a Yjs document. Peers that hold the same Yjs updates have the same
 * valid mesh, bit for bit.
 *
 * ```ts
 * import { MeshDocument } from "@meshloom/meshloom";
 *
 * const doc = new MeshDocument();
 * const { vertices: [a, b] } = doc.edit({ op: "addFace", outline: [[0, 0, 0], [1, 0, 0], [0, 1, 0]] });
 * doc.edit({ op: "splitEdge", edge: [a, b] });
 * console.log(doc.mesh.faceCount); // 2
 * ```
 */
export class MeshDocument {
  /** The Yjs document that holds the edits. Any Yjs provider can carry it. */
  readonly ydoc: YDoc;
  /** The mesh as it is now: one object for the life of the document. */
  readonly mesh: Mesh;
  /** The data that the document holds beside its mesh. */
  readonly resources: Resources;
  /** Its objects, materials, shading, unit and up axis. */
  readonly assets: Assets = new Assets(this);
  /** The images of its materials, by hash. */
  readonly textures: TextureStore;
  /** The work that could not be merged, and the means to bring it back. */
  readonly conflicts: Conflicts;
  readonly #binding: YjsBinding;
  readonly #tracker: Tracker;
  #pins: LivePins | undefined;
  #threads: LiveThreads | undefined;

  /** Builds the mesh from what `ydoc` holds, and keeps up with it. */
  constructor(
    ydoc: YDoc = new Y.Doc(),
    { undoLimit = 10_000, preferVersion, textures }: MeshDocumentOptions = {},
  ) {
    this.ydoc = ydoc;
    this.textures = textures ?? new MemoryTextureStore();
    this.#binding = new YjsBinding(ydoc, undoLimit);
    if (preferVersion !== undefined) this.#binding.replica.preferredVersion = preferVersion;
    this.mesh = new Mesh(this.#binding);
    this.resources = resourcesOf(this.#binding);
    this.conflicts = conflictsOf(
      this.#binding,
      (edit) => this.#hasPins ? this.#livePins.settle(edit) : edit(),
    );
    this.#tracker = new Tracker(this.#binding);
    holders.set(this.mesh, this);
    registerBinding(this, this.#binding);
  }

  /** Whether the mesh reflects the whole document, and whether it can be edited. */
  get status(): DocumentStatus {
    return this.#binding.notifier.status;
  }

  /** The exception that made the status `unverified`, and the edit that threw it. */
  get fault(): DocumentFault | undefined {
    return this.#binding.replica.faults.first;
  }

  /** The last seal in effect. */
  get sealed(): SealedState {
    const { chain, log } = this.#binding.replica;
    return { number: chain.number, hash: chain.hash, edits: log.sealed };
  }

  /** Every edit that is present and not sealed, whoever made it. */
  unsealed(): EditId[] {
    return this.#binding.replica.log.unsealed().map(formatEditId);
  }

  /** Applies and stores an edit; an array is one batch. If it is illegal, throws {@linkcode EditError} and stores nothing. */
  edit(edit: Edit | readonly Edit[]): EditResult {
    const error = pinAnchorError(edit);
    if (error) throw error;
    return this.#hasPins ? this.#livePins.settle(() => this.#binding.edit(edit)) : this.#binding.edit(edit);
  }

  /**
   * The same as {@linkcode edit}, but loads the WebAssembly that a boolean needs. Decimating, remeshing and filling holes
   * work on a snapshot in short steps, and their result is merged with what has changed meanwhile.
   */
  async editAsync(edit: Edit | readonly Edit[], options: AsyncEditOptions = {}): Promise<EditResult> {
    const stepped = steppedEdit(this.#binding.state, edit);
    if (stepped) return this.applyPlanned(await planEdit(this.snapshot(), stepped, options));
    const result = await withSolids(() => this.edit(edit), options);
    options.onProgress?.(1);
    return result;
  }

  /** Makes an edit that `planEdit` worked out on an earlier snapshot. Throws {@linkcode EditError} if it no longer fits. */
  applyPlanned(planned: PlannedEdit): EditResult {
    const run = (): EditResult => this.#binding.commit([requestOfPlanned(planned)]);
    return this.#hasPins ? this.#livePins.settle(run) : run();
  }

  /** The error that {@linkcode edit} would throw now, or `undefined`. It costs about as much as the edit. */
  whyNot(edit: Edit | readonly Edit[]): EditError | undefined {
    return pinAnchorError(edit) ?? this.#binding.whyNot(edit);
  }

  /** Whether {@linkcode edit} would succeed now. */
  canEdit(edit: Edit | readonly Edit[]): boolean {
    return this.whyNot(edit) === undefined;
  }

  /**
   * Adds polygons, with their objects and materials, as one edit, repairing them if they do not form a valid mesh. Their
   * images then go to {@linkcode textures}. Throws {@linkcode EditError}.
   */
  import(
    given: Asset | PolygonLists | (PolygonArrays & Pick<Asset, "assets">),
    { replace = false, keepAssets }: ImportOptions = {},
  ): ImportResult {
    const { preferredVersion, state: { version } } = this.#binding.replica;
    const target = {
      space: this.assets.space(),
      hasMesh: this.mesh.vertexCount > 0,
      preferredVersion,
      version,
    };
    return importWhatFits(
      checkedPolygons(given, replace),
      target,
      keepAssets,
      (asset) => this.#import(asset, replace),
    );
  }

  #import(asset: Asset, replace: boolean): ImportResult {
    const { polygons, resources, textures } = prepareImport(this, asset, replace);
    const run = (): ImportResult => this.#binding.import(polygons, replace, resources);
    const result = !this.#hasPins
      ? run()
      : replace
      ? this.#livePins.carryOver(run)
      : this.#livePins.settle(run);
    if (textures.size === 0) return result;
    const texturesStored = Promise.all(
      [...textures].map(async ([hash, texture]) => await this.textures.put(hash, texture)),
    ).then(() => {});
    // The edit stands whatever the store does, so a caller that does not wait must not be ended by its failure.
    texturesStored.catch(() => {});
    return Object.assign(result, { texturesStored });
  }

  /** The mesh with its ids, the pins and the resources as they are now, as bytes for {@linkcode restore}. */
  snapshot(): Uint8Array {
    return encodeSnapshot(this.#binding.state);
  }

  /**
   * Goes back to a snapshot, by one edit that can be undone. Only what differs is changed: the rest keeps its ids, so
   * concurrent work on it survives. Pins that were added since stay. Throws {@linkcode EditError}.
   */
  restore(snapshot: Uint8Array): EditResult {
    return this.#binding.restore(snapshot);
  }

  /**
   * A read-only document with the mesh that an edit's author saw just after making it, whether the edit applied or
   * not. It is rebuilt from the log. Throws {@linkcode MissingHistoryError} if that does not reach back far enough.
   */
  asSeenBy(id: EditId, { history }: HistoryOptions = {}): MeshDocument {
    const past = new MeshDocument(new Y.Doc(), { undoLimit: 0, textures: this.textures });
    new Log(this.ydoc, history).replayInto(past.#binding.replica, parseEditId(id));
    past.#binding.destroy();
    return past;
  }

  /** How an edit has fared. */
  outcome(id: EditId): Outcome {
    return outcomeOf(this.#binding.replica, parseEditId(id));
  }

  /** What the id of a vertex or of a face stands for now. An anchor keeps such an answer up to date. */
  trace(id: VertexId | FaceId): Whereabouts {
    return traceId(this.#binding.replica, id);
  }

  /** An anchor on a vertex. */
  anchor(place: { vertex: VertexId }, options?: AnchorOptions): Anchor<VertexId>;
  /** An anchor on an edge. */
  anchor(place: { edge: Edge; t?: undefined }, options?: AnchorOptions): Anchor<Edge>;
  /** An anchor on a face, or on the point of it that is nearest to a position. */
  anchor(place: { face: FaceId; position?: ReadonlyVec3 }, options?: AnchorOptions): Anchor<FaceId>;
  /** An anchor of any kind. Throws a `RangeError` if the place is not in the mesh, and a `TypeError` if it is malformed. */
  anchor(place: AnchorPlace, options?: AnchorOptions): Anchor;
  anchor(place: AnchorPlace, { exact }: AnchorOptions = {}): Anchor {
    return new LiveAnchor(this.#tracker, recordOf(this.#tracker.meshIndex, place, exact));
  }

  /** A frame that is fixed, or that follows point anchors and other frames. */
  frame(rule: FrameRule): FrameAnchor {
    return LiveFrame.of(this.#tracker, rule);
  }

  /** A set of anchors on vertices, edges and faces. */
  selection(elements: Partial<Elements> = {}): Selection {
    const selection = new LiveSelection(this.#tracker);
    selection.set(elements);
    return selection;
  }

  /** Keeps a selection in this peer's presence, and follows those of the other peers. */
  shareSelection(
    selection: Selection,
    awareness: AwarenessLike,
    options: ShareOptions = {},
  ): SharedSelections {
    return new Sharing(this.#tracker, selection, awareness, options);
  }

  /** The notes on the surface. */
  get pins(): Pins {
    return this.#livePins;
  }

  /** The pins as discussions, with replies, times and who wrote each. */
  get threads(): Threads {
    return this.#threads ??= new LiveThreads(this.#binding, this.#livePins, this.resources);
  }

  get #livePins(): LivePins {
    return this.#pins ??= new LivePins(this.#tracker);
  }

  get #hasPins(): boolean {
    return this.#binding.state.pinBoard.pins.size > 0;
  }

  /** Stores, by edits, the present place of each pin whose elements have changed. Do it before lineage is pruned. */
  refreshPins(): void {
    if (this.#hasPins) this.#livePins.refresh();
  }

  /** Runs a function, and makes all the edits that it makes one step of undo. */
  gesture<T>(edits: () => T): T {
    return this.#binding.history.gesture(edits);
  }

  /** Whether there is a step of this peer's own to undo. */
  get canUndo(): boolean {
    return this.#binding.canStep("undo");
  }

  /** Whether there is an undone step to redo. */
  get canRedo(): boolean {
    return this.#binding.canStep("redo");
  }

  /**
   * Takes back this peer's latest step by a new edit, or returns `undefined` if there is none. Where that would remove
   * or overwrite someone else's work, it throws {@linkcode EditError}. Later calls then pass over that step to
   * the earlier ones, and take it as soon as its obstacle is gone.
   */
  undo(): EditResult | undefined {
    return this.#binding.step("undo");
  }

  /** Takes back the latest undo, on the same terms. */
  redo(): EditResult | undefined {
    return this.#binding.step("redo");
  }

  /** The undo and redo steps as bytes to store. With `maxBytes`, the oldest are left out to fit. */
  saveUndoHistory({ maxBytes = Infinity }: { maxBytes?: number } = {}): Uint8Array {
    return this.#binding.history.save(maxBytes);
  }

  /**
   * Loads the steps that were saved from an earlier document of the same room, whatever its Yjs client id was. They come
   * before this document's own. Throws {@linkcode EditError} if the bytes are not such a history.
   */
  loadUndoHistory(saved: Uint8Array): void {
    this.#binding.loadHistory(saved);
  }

  /** Adds a listener, and returns a function that removes it. Listeners may edit. */
  on<Name extends keyof DocumentEvents>(
    name: Name,
    listener: (event: DocumentEvents[Name]) => void,
  ): () => void {
    return this.#binding.notifier.on(name, listener);
  }

  /** Stops following the Yjs document, which is left as it is. The last mesh stays readable. */
  destroy(): void {
    this.#tracker.close();
    this.#binding.destroy();
  }
}
