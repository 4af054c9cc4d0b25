/**
 * People box-model a cube of 24 quads while offline, and their work is then sealed in turn.
 *
 * For each edit a person draws a tool from the mix, then a face: their own last result 85% of the time, an earlier one
 * 10%, and any face 5%. Where the tool does not suit the face they draw the face again, so the mix holds.
 *
 * A merge is damaged when it has a flawed face that was on nobody's screen. Faces are compared by shape, not by place:
 * a flaw that its author saw is no damage because someone else has moved or turned the part.
 */
import type { Edit, EditId, FaceId, Mesh, MeshDocument, VertexId } from "../../core/mod.ts";
import { matrixOf, type Motion, moving, scaling, turning } from "./motions.ts";
import { peer, Sealer } from "./network.ts";
import { Random } from "./random.ts";
import { areCongruent, type FlawedFace, flawedFaces, mean, times, warpOf } from "./shape_checker.ts";

export interface ModellingTool {
  /** How often it is drawn, relative to the others of its mix. */
  weight: number;
  /** Its edit of a face, or `undefined` if it does not suit that face. */
  plan(mesh: Mesh, face: FaceId, random: Random): Edit | undefined;
}

export interface Scenario {
  seed: number;
  people: number;
  /** How many edits each person makes. */
  edits: number;
  /** {@linkcode BOX_MODELLING} by default. */
  mix?: readonly ModellingTool[];
  /** Is shown each person's document before their first edit, and after each with its id. */
  watch?(doc: MeshDocument, edit?: EditId): void;
}

export interface MadeEdit {
  id: EditId;
  op: string;
}

export interface Merge {
  /** One for each person, all holding the merged mesh. */
  docs: MeshDocument[];
  /** In the order in which they were sealed. */
  edits: MadeEdit[];
  damaged: FlawedFace[];
}

/** How many faces a person tries before taking another tool. */
const MAX_TRIES = 30;

const sizeOf = (mesh: Mesh, face: FaceId): number => Math.sqrt(mesh.area(face));
const cornersOf = (mesh: Mesh, face: FaceId): VertexId[] => mesh.edgesOfFace(face).map(([from]) => from);

/** Transforms a face, unless that would warp one of its neighbours. */
function transformFlat(mesh: Mesh, face: FaceId, motion: Motion): Edit | undefined {
  const moved = new Set(cornersOf(mesh, face));
  const touched = new Set([...moved].flatMap((vertex) => mesh.facesOfVertex(vertex)));
  const warps = [...touched].some((other) => {
    const loops = [mesh.verticesOfFace(other), ...mesh.holesOfFace(other)].map((loop) =>
      loop.map((vertex) => moved.has(vertex) ? motion(mesh.position(vertex)) : mesh.position(vertex))
    );
    return warpOf(loops) > 1e-6;
  });
  return warps ? undefined : { op: "transform", faces: [face], matrix: matrixOf(motion) };
}

/** The weights are percentages. */
export const BOX_MODELLING: readonly ModellingTool[] = [
  {
    weight: 26,
    plan: (mesh, face, random) => (
      { op: "extrude", faces: [face], distance: sizeOf(mesh, face) * random.between(0.2, 1) }
    ),
  },
  {
    weight: 15,
    plan: (mesh, face, random) => (
      { op: "inset", faces: [face], distance: sizeOf(mesh, face) * random.between(0.05, 0.2) }
    ),
  },
  {
    weight: 14,
    plan: (mesh, face, random) =>
      transformFlat(
        mesh,
        face,
        moving(times(mesh.normal(face), sizeOf(mesh, face) * random.between(0.1, 0.5))),
      ),
  },
  {
    weight: 14,
    plan: (mesh, face, random) =>
      transformFlat(mesh, face, scaling(random.between(0.7, 1.2), mesh.centroid(face))),
  },
  { weight: 6, plan: (_, face) => ({ op: "subdivide", faces: [face] }) },
  {
    weight: 12,
    plan: (_, face, random) => (
      { op: "paint", faces: [face], color: [random.next(), random.next(), random.next()] }
    ),
  },
  {
    weight: 5,
    plan: (mesh, face, random) => ({ op: "splitEdge", edge: random.pick(mesh.edgesOfFace(face)) }),
  },
  {
    weight: 4,
    plan(mesh, face, random) {
      const corners = mesh.verticesOfFace(face);
      const from = random.below(corners.length);
      const to = (from + (corners.length >> 1)) % corners.length;
      return { op: "splitFace", face, between: [corners[from], corners[to]] };
    },
  },
  { weight: 4, plan: (_, face) => ({ op: "removeFaces", faces: [face] }) },
];

/** The same, but 3% of the edits move the whole part or turn it about its middle. */
export const WITH_WHOLE_PART_MOVES: readonly ModellingTool[] = [...BOX_MODELLING, {
  weight: 100 * 3 / 97,
  plan(mesh, _, random) {
    const middle = mean(mesh.vertices().map((vertex) => mesh.position(vertex)));
    const motion = random.chance(0.5)
      ? moving(random.point(3))
      : turning(random.point(), random.between(15, 90), middle);
    return { op: "transform", faces: mesh.faces(), matrix: matrixOf(motion) };
  },
}];

function drawTool(mix: readonly ModellingTool[], random: Random): ModellingTool {
  let left = random.next() * mix.reduce((sum, { weight }) => sum + weight, 0);
  return mix.find(({ weight }) => (left -= weight) < 0) ?? mix[0];
}

/** `own` holds the person's results that still exist, the latest last. */
function drawFace(mesh: Mesh, own: readonly FaceId[], random: Random): FaceId {
  const draw = random.next();
  if (own.length === 0 || draw >= 0.95) return random.pick(mesh.faces());
  return draw < 0.85 ? own.at(-1)! : random.pick(own);
}

/** One person's work, and every flawed face that was on their screen at some time. */
function work(
  doc: MeshDocument,
  count: number,
  mix: readonly ModellingTool[],
  random: Random,
  watch: Scenario["watch"],
) {
  watch?.(doc);
  const { mesh } = doc;
  const edits: MadeEdit[] = [];
  const seen: FlawedFace[] = [];
  let own: FaceId[] = [];
  const use = (tool: ModellingTool): boolean => {
    const face = drawFace(mesh, own, random);
    const edit = tool.plan(mesh, face, random);
    if (!edit || !doc.canEdit(edit)) return false;
    const corners = cornersOf(mesh, face);
    const { id, faces, vertices } = doc.edit(edit);
    const result = edit.op === "splitEdge" && mesh.hasFace(face) ? face : faces[0] ?? face;
    own = [...own.filter((other) => other !== result), result].filter((other) => mesh.hasFace(other));
    const touched = [...corners, ...vertices].filter((vertex) => mesh.hasVertex(vertex));
    seen.push(...flawedFaces(mesh, new Set(touched.flatMap((vertex) => mesh.facesOfVertex(vertex)))));
    edits.push({ id, op: edit.op });
    watch?.(doc, id);
    return true;
  };
  for (let draws = 0; edits.length < count; draws++) {
    if (draws > 100 * count) throw new Error("No tool of the mix suits the mesh.");
    const tool = drawTool(mix, random);
    for (let tries = 0; tries < MAX_TRIES; tries++) if (use(tool)) break;
  }
  return { edits, seen: [...seen, ...flawedFaces(mesh)] };
}

export function simulateModelling({ seed, people, edits, mix = BOX_MODELLING, watch }: Scenario): Merge {
  const random = new Random(seed);
  const docs = Array.from({ length: people }, (_, i) => peer(i + 1, { undoLimit: 0 }));
  const sealer = new Sealer();
  const { faces } = docs[0].edit({ op: "addPrimitive", shape: "cube", size: 2 });
  docs[0].edit({ op: "subdivide", faces });
  sealer.sealInTurn(...docs);
  const sessions = docs.map((doc) => work(doc, edits, mix, random, watch));
  sealer.sealInTurn(...docs);
  const seen = sessions.flatMap((session) => session.seen);
  const damaged = flawedFaces(docs[0].mesh).filter(({ flaw, loops }) =>
    !seen.some((other) => other.flaw === flaw && areCongruent(other.loops, loops))
  );
  return { docs, edits: sessions.flatMap((session) => session.edits), damaged };
}
