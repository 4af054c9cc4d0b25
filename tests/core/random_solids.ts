/** Random edits of the solid and scan tools, for the convergence, undo and simulated-modelling tests. */
import { type Edit, type FaceId, loadSolids, type Mesh } from "../../core/mod.ts";
import type { Random } from "./random.ts";
import { minus, plus, times } from "./shape_checker.ts";

await loadSolids();

type Plan = (mesh: Mesh, face: FaceId, random: Random) => Edit | undefined;

const sizeOf = (mesh: Mesh, face: FaceId): number => Math.sqrt(mesh.area(face));
const around = (mesh: Mesh, face: FaceId): FaceId[] => [face, ...mesh.neighborsOfFace(face)];

/** Each tool's edit at a face. */
export const solidPlans: Record<string, Plan> = {
  boolean(mesh, face, random) {
    const tool = random.pick(mesh.components().filter((part) => !part.includes(face)));
    return tool
      ? { op: "boolean", kind: random.pick(["union", "difference"] as const), faces: [face], tool }
      : { op: "addPrimitive", shape: "cube", center: mesh.centroid(face), size: 0.6 * sizeOf(mesh, face) };
  },
  deepCut(mesh, face, random) {
    const middle = mesh.centroid(face);
    const outline = mesh.verticesOfFace(face).map((corner) =>
      plus(middle, times(minus(mesh.position(corner), middle), 0.4))
    );
    return {
      op: "cutHole",
      face,
      outline,
      ...random.pick([{ through: true }, { depth: 0.2 * sizeOf(mesh, face) }]),
    };
  },
  joinedMirror: (mesh, face) => ({
    op: "mirror",
    faces: mesh.components([face])[0],
    plane: { point: mesh.centroid(face), normal: mesh.normal(face) },
    join: true,
  }),
  fillHoles: (mesh, face) =>
    mesh.isClosed() ? { op: "removeFaces", faces: around(mesh, face).slice(0, 2) } : { op: "fillHoles" },
  removeLoose: (mesh, _, random) =>
    mesh.components().length > 1
      ? { op: "removeLoose", maxFaces: 6 }
      : { op: "addFace", outline: [random.point(), random.point(), random.point()] },
  decimate: (mesh, face) => ({
    op: "decimate",
    faces: around(mesh, face).flatMap((near) => around(mesh, near)),
    ratio: 0.7,
  }),
  remesh: (mesh, face) => ({
    op: "remesh",
    faces: around(mesh, face),
    edgeLength: sizeOf(mesh, face) + Math.sqrt(mesh.area()) / 8,
    iterations: 2,
  }),
  collapseTo(mesh, face, random) {
    const edge = random.pick(mesh.edgesOfFace(face));
    return {
      op: "collapseEdge",
      edge,
      to: plus(mesh.pointOnEdge(edge, 0.4), times(mesh.normal(face), 0.05)),
    };
  },
};
