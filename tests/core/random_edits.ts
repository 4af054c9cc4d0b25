import { type Edit, EditError, type EditResult, type Mesh, type MeshDocument } from "../../core/mod.ts";
import type { Random } from "./random.ts";
import { modellingGenerators, polygonGenerators } from "./random_modelling.ts";

/** Proposes an edit of a mesh that has faces. It may well be illegal. */
export type EditGenerator = (mesh: Mesh, random: Random) => Edit | undefined;

export function randomFace(mesh: Mesh, random: Random): string {
  return random.pick(mesh.faces());
}

export function randomEdge(mesh: Mesh, random: Random): readonly [string, string] {
  const [a, b] = random.pick(mesh.edgesOfFace(randomFace(mesh, random)));
  return random.chance(0.5) ? [a, b] : [b, a];
}

/** A face and some of its neighbours. */
export function randomPatch(mesh: Mesh, random: Random): string[] {
  const face = randomFace(mesh, random);
  return [face, ...mesh.neighborsOfFace(face).filter(() => random.chance(0.3))];
}

export function translation([x, y, z]: readonly number[]): number[] {
  return [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1];
}

export const remeshingGenerators: Record<string, EditGenerator> = {
  splitEdge: (mesh, random) => ({
    op: "splitEdge",
    edge: randomEdge(mesh, random),
    t: random.pick([0.5, 0.5, 0.25, random.between(0.1, 0.9)]),
  }),
  flipEdge: (mesh, random) => ({ op: "flipEdge", edge: randomEdge(mesh, random) }),
  collapseEdge: (mesh, random) => ({
    op: "collapseEdge",
    edge: randomEdge(mesh, random),
    t: random.pick([0.5, 0, 0.3]),
  }),
};

export const basicGenerators: Record<string, EditGenerator> = {
  ...remeshingGenerators,
  addVertex: (_, random) => ({ op: "addVertex", position: random.point() }),
  moveVertex: (mesh, random) => ({
    op: "moveVertex",
    vertex: random.pick(mesh.vertices()),
    to: random.point(3),
  }),
  removeFaces: (mesh, random) => ({ op: "removeFaces", faces: randomPatch(mesh, random) }),
  removeVertices: (mesh, random) =>
    random.chance(0.3) ? { op: "removeVertices", vertices: [random.pick(mesh.vertices())] } : undefined,
  transform: (mesh, random) => ({
    op: "transform",
    ...random.pick([{ faces: randomPatch(mesh, random) }, { edges: [randomEdge(mesh, random)] }, {
      vertices: mesh.vertices(),
    }]),
    matrix: translation(random.point(0.3)),
  }),
  addFace(mesh, random) {
    const loop = random.pick(mesh.boundaryLoops())?.toReversed();
    if (!loop) {
      return {
        op: "addFace",
        outline: [random.pick([random.point(), randomEdge(mesh, random)[0]]), [5, 0, 0], [5, 1, 0]],
      };
    }
    const at = random.below(loop.length),
      [a, b, c] = [0, 1, 2].map((step) => loop[(at + step) % loop.length]);
    return {
      op: "addFace",
      outline: random.pick([loop, [a, b, c], [a, b, [9, 9, 9]], [a, b, random.pick(mesh.vertices())]]),
    };
  },
  splitVertex(mesh, random) {
    const [vertex, left] = randomEdge(mesh, random);
    return {
      op: "splitVertex",
      vertex,
      between: [left, random.pick(mesh.neighborsOfVertex(vertex))],
      to: random.point(3),
    };
  },
  splitFace(mesh, random) {
    const face = random.pick(mesh.faces().filter((face) => mesh.verticesOfFace(face).length > 3));
    if (!face) return undefined;
    const from = random.pick(mesh.verticesOfFace(face));
    return { op: "splitFace", face, between: [from, mesh.corner(face, 2 + random.below(2), from)] };
  },
  batch: (mesh, random) => ({
    op: "batch",
    edits: ["splitEdge", "moveVertex", "flipEdge"].map((op) => basicGenerators[op](mesh, random)!),
  }),
};

/** Every operation, with splits, flips and collapses the most likely. */
export function allGenerators(): EditGenerator[] {
  const remeshing = Object.values(remeshingGenerators);
  return [
    ...remeshing,
    ...remeshing,
    ...remeshing,
    ...Object.values(basicGenerators),
    ...Object.values(modellingGenerators),
    ...Object.values(polygonGenerators),
  ];
}

/** Tries until an edit is legal, a few times at most. */
export function randomEdit(
  doc: MeshDocument,
  random: Random,
  generators = allGenerators(),
): EditResult | undefined {
  if (doc.mesh.faceCount === 0) {
    return doc.edit({ op: "addFace", outline: [random.point(), random.point(), random.point()] });
  }
  for (let tries = 0; tries < 20; tries++) {
    const edit = random.pick(generators)(doc.mesh, random);
    try {
      if (edit) return doc.edit(edit);
    } catch (error) {
      if (!(error instanceof EditError)) throw error;
    }
  }
  return undefined;
}
