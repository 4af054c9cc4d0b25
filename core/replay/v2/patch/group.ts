/** One group of a patch, matched with the mesh as it is now: whether it can be drawn, and on which vertices. */
import { NONE } from "../../../mesh/element_table.ts";
import { Refusal } from "../../../mesh/refusal.ts";
import { vertexLoops } from "../../../mesh/traversal.ts";
import type { EditContext } from "../../context.ts";
import { Fate } from "../../lineage.ts";
import type { AuthoredRegion } from "../../regions/authored_region.ts";
import type { RebasedRegion } from "../../regions/rebased_region.ts";
import { stepOfRecord, traceFaces, traceVertex } from "../../trace.ts";
import { rebaseRegion } from "../merging/correspondence.ts";
import { tryOnPieces } from "../merging/largest_piece.ts";
import { entriesOf, type OldFace, type StoredPatch } from "./stored_patch.ts";

export class PatchGroup {
  readonly oldFaces: OldFace[] = [];
  /** The indices of its new faces. */
  readonly newFaces: number[] = [];
  /** The live faces that stand for each old face. */
  pieces: number[][] = [];
  /** Why it cannot be drawn, if it cannot. */
  obstacle: Refusal | undefined;
  /** Whether a peer has reversed its faces. */
  turnedOver = false;
  readonly #edit: EditContext;
  readonly #patch: StoredPatch;
  /** The listed vertices that a peer has lifted its faces from, with the corners that took their places. */
  readonly #lifted = new Map<number, number>();

  constructor(edit: EditContext, patch: StoredPatch) {
    this.#edit = edit;
    this.#patch = patch;
  }

  /** The vertex that a listed one's edges are traced from. It may be absent. */
  slotOf(entry: number): number {
    return this.#lifted.get(entry) ?? this.#edit.kernel.vertices.slotOf(this.#patch.vertices[entry]);
  }

  /** The live vertex that a listed one stands for in this group, or NONE. */
  vertexOf(entry: number): number {
    return traceVertex(this.#edit.state, this.slotOf(entry));
  }

  /** Whether peers have removed all its old faces, which leaves nothing to work on and nothing to report. */
  get isRemoved(): boolean {
    const { state, kernel } = this.#edit;
    const { faces, ends } = traceFaces(state, this.oldFaces.map(({ id }) => kernel.faces.slotOf(id)));
    return faces.length === 0 && ends.length > 0 && !ends.includes(NONE);
  }

  /** Finds the pieces and the vertices, or the obstacle. Call it before the patch changes anything. */
  match(): void {
    const { kernel } = this.#edit;
    this.pieces = this.oldFaces.map(({ id }) => [kernel.faces.slotOf(id)]);
    const isAsSeen = this.oldFaces.every((face, i) => this.#isAsSeen(face, this.pieces[i][0]));
    if (!isAsSeen) this.obstacle = this.#edit.attempt(() => this.#rebase());
    this.obstacle ??= this.#missingVertex();
  }

  #isAsSeen({ loops }: OldFace, face: number): boolean {
    const { kernel } = this.#edit;
    if (!kernel.faces.isLive(face)) return false;
    const now = vertexLoops(kernel, face);
    this.#edit.spend(now.flat().length);
    return now.length === loops.length &&
      now.every((loop, i) =>
        loop.length === loops[i].length && loop.every((vertex, k) => vertex === this.slotOf(loops[i][k]))
      );
  }

  #rebase(): void {
    const edit = this.#edit;
    if (this.newFaces.length === 0) {
      this.pieces = [edit.faces(this.oldFaces.map(({ id }) => id)).faces];
      return;
    }
    if (this.pieces.every(([face]) => isCollapsed(edit, face))) {
      this.pieces = this.oldFaces.map(() => []);
      return;
    }
    const { entries, seen } = this.#asRegion();
    this.#take(entries, rebaseRegion(edit, seen, { innermost: true }));
  }

  /** Lifts the obstacle if the group's one face has a piece that it can be drawn on instead. */
  matchPiece(): void {
    if (this.obstacle?.code !== "changed") return;
    const { entries, seen } = this.#asRegion();
    if (tryOnPieces(this.#edit, seen, (piece) => this.#take(entries, piece))) this.obstacle = undefined;
  }

  /** Its old faces with a list of vertices of their own, and the place of each of those in the patch's list. */
  #asRegion(): { entries: number[]; seen: AuthoredRegion } {
    const entries = [...new Set(this.oldFaces.flatMap(({ loops }) => loops.flat()))];
    const places = new Map(entries.map((entry, place) => [entry, place]));
    const faces = this.oldFaces.map(({ id, loops }) => ({
      id,
      loops: loops.map((loop) => loop.map((entry) => places.get(entry)!)),
    }));
    return { entries, seen: { vertices: entries.map((entry) => this.#patch.vertices[entry]), faces } };
  }

  /** Takes the pieces and corners of a region as its own, or refuses. */
  #take(entries: readonly number[], region: RebasedRegion): void {
    const edit = this.#edit;
    const changed = this.oldFaces.findIndex((_, face) => !canRedraw(edit, region, face));
    if (changed >= 0) {
      const step = stepOfRecord(edit.state, edit.kernel.faces.fate(region.slots[changed]));
      throw new Refusal(
        "changed",
        "someone else has since changed one of the faces",
        edit.saw(step) ? undefined : step,
      );
    }
    this.pieces = region.pieces;
    this.turnedOver = this.oldFaces.some((_, face) => region.isTurnedOver(face));
    entries.forEach((entry, place) => {
      const corner = region.nodes[region.nodeOf[place]];
      if (corner !== undefined && corner !== this.vertexOf(entry)) this.#lifted.set(entry, corner);
    });
  }

  #missingVertex(): Refusal | undefined {
    const { vertices, points, newFaces } = this.#patch;
    for (const { point } of this.newFaces.flatMap((face) => newFaces[face].loops.flat())) {
      const entries = point < vertices.length ? [point] : entriesOf(points[point - vertices.length].place);
      const gone = entries.find((entry) => this.vertexOf(entry) === NONE);
      if (gone !== undefined) return this.#edit.attempt(() => this.#edit.vertex(vertices[gone]));
    }
    return undefined;
  }
}

/** Whether drawing a face anew loses nothing: peers have only split its edges, or have collapsed it to nothing. */
function canRedraw(edit: EditContext, region: RebasedRegion, face: number): boolean {
  return region.pieces[face].length > 0 ? region.isOnlySplit(face) : isCollapsed(edit, region.slots[face]);
}

function isCollapsed({ state, kernel }: EditContext, face: number): boolean {
  const fate = kernel.faces.isLive(face) ? NONE : kernel.faces.fate(face);
  return fate !== NONE && state.lineage.kind(fate) === Fate.faceCollapsed;
}
