import { type Edit, type Mesh, select, type Vec3 } from "../../core/mod.ts";
import type { Random } from "./random.ts";
import { type EditGenerator, randomEdge, randomFace, randomPatch } from "./random_edits.ts";

/** Beyond this many faces, operations that add many are left out, so that sessions stay quick and edits still meet. */
const CROWDED = 150;

function growing(generator: EditGenerator): EditGenerator {
  return (mesh, random) => mesh.faceCount < CROWDED ? generator(mesh, random) : undefined;
}

function towards(from: readonly number[], to: readonly number[], share: number): Vec3 {
  return from.map((value, axis) => value + (to[axis] - value) * share) as Vec3;
}

function boundaryEdges(mesh: Mesh, random: Random): [string, string][] {
  const loop = random.pick(mesh.boundaryLoops()) ?? [], start = random.below(loop.length);
  return loop.slice(0, 1 + random.below(3))
    .map((_, i) => [loop[(start + i) % loop.length], loop[(start + i + 1) % loop.length]]);
}

/** A fan around a new vertex, or for a face with holes its outline alone. */
function replacement(mesh: Mesh, face: string): Edit {
  const positions = mesh.verticesOfFace(face).map((vertex) => mesh.position(vertex)),
    count = positions.length;
  const faces = mesh.holesOfFace(face).length > 0
    ? [[...positions.keys()]]
    : positions.map((_, i) => [i, (i + 1) % count, count]);
  return {
    op: "replaceFaces",
    faces: [face],
    polygons: { positions: [...positions, mesh.centroid(face)], faces },
  };
}

/** Random edits of the modelling operations, by name. */
export const modellingGenerators: Record<string, EditGenerator> = {
  addPrimitive: growing((_, random) => ({
    op: "addPrimitive",
    shape: random.pick(["cube", "plane", "circle", "cylinder", "cone", "sphere", "torus"] as const),
    center: random.point(5),
    segments: 3,
    rings: 3,
  })),
  extrude: growing((mesh, random) => ({
    op: "extrude",
    faces: randomPatch(mesh, random),
    distance: random.pick([0.5, -0.25]),
    direction: random.pick([undefined, undefined, random.point()]),
    individual: random.chance(0.3),
  })),
  extrudeEdges: (mesh, random) => ({
    op: "extrudeEdges",
    edges: boundaryEdges(mesh, random),
    distance: 0.5,
    direction: random.pick([undefined, random.point()]),
  }),
  inset: growing((mesh, random) => (
    { op: "inset", faces: randomPatch(mesh, random), distance: 0.05, individual: random.chance(0.3) }
  )),
  thicken: growing((mesh, random) => ({
    op: "thicken",
    faces: random.pick(mesh.components()),
    thickness: 0.25,
    side: random.pick(["up", "down", "both"] as const),
  })),
  duplicate: growing((mesh, random) => ({
    op: "duplicate",
    faces: randomPatch(mesh, random),
    offset: random.point(4),
  })),
  mirror: growing((mesh, random) => ({
    op: "mirror",
    faces: randomPatch(mesh, random),
    plane: { point: [0, 0, 0], normal: random.pick<Vec3>([[1, 0, 0], [0, 1, 0], random.point()]) },
  })),
  cutHole(mesh, random) {
    const face = randomFace(mesh, random),
      corners = mesh.verticesOfFace(face).map((vertex) => mesh.position(vertex));
    const middle = towards(mesh.centroid(face), random.pick(corners), random.pick([0, 0.5]));
    return {
      op: "cutHole",
      face,
      outline: corners.slice(0, 4).map((corner) => towards(middle, corner, 0.2)),
    };
  },
  cutOut(mesh, random) {
    const face = randomFace(mesh, random), [a, b] = random.pick(mesh.edgesOfFace(face));
    return {
      op: "cutOut",
      face,
      drawing: [{ outline: [[-2, -2], [2, -2], [2, 2], [-2, 2]], holes: [[[-1, -1], [0, 1], [1, -1]]] }],
      at: random.pick([undefined, mesh.position(a), mesh.pointOnEdge([a, b], 0.5)]),
      angle: random.pick([0, 1]),
      scale: 0.04,
    };
  },
  removeHole(mesh, random) {
    const face = random.pick(mesh.faces().filter((face) => mesh.holesOfFace(face).length > 0));
    return face
      ? { op: "removeHole", face, vertex: random.pick([undefined, mesh.holesOfFace(face)[0][0]]) }
      : undefined;
  },
  fill: (mesh, random) => ({ op: "fill", edge: boundaryEdges(mesh, random)[0] }),
  replaceFaces: (mesh, random) => replacement(mesh, randomFace(mesh, random)),
  triangulate: (mesh, random) => ({ op: "triangulate", faces: randomPatch(mesh, random) }),
  subdivide: growing((mesh, random) => ({ op: "subdivide", faces: randomPatch(mesh, random) })),
  smooth: (mesh, random) => (
    {
      op: "smooth",
      faces: randomPatch(mesh, random),
      iterations: 1 + random.below(3),
      keepBoundary: random.chance(0.5),
    }
  ),
  dissolveEdge: (mesh, random) => (
    {
      op: "dissolveEdge",
      edges: Array.from({ length: random.pick([1, 1, 3]) }, () => randomEdge(mesh, random)),
    }
  ),
  dissolveVertex: (mesh, random) => ({
    op: "dissolveVertex",
    vertex: random.pick(mesh.vertices().filter((vertex) => mesh.neighborsOfVertex(vertex).length === 2)),
  }),
  reverse: (mesh, random) => ({ op: "reverse", faces: [randomFace(mesh, random)] }),
  paint: (mesh, random) => ({
    op: "paint",
    faces: randomPatch(mesh, random),
    ...random.pick([{ color: [1, 0.5, random.next()] as Vec3 }, { group: "painted" }, {
      color: null,
      group: null,
    }]),
  }),
  lock: (mesh, random) => random.chance(0.4) ? { op: "lock", faces: [randomFace(mesh, random)] } : undefined,
  unlock: (mesh) => ({ op: "unlock", faces: mesh.faces().filter((face) => mesh.isLocked(face)) }),
};

/** Random edits of the tools that draw a patch. */
export const polygonGenerators: Record<string, EditGenerator> = {
  loopCut: growing((mesh, random) => (
    { op: "loopCut", edge: randomEdge(mesh, random), cuts: 1 + random.below(2), t: random.pick([0.5, 0.3]) }
  )),
  edgeSlide: (mesh, random) => (
    { op: "edgeSlide", edges: select.edgeLoop(mesh, randomEdge(mesh, random)), t: random.between(-0.5, 0.5) }
  ),
  vertexSlide(mesh, random) {
    const [vertex, toward] = randomEdge(mesh, random);
    return { op: "vertexSlide", vertex, toward, t: random.between(-0.2, 0.6) };
  },
  bevelEdges: growing((mesh, random) => ({
    op: "bevel",
    edges: mesh.edgesOfVertex(randomEdge(mesh, random)[0]).filter(() => random.chance(0.6)),
    width: 0.1,
    segments: 1 + random.below(3),
  })),
  bevelVertices: growing((mesh, random) => (
    { op: "bevel", vertices: randomEdge(mesh, random), width: 0.1, segments: 1 + random.below(3) }
  )),
  bridge: growing((mesh, random) => ({
    op: "bridge",
    ...random.chance(0.5) && !mesh.isClosed()
      ? { edges: [boundaryEdges(mesh, random)[0], boundaryEdges(mesh, random)[0]] }
      : { faces: [randomFace(mesh, random), randomFace(mesh, random)] },
    segments: 1 + random.below(2),
  })),
  weld: (mesh, random) =>
    random.chance(0.5)
      ? { op: "weld", vertices: randomEdge(mesh, random), at: "center" }
      : { op: "weld", faces: randomPatch(mesh, random), distance: 0.6 },
  knife: (mesh, random) => ({
    op: "knife",
    path: [0, 1].map(() => ({ edge: randomEdge(mesh, random), t: random.pick([0, 0.5, random.next()]) })),
  }),
  bisect: growing((mesh, random) => ({
    op: "bisect",
    faces: random.pick(mesh.components()),
    plane: {
      point: mesh.centroid(randomFace(mesh, random)),
      normal: random.pick<Vec3>([[1, 0, 0], random.point()]),
    },
    ...random.pick([{}, { keep: "below" }, { keep: "above", fill: true }] as const),
  })),
  poke: growing((mesh, random) => ({
    op: "poke",
    faces: randomPatch(mesh, random),
    offset: random.pick([0, 0.2]),
  })),
  catmullClark: growing((mesh, random) => (
    {
      op: "subdivide",
      faces: randomPatch(mesh, random),
      smooth: true,
      sharpAngle: random.pick([undefined, 1]),
    }
  )),
  trianglesToQuads(mesh, random) {
    const faces = randomPatch(mesh, random);
    const join: Edit = { op: "trianglesToQuads", faces: mesh.faces(), shapeAngle: 1.5 };
    return random.chance(0.5) ? join : { op: "batch", edits: [{ op: "triangulate", faces }, join] };
  },
  dissolveFlat: (mesh, random) => ({ op: "dissolveFlat", faces: randomPatch(mesh, random) }),
  spin: growing((mesh, random) => ({
    op: "spin",
    ...random.chance(0.5) ? { edges: boundaryEdges(mesh, random) } : { faces: [randomFace(mesh, random)] },
    axis: { point: random.point(5), direction: random.point() },
    angle: random.pick([undefined, 1, -1]),
    steps: 3,
  })),
  array: growing((mesh, random) => ({
    op: "array",
    faces: randomPatch(mesh, random),
    count: 3,
    ...random.chance(0.5)
      ? { offset: random.point(4) }
      : { axis: { point: random.point(5), direction: [0, 0, 1] } },
  })),
  proportionalMove: (mesh, random) => ({
    op: "proportionalMove",
    vertices: [random.pick(mesh.vertices())],
    offset: random.point(0.3),
    radius: 1.5,
    connected: random.chance(0.5),
  }),
};
