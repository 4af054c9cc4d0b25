/** Finds the lines that decimating and remeshing keep: boundaries, UV seams, borders of colours and groups, sharp edges. */
import { z } from "zod";
import { dot, normalize, subtract } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { Edge, FaceId } from "../../mesh/ids.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Authoring } from "../authoring.ts";
import * as inputs from "../inputs.ts";
import { Scratch } from "./scratch.ts";

/** A boundary counts as straight at a vertex where it turns by less than this, in radians. */
const STRAIGHT = 1e-6;
/** Where a line turns by more than this, it has a corner, unless the caller gives an angle. */
const CORNER = Math.PI / 3;

/** The faces to work on, and the edges to keep among them. */
export interface KeptEdges {
  /** The faces; all by default. Locked ones, and the edges towards the rest of the mesh, stay as they are. */
  faces?: readonly FaceId[];
  /** Edges to keep as creases, beside those that are marked as sharp. */
  sharpEdges?: readonly Edge[];
  /** An edge is also kept if the normals of its faces are further apart than this, in radians. */
  sharpAngle?: number;
}

export const keptEdgesShape: {
  [Key in keyof KeptEdges]-?: z.ZodOptional<z.ZodType<NonNullable<KeptEdges[Key]>>>;
} = {
  faces: inputs.names.optional(),
  sharpEdges: z.array(inputs.edge).optional(),
  sharpAngle: z.number().min(0).max(Math.PI).optional(),
};

/** A copy of the faces, with its features marked and their ends and corners pinned. */
export function scratchWithFeatures(
  author: Authoring,
  { faces, sharpEdges = [], sharpAngle }: KeptEdges,
): Scratch {
  const store = author.kernel;
  const slots = faces ? author.faces(faces) : store.faces.live();
  if (slots.length === 0) throw new Refusal("nothing-to-do", "the mesh has no faces");
  if (slots.every((face) => store.isLocked(face))) throw new Refusal("locked", "the faces are locked");
  const scratch = new Scratch(store, slots);
  const { kernel, sources } = scratch;
  const minCosine = Math.cos(sharpAngle ?? Math.PI);
  const isFeature = (side: number, twin: number): boolean => {
    if (
      twin === NONE || store.style(sources[kernel.face(side)]) !== store.style(sources[kernel.face(twin)])
    ) {
      return true;
    }
    if (!kernel.uvs.equals(side, kernel.next(twin)) || !kernel.uvs.equals(twin, kernel.next(side))) {
      return true;
    }
    return sharpAngle !== undefined &&
      dot(normalize(scratch.areaVector(side)), normalize(scratch.areaVector(twin))) < minCosine - 1e-12;
  };
  const ends = scratch.edges();
  for (let i = 0; i < ends.length; i += 2) {
    const side = kernel.find(ends[i], ends[i + 1]);
    if (isFeature(side, kernel.twin(side))) scratch.addFeature(ends[i], ends[i + 1]);
  }
  const { mesh } = author;
  const marked = store.faces.names(slots.filter((face) => store.loopAttributes.has(face)))
    .flatMap((face) => mesh.edgesOfFace(face)).filter((edge) => mesh.attribute("sharp", { edge })?.[0]);
  for (const edge of [...sharpEdges, ...marked]) {
    const [a, b] = author.edge(edge).map((end) => scratch.copyOf(end));
    if (kernel.findEdge(a, b) !== NONE) scratch.addFeature(a, b);
  }
  scratch.features.forEach((neighbors, vertex) => {
    if (!neighbors) return;
    const arms = [...neighbors].map((other) =>
      normalize(subtract(kernel.position(other), kernel.position(vertex)))
    );
    const maxTurn = kernel.onBoundary(vertex)
      ? STRAIGHT
      : Math.max(Math.min(sharpAngle ?? CORNER, CORNER), STRAIGHT);
    if (arms.length !== 2 || -dot(arms[0], arms[1]) < Math.cos(maxTurn)) scratch.pinned[vertex] = true;
  });
  return scratch;
}
