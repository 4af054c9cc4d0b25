/**
 * Merges two changed copies of a mesh, as if two peers had made their changes at the same time.
 *
 * 1. Compare each copy with the base, and drop those of their changes that we have made too.
 * 2. Set aside their changes that give a vertex another place, or an attribute another value, than ours do.
 * 3. Apply each side's changes in a document of its own, and let the two merge.
 * 4. If that loses work, set aside their changes that had a part in it, and go back to 3.
 * 5. Add their version of all that was set aside, as separate parts.
 */
import * as Y from "yjs";
import type { Vec3 } from "../geometry/vector.ts";
import { NONE } from "../mesh/element_table.ts";
import type { Polygons } from "../mesh/polygons.ts";
import { MeshDocument } from "../mesh_document.ts";
import type { Edit } from "../operations/public.ts";
import type { EditId } from "../replay/timeline.ts";
import { type AttributeChange, attributeChangesOf, isSameValue } from "./by_shape/attribute_changes.ts";
import { type ChangedRegion, changedRegionsOf } from "./by_shape/changed_regions.ts";
import { Comparison, type DiffOptions } from "./by_shape/comparison.ts";
import { EditWriter } from "./by_shape/edit_writer.ts";
import { pointInside } from "./by_shape/sources.ts";
import { DIFF_TOOL, positionOfRegion } from "./diff_mesh.ts";

/** The group name of the parts that hold their version of a conflict. */
const THEIR_GROUP = "theirs";
/** Regions are set aside one by one, up to this many. */
const MAX_REGIONS = 2000;

/** A place that a merge reports. */
export interface MergePlace {
  /** Where it is. */
  position: Vec3;
  /** What happened there. */
  reason: string;
}

/** What {@linkcode mergeMeshes} gives. */
export interface MeshMerge {
  /** The merged mesh. At a conflict it has our version, and theirs as a separate part in the group `theirs`. */
  polygons: Polygons;
  /** Where the two sides could not be merged. */
  conflicts: MergePlace[];
  /** Where they merged into a shape that someone should look at. */
  reviews: MergePlace[];
}

/** One side's differences from the base. */
interface Side {
  comparison: Comparison;
  writer: EditWriter;
  regions: ChangedRegion[];
  attributes: AttributeChange[];
}

/** Their changes that are not applied: the places, and the faces of their mesh that show them. */
interface SetAside {
  conflicts: MergePlace[];
  faces: Set<number>;
}

/** Fixed client ids order the two sides, so that the same three meshes always give the same result. */
function documentOf(client: number, origin?: MeshDocument): MeshDocument {
  const ydoc = new Y.Doc();
  ydoc.clientID = client;
  if (origin) Y.applyUpdate(ydoc, Y.encodeStateAsUpdate(origin.ydoc));
  return new MeshDocument(ydoc, { undoLimit: 0 });
}

/** Merges the changes that two copies have made to a base. All three must be valid meshes, such as `readMesh` gives. */
export function mergeMeshes(
  base: Polygons,
  ours: Polygons,
  theirs: Polygons,
  options: DiffOptions = {},
): MeshMerge {
  const origin = documentOf(1);
  if (base.positions.length > 0) origin.import(base);
  const [our, their] = [ours, theirs].map((changed): Side => {
    const comparison = new Comparison(origin.mesh.toPolygons(), changed, options);
    const writer = new EditWriter(origin.mesh, comparison);
    return {
      comparison,
      writer,
      regions: changedRegionsOf(comparison, MAX_REGIONS),
      attributes: attributeChangesOf(comparison),
    };
  });
  const aside: SetAside = { conflicts: [], faces: new Set() };
  dropSharedRegions(our, their, new Comparison(ours, theirs, options));
  settleMoves(our, their, aside);
  settleAttributes(our, their, aside);

  for (;;) {
    const { doc, edits, regionOf } = mergeSides(origin, our, their);
    const lost = new Map<ChangedRegion, string>();
    const others: MergePlace[] = [];
    for (const { edits, cause, reason, position } of doc.conflicts.list()) {
      const regions = [...edits, cause].flatMap((edit) => regionOf.get(edit ?? "") ?? []);
      for (const region of regions) lost.set(region, "both sides changed these faces");
      if (regions.length === 0) others.push({ position: position ?? [0, 0, 0], reason });
    }
    if (lost.size > 0) {
      for (const [region, reason] of lost) setAside(their, region, reason, aside);
      continue;
    }
    const reviews = edits.flatMap((edit) => doc.outcome(edit).review ?? []);
    addTheirVersion(doc, theirs, aside.faces);
    return { polygons: doc.mesh.toPolygons(), conflicts: [...aside.conflicts, ...others], reviews };
  }
}

function mergeSides(
  origin: MeshDocument,
  our: Side,
  their: Side,
): { doc: MeshDocument; edits: EditId[]; regionOf: Map<EditId, ChangedRegion> } {
  const regionOf = new Map<EditId, ChangedRegion>();
  const edits: EditId[] = [];
  const [doc, other] = [our, their].map((side, i) => {
    const peer = documentOf(2 + i, origin);
    const make = (edit: Edit): EditId => edits[edits.push(peer.edit(edit).id) - 1];
    [...side.writer.attributeEdits(side.attributes), ...side.writer.isolatedVertexEdits()].forEach(make);
    for (const region of side.regions) {
      const edit = make(side.writer.patchOf(region, DIFF_TOOL));
      if (side === their) regionOf.set(edit, region);
    }
    return peer;
  });
  Y.applyUpdate(doc.ydoc, Y.encodeStateAsUpdate(other.ydoc, Y.encodeStateVector(doc.ydoc)));
  return { doc, edits, regionOf };
}

/** The faces of their mesh that a region adds or reshapes. */
function facesOfRegion({ after }: Comparison, { added, moved }: ChangedRegion): number[] {
  return [...added, ...moved.flatMap((vertex) => [...after.cornersAt(vertex)].map((at) => after.faceOf[at]))];
}

function setAside(their: Side, region: ChangedRegion, reason: string, aside: SetAside): void {
  their.regions = their.regions.filter((other) => other !== region);
  aside.conflicts.push({ position: positionOfRegion(their.comparison, region), reason });
  for (const face of facesOfRegion(their.comparison, region)) aside.faces.add(face);
}

/** `between` compares their mesh with ours. */
function dropSharedRegions(our: Side, their: Side, between: Comparison): void {
  const isOursToo = (vertex: number): boolean =>
    between.toBefore[vertex] !== NONE && !between.hasMoved(vertex);
  const sharedRemovals = new Set(
    our.regions.filter(({ added }) => added.every((face) => between.isKept[face])).flatMap(({ removed }) =>
      removed
    ),
  );
  const isShared = ({ removed, added, moved, isolated }: ChangedRegion): boolean =>
    removed.every((face) => sharedRemovals.has(face)) && [...moved, ...isolated].every(isOursToo) &&
    added.every((face) =>
      between.oldFaceOf[face] !== NONE && between.after.verticesOf(face).every(isOursToo)
    );
  their.regions = their.regions.filter((region) => !isShared(region));
}

/** Two peers' moves of one vertex add up, which is not what two versions of a file mean. */
function settleMoves({ comparison: our }: Side, their: Side, aside: SetAside): void {
  const { after, toBefore } = their.comparison;
  const oursOf = (vertex: number): number => our.toAfter[toBefore[vertex]];
  const weMoved = (vertex: number): boolean => oursOf(vertex) !== NONE && our.hasMoved(oursOf(vertex));
  for (const region of their.regions) {
    const clashes = region.moved.some((vertex) =>
      weMoved(vertex) && !our.places.isSame(our.after.position(oursOf(vertex)), after.position(vertex))
    );
    if (clashes) setAside(their, region, "both sides moved these vertices", aside);
    else region.moved = region.moved.filter((vertex) => !weMoved(vertex));
  }
  their.regions = their.regions.filter(({ removed, added, moved, isolated }) =>
    removed.length + added.length + moved.length + isolated.length > 0
  );
}

function settleAttributes(our: Side, their: Side, aside: SetAside): void {
  const keyOf = ({ kind, element }: AttributeChange): string => `${kind} ${element}`;
  const ourValues = new Map(our.attributes.map((change) => [keyOf(change), change.value]));
  const { before, after } = their.comparison;
  const named = new Set<string>();
  their.attributes = their.attributes.filter((change) => {
    const { kind, element, shownBy, value } = change;
    const isOnVertex = kind === "vertexColor";
    const ours = ourValues.get(keyOf(change));
    if (ours === undefined) return true;
    if (isSameValue(kind, ours, value)) return false;
    if (shownBy !== NONE) aside.faces.add(shownBy);
    const what =
      { uv: "UVs", vertexColor: "vertex colours", faceColor: "colours", group: "group names" }[kind];
    if (named.size < named.add(what).size) {
      const position = isOnVertex ? before.position(element) : pointInside(after, shownBy);
      aside.conflicts.push({ position, reason: `the two sides gave different ${what}, first of all here` });
    }
    return false;
  });
}

function addTheirVersion(doc: MeshDocument, theirs: Polygons, faces: ReadonlySet<number>): void {
  if (faces.size === 0) return;
  const whole = documentOf(4);
  const ids = whole.import(theirs).faces;
  const { faces: added } = doc.import(whole.mesh.toPolygons([...faces].map((face) => ids[face])));
  doc.edit({ op: "paint", faces: added, group: THEIR_GROUP });
}
