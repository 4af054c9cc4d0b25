/** A mesh worker. It holds replicas of rooms, each an ordinary peer, and runs one job at a time. */
import * as Y from "yjs";
import {
  asksOnlyForComments,
  checkpointOf,
  decodeEntry,
  type EditEntry,
  faultsOf,
  preferVersion,
  rulesVersionOf,
  type SkippedCredit,
  skippedIn,
  visitEntries,
  workOf,
} from "../../core/protocol.ts";
import {
  applyDiff,
  type Conflict,
  diffMesh,
  type DiffOptions,
  type Divergence,
  EditError,
  FormatError,
  loadSolids,
  type MeshDocument,
  MissingHistoryError,
  type Polygons,
  readMesh,
  type ReadOptions,
  type RepairReport,
  type Resolution,
  texturesOf,
  writeMesh,
  type WriteOptions,
} from "../../core/mod.ts";
import { onlyComments } from "../access/tokens.ts";
import { messageOf, RequestError } from "../http/request_error.ts";
import type { PlacedEntry } from "../rooms/commit.ts";
import type { SizedEdit } from "../rooms/size_limit.ts";
import { readEdit, readOperation } from "../sync/guard.ts";
import { arbitrate, destroyDocument, newDocument } from "./arbiter.ts";
import { answerCalls } from "./thread.ts";
import { takeTextures } from "./job_textures.ts";
import { meshJson } from "./mesh_json.ts";
import { changeThread, listThreads, type PlainThread, type ThreadChange } from "./thread_jobs.ts";
import { drawThumbnail } from "./thumbnail.ts";

/** What a job gave, and the edits that it made. */
export interface Authored<T> {
  result: T;
  edits: SizedEdit[];
  /** The image files that the edits name, which are to be stored first. */
  textures?: Uint8Array[];
}

export interface Summary {
  vertices: number;
  edges: number;
  faces: number;
  hash: string;
  bounds: { min: readonly number[]; max: readonly number[] } | null;
}

export interface Imported {
  id: string;
  vertices: number;
  faces: number;
  warnings: string[];
}

export interface Pushed {
  ids: string[];
  /** Counts of faces, but for `moved`, which counts vertices. */
  changes: { removed: number; added: number; moved: number; repainted: number };
  warnings: string[];
}

/** What went wrong in a replica's replay, and has been put right. */
export interface Incidents {
  /** Edits that threw twice, and so count as `failed`. Peers wait for a checkpoint that covers them. */
  failedEdits: { edit: string; error: string }[];
  /** The first exception of each feed that had any, whether it came again or not. */
  retries: string[];
  /** Differences from a stored checkpoint. */
  divergences: Divergence[];
}

interface HostedRoom extends Omit<Incidents, "failedEdits"> {
  document: MeshDocument;
  /** Parts of a feed whose last part has not come. */
  parts: Uint8Array[];
  /** The Yjs client id under which the document writes for each person. */
  clientIds: Map<string, number>;
  /** That of the saved state, until the next feed or edit. */
  summary?: Summary;
  /** The seal of the room's newest checkpoint, and how much work the replica had done by then. */
  baseline?: { seal: number; work: number };
}

function asRequestError(error: unknown): unknown {
  if (error instanceof EditError) return new RequestError({ editError: error.code }, error.message);
  if (error instanceof MissingHistoryError) return new RequestError("state-not-found", error.message);
  if (!(error instanceof FormatError)) return error;
  return new RequestError(error.code === "too-large" ? "too-large" : "invalid-file", error.message);
}

function describe(error: unknown): string {
  return error instanceof Error && error.stack || messageOf(error);
}

function watchForDivergence(replica: HostedRoom): void {
  replica.document.on("diverged", (divergence) => replica.divergences.push(divergence));
}

/** Lets edits into a full room. */
function asWayOut<T>({ result, edits }: Authored<T>): Authored<T> {
  return { result, edits: edits.map((edit) => ({ ...edit, isWayOut: true })) };
}

function rethrow(error: unknown): never {
  throw asRequestError(error);
}

export class MeshJobs {
  readonly #replicas = new Map<number, HostedRoom>();

  /** Takes a part of what a replica lacks. The last part names the seal that it must then be at. */
  feed(key: number, update: Uint8Array, seal: number | undefined): void {
    let replica = this.#replicas.get(key);
    if (!replica) {
      replica = { document: newDocument(), parts: [], clientIds: new Map(), retries: [], divergences: [] };
      this.#replicas.set(key, replica);
      watchForDivergence(replica);
    }
    const { parts, document: fed } = replica;
    parts.push(update);
    if (seal === undefined) return;
    replica.summary = undefined;
    Y.transact(fed.ydoc, () => parts.splice(0).forEach((part) => Y.applyUpdate(fed.ydoc, part)), null, false);
    if (fed.status === "unverified") {
      replica.retries.push(describe(fed.fault!.error));
      replica.document = arbitrate(fed);
      replica.clientIds.clear();
      destroyDocument(fed);
      watchForDivergence(replica);
    }
    const { document } = replica;
    if (document.status === "needs-newer-version") {
      throw new RequestError(
        "needs-newer-version",
        "A newer Meshloom wrote to this room. Upgrade the server.",
      );
    }
    if (document.status !== "ready" || document.sealed.number !== seal) {
      throw new Error(
        `A replica fed up to seal ${seal} is ${document.status} at seal ${document.sealed.number}.`,
      );
    }
  }

  drop(key: number): void {
    const document = this.#replicas.get(key)?.document;
    this.#replicas.delete(key);
    if (document) destroyDocument(document);
  }

  /** The incidents since the last call. A worker has no log, so the main thread collects them. */
  takeIncidents(key: number): Incidents {
    const { document, retries, divergences } = this.#replicas.get(key)!;
    const { accepted } = faultsOf(document);
    const failedEdits = [...accepted].map(([edit, { error }]) => ({ edit, error: describe(error) }));
    accepted.clear();
    return { failedEdits, retries: retries.splice(0), divergences: divergences.splice(0) };
  }

  /** The guard's check, for more bytes than the main thread should read. Gives the operations' names. */
  check(entries: PlacedEntry[]): string[] {
    return entries.map((entry) => readOperation(readEdit(entry)));
  }

  /** Has the next edits made under this person's own Yjs client id, since an id stands for one person. */
  writeAs(key: number, person: string): void {
    const { document, clientIds } = this.#replicas.get(key)!;
    if (!clientIds.has(person)) clientIds.set(person, crypto.getRandomValues(new Uint32Array(1))[0]);
    document.ydoc.clientID = clientIds.get(person)!;
  }

  rulesVersion(key: number): number {
    return rulesVersionOf(this.#document(key));
  }

  preferVersion(key: number, version: number): void {
    preferVersion(this.#document(key), version);
  }

  summary(key: number): Summary {
    const { mesh } = this.#document(key);
    return this.#replicas.get(key)!.summary ??= {
      vertices: mesh.vertexCount,
      edges: mesh.edgeCount,
      faces: mesh.faceCount,
      hash: mesh.hash(),
      bounds: mesh.bounds() ?? null,
    };
  }

  json(key: number): Promise<Uint8Array<ArrayBuffer>> {
    const document = this.#document(key);
    return meshJson(document.mesh, document.sealed.number);
  }

  snapshot(key: number): Uint8Array {
    return this.#document(key).snapshot();
  }

  restore(key: number, snapshot: Uint8Array): Authored<Imported> {
    return asWayOut(this.#author(key, (document) => {
      const { id } = document.restore(snapshot);
      return { id, vertices: document.mesh.vertexCount, faces: document.mesh.faceCount, warnings: [] };
    }));
  }

  /** The hashes of the images that the materials name. */
  textureHashes(key: number): string[] {
    return [...new Set(this.#document(key).assets.materials().flatMap(texturesOf).map(({ image }) => image))];
  }

  /** `images` has the files that storage holds for {@linkcode textureHashes}. */
  async exportFile(
    key: number,
    options: WriteOptions & { faces?: string[] },
    images: ReadonlyMap<string, Uint8Array> = new Map(),
  ): Promise<{ bytes: Uint8Array<ArrayBuffer>; warnings: string[] }> {
    const { mesh, textures } = this.#document(key);
    const missing = options.faces?.find((face) => !mesh.hasFace(face));
    if (missing !== undefined) {
      throw new RequestError("invalid-request", `The mesh has no face "${missing}".`);
    }
    const warnings: string[] = [];
    // The material has each image's type.
    for (const [hash, bytes] of images) {
      await textures.put(hash, { bytes, mimeType: "application/octet-stream" });
    }
    const bytes = await writeMesh(mesh, { ...options, onWarning: (warning) => warnings.push(warning) })
      .catch(rethrow).finally(() => takeTextures(textures));
    return { bytes, warnings };
  }

  async importFile(
    key: number,
    bytes: Uint8Array,
    { replace, ...options }: ReadOptions & { replace?: boolean },
  ): Promise<Authored<Imported & { format: string; report: RepairReport }>> {
    const { polygons, warnings, format, report } = await readMesh(bytes, options).catch(rethrow);
    const { result, edits } = this.importPolygons(key, polygons, replace ?? false);
    const textures = takeTextures(this.#document(key).textures);
    return {
      result: { ...result, warnings: [...warnings, ...result.warnings], format, report },
      edits,
      textures,
    };
  }

  importPolygons(key: number, polygons: Polygons, replace: boolean): Authored<Imported> {
    return this.#author(key, (document) => {
      const { id, vertices, faces, warnings } = document.import(polygons, { replace });
      return { id, vertices: vertices.length, faces: faces.length, warnings };
    });
  }

  /** Makes the edits by which a file differs from the mesh. */
  async push(
    key: number,
    bytes: Uint8Array,
    reading: ReadOptions,
    options: DiffOptions,
  ): Promise<Authored<Pushed>> {
    const { polygons, warnings } = await readMesh(bytes, reading).catch(rethrow);
    return this.#author(key, (document) => {
      const diff = diffMesh(document.mesh, polygons, options);
      const total = (kind: "removed" | "added" | "moved"): number =>
        diff.regions.reduce((sum, region) => sum + region[kind].length, 0);
      const changes = {
        removed: total("removed"),
        added: total("added"),
        moved: total("moved"),
        repainted: diff.repainted.length,
      };
      return { ids: applyDiff(document, diff).map(({ id }) => id), changes, warnings };
    });
  }

  /** Takes the request's body unread, since parsing a large one would stall the main thread. */
  async edit(
    key: number,
    json: Uint8Array,
    isCommenter: boolean = false,
  ): Promise<Authored<{ id: string; vertices: string[]; faces: string[] }>> {
    let input: Parameters<MeshDocument["edit"]>[0];
    try {
      input = JSON.parse(new TextDecoder().decode(json));
    } catch (error) {
      throw new RequestError("invalid-request", `The body is not JSON: ${messageOf(error)}.`);
    }
    // The room checks the stored edit too, but by then the work is done, and the replica must be built again.
    if (isCommenter && !asksOnlyForComments(input)) throw onlyComments();
    const change = (document: MeshDocument): { id: string; vertices: string[]; faces: string[] } => {
      const { id, vertices, faces } = document.edit(input);
      return { id, vertices: [...vertices], faces: [...faces] };
    };
    try {
      return this.#author(key, change);
    } catch (error) {
      if (!(error instanceof RequestError && error.code === "not-loaded")) throw error;
    }
    await loadSolids({ importManifold: () => import("manifold-3d") });
    return this.#author(key, change);
  }

  outcome(key: number, id: string): ReturnType<MeshDocument["outcome"]> {
    return this.#document(key).outcome(id);
  }

  /** Holds under a key what the author of an edit saw. */
  rebuild(key: number, edit: string, history: Uint8Array): void {
    const empty = newDocument();
    try {
      const document = empty.asSeenBy(edit, { history });
      this.#replicas.set(key, { document, parts: [], retries: [], divergences: [], clientIds: new Map() });
    } catch (error) {
      rethrow(error);
    } finally {
      destroyDocument(empty);
    }
  }

  conflicts(key: number): Conflict[] {
    return this.#document(key).conflicts.list();
  }

  resolveConflict(
    key: number,
    conflict: string,
    keep: Resolution,
    history: Uint8Array | undefined,
  ): Authored<{ id: string; vertices: string[]; faces: string[] }> {
    return this.#author(key, (document) => document.conflicts.resolve(conflict, keep, { history }));
  }

  skippedIn(key: number, seals: number[]): SkippedCredit[] {
    return skippedIn(this.#document(key), seals);
  }

  threads(key: number): PlainThread[] {
    return listThreads(this.#document(key));
  }

  changeThread(key: number, change: ThreadChange): Authored<{ thread: string; id: string }> {
    return this.#author(key, (document) => changeThread(document, change));
  }

  thumbnail(key: number): Uint8Array<ArrayBuffer> | undefined {
    const { mesh, assets } = this.#document(key);
    return mesh.faceCount > 0 ? drawThumbnail(mesh.toPolygons(), assets.space().upAxis ?? "z") : undefined;
  }

  refreshPins(key: number): Authored<void> {
    return asWayOut(this.#author(key, (document) => document.refreshPins()));
  }

  checkpoint(key: number): Uint8Array[] {
    const replica = this.#replicas.get(key)!;
    const { document } = replica;
    replica.baseline = { seal: document.sealed.number, work: workOf(document) };
    return checkpointOf(document);
  }

  /** About what a newcomer must replay after the checkpoint at `seal`, and the size of the mesh to set that against. */
  workSinceCheckpoint(key: number, seal: number): { work: number; elements: number } {
    const replica = this.#replicas.get(key)!;
    const { vertexCount, edgeCount, faceCount } = replica.document.mesh;
    const work = workOf(replica.document);
    // A new replica started from that checkpoint. One that another server made is taken to cover all so far.
    replica.baseline ??= { seal, work: 0 };
    if (replica.baseline.seal < seal) replica.baseline = { seal, work };
    // The count starts again when a checkpoint replaces the state.
    if (replica.baseline.work > work) replica.baseline.work = 0;
    return { work: work - replica.baseline.work, elements: vertexCount + edgeCount + faceCount };
  }

  #document(key: number): MeshDocument {
    return this.#replicas.get(key)!.document;
  }

  #author<T>(key: number, change: (document: MeshDocument) => T): Authored<T> {
    const document = this.#document(key);
    const { ydoc } = document;
    const clock = Y.getState(ydoc.store, ydoc.clientID);
    let result: T;
    try {
      result = change(document);
    } catch (error) {
      rethrow(error);
    }
    const edits: Authored<T>["edits"] = [];
    if (Y.getState(ydoc.store, ydoc.clientID) === clock) return { result, edits };
    this.#replicas.get(key)!.summary = undefined;
    visitEntries(ydoc, ydoc.clientID, clock, (writer, bytes) => {
      const edit = decodeEntry(bytes) as EditEntry;
      edits.push({ writer, index: edit.sequence, bytes, op: readOperation(edit) });
    });
    return { result, edits };
  }
}

answerCalls(new MeshJobs());
