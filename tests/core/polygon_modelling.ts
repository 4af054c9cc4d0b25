/** A mix for `simulateModelling` in which two edits in three come from the polygon tools. */
import { type Edit, type FaceId, type Mesh, select } from "../../core/mod.ts";
import type { Random } from "./random.ts";
import { dot, minus, plus, times } from "./shape_checker.ts";
import { BOX_MODELLING, type ModellingTool } from "./simulated_modelling.ts";

const sizeOf = (mesh: Mesh, face: FaceId): number => Math.sqrt(mesh.area(face));
const edgeOf = (mesh: Mesh, face: FaceId, random: Random) => random.pick(mesh.edgesOfFace(face));
const around = (mesh: Mesh, face: FaceId): FaceId[] => [face, ...mesh.neighborsOfFace(face)];

const plans: ModellingTool["plan"][] = [
  (mesh, face, random) => ({ op: "loopCut", edge: edgeOf(mesh, face, random), t: random.between(0.3, 0.7) }),
  (mesh, face, random) => ({
    op: "edgeSlide",
    edges: select.edgeLoop(mesh, edgeOf(mesh, face, random)),
    t: 0.2,
  }),
  (mesh, face, random) => {
    const [vertex, toward] = edgeOf(mesh, face, random);
    return { op: "vertexSlide", vertex, toward, t: 0.2 };
  },
  (mesh, face, random) => (
    {
      op: "bevel",
      edges: mesh.edgesOfFace(face),
      width: 0.1 * sizeOf(mesh, face),
      segments: 1 + random.below(2),
    }
  ),
  (mesh, face, random) => {
    const isApart = (other: FaceId) =>
      dot(minus(mesh.centroid(other), mesh.centroid(face)), mesh.normal(face)) > -1e-9;
    return { op: "bridge", faces: [face, random.pick(mesh.faces().filter(isApart))], segments: 4 };
  },
  (mesh, face, random) => ({ op: "weld", vertices: edgeOf(mesh, face, random), at: "center" }),
  (mesh, face, random) => ({
    op: "knife",
    path: [0.3, 0.6].map((t) => ({ edge: edgeOf(mesh, face, random), t })),
  }),
  (mesh, face, random) => (
    { op: "bisect", faces: around(mesh, face), plane: { point: mesh.centroid(face), normal: random.point() } }
  ),
  (mesh, face) => ({ op: "poke", faces: [face], offset: 0.2 * sizeOf(mesh, face) }),
  (mesh, face) => ({ op: "subdivide", faces: around(mesh, face), smooth: true }),
  (mesh, face): Edit => ({
    op: "trianglesToQuads",
    faces: around(mesh, face),
    shapeAngle: 1.5,
    sharpAngle: 1,
  }),
  (mesh, face) => ({ op: "dissolveFlat", faces: around(mesh, face) }),
  (mesh, face, random) => {
    const edge = edgeOf(mesh, face, random), middle = mesh.pointOnEdge(edge, 0.5);
    const point = plus(middle, times(minus(middle, mesh.centroid(face)), 2));
    return {
      op: "spin",
      faces: [face],
      axis: { point, direction: mesh.edgeDirection(edge) },
      angle: 0.6,
      steps: 2,
    };
  },
  (mesh, face) => ({ op: "array", faces: [face], count: 3, offset: mesh.normal(face) }),
  (mesh, face) => {
    const size = sizeOf(mesh, face);
    return {
      op: "proportionalMove",
      faces: [face],
      offset: times(mesh.normal(face), 0.05 * size),
      radius: 2 * size,
    };
  },
];

export const POLYGON_MODELLING: readonly ModellingTool[] = [
  ...BOX_MODELLING,
  ...plans.map((plan) => ({ weight: 200 / plans.length, plan })),
];
