/** Gives Blender and the tools the same meshes and edits, and compares the faces that result by their corners' places. */
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { type Edge, type Edit, type Mesh, select, type Vec3 } from "../../../../core/mod.ts";
import { findProgram } from "../../../programs.ts";
import { length, minus } from "../../shape_checker.ts";
import { cube, documentOf, grid, octahedron, tetrahedron, torus } from "../../shapes.ts";
import { edgesWhere, ell, type Lists, listsOf, moved, polygon, prism, shape, together } from "./shapes.ts";

const blender = findProgram("blender");
/** Blender computes with 32-bit floats. */
const EXACT = 2e-5;

interface Case {
  name: string;
  ours: Lists;
  /** What `blender_reference.py` reads. */
  job: object;
  slack: number;
  /** Compares the vertices, the number of faces and the volume, where the faces may be laid out otherwise. */
  loosely?: boolean;
}

type Choice = (mesh: Mesh) => Edge[];
const all: Choice = (mesh) => mesh.edges();
const one: Choice = (mesh) => [mesh.edges().find((edge) => !mesh.isBoundaryEdge(edge))!];
const top: Choice = (mesh) => edgesWhere(mesh, ([, , z]) => z > mesh.bounds()!.max[2] - 1e-9);
const upright: Choice = (mesh) => mesh.edges().filter((edge) => Math.abs(mesh.edgeDirection(edge)[2]) > 0.99);
const atCorner = (count: number): Choice => (mesh) => mesh.edgesOfVertex(mesh.vertices()[0]).slice(0, count);
const none: Choice = () => [];

function caseOf(
  name: string,
  lists: unknown,
  choose: Choice,
  job: { op: string } & Record<string, unknown>,
  editOf: (edges: Edge[], v: string[], f: string[]) => Edit,
  slack = EXACT,
): Case {
  const { doc, mesh, v, f } = documentOf(lists as Lists), edges = choose(mesh);
  doc.edit(editOf(edges, v, f));
  const indices = edges.map((edge) => edge.map((end) => v.indexOf(end)));
  return {
    name: `${job.op}: ${name}`,
    ours: listsOf(mesh),
    slack,
    job: { ...lists as Lists, ...job, edges: indices },
  };
}

const width = 0.1;

/** Inside a rounded corner Blender spaces its points otherwise, so there `share` of the width is allowed. */
function bevel(name: string, lists: unknown, choose: Choice, segments: number, share = 0): Case {
  const job = { op: "bevel", width, segments } as const;
  return caseOf(
    `${name}, ${segments}`,
    lists,
    choose,
    job,
    (edges) => ({ ...job, edges }),
    EXACT + share * width,
  );
}

function bevelVertices(name: string, lists: unknown, vertices: number[], segments: number, share = 0): Case {
  const job = { op: "bevel", width, segments } as const;
  const edit = (_: Edge[], v: string[]) => ({ ...job, vertices: vertices.map((i) => v[i]) });
  return caseOf(
    `vertices of ${name}, ${segments}`,
    lists,
    none,
    { ...job, vertices },
    edit,
    EXACT + share * width,
  );
}

function loopCut(name: string, lists: unknown, choose: Choice, cuts: number): Case {
  const job = { op: "loopCut", cuts } as const;
  return caseOf(name, lists, choose, job, ([edge]) => ({ ...job, edge }));
}

function smooth(name: string, lists: unknown, choose = none, keepCorners = false): Case {
  const job = { op: "subdivide", keepCorners } as const;
  return caseOf(
    name,
    lists,
    choose,
    job,
    (sharpEdges, _, faces) => ({ ...job, faces, smooth: true, sharpEdges }),
  );
}

/** From the top of one prism to the bottom of another. */
function bridge(name: string, lower: number[][], upper: number[][], move = (p: Vec3) => p): Case {
  const lists = together(prism(lower), moved(moved(prism(upper), move), ([x, y, z]) => [x, y, z + 3]));
  const ends = [1, lower.length + 2];
  const edit = (_: Edge[], __: string[], f: string[]): Edit => ({
    op: "bridge",
    faces: ends.map((i) => f[i]),
  });
  return {
    ...caseOf(name, lists, none, { op: "bridge", ends }, edit),
    loosely: lower.length !== upper.length,
  };
}

function cases(): Case[] {
  const cylinder = shape("cylinder", { segments: 12 }), sphere = shape("sphere", { segments: 8, rings: 5 });
  const ring = shape("torus", { size: 4, segments: 8, rings: 6 }), cone = shape("cone", { segments: 5 });
  const hills = moved(grid(3, false) as Lists, ([x, y]) => [x, y, Math.sin(x + 2 * y) / 3]);
  const sheared = moved(cube as Lists, ([x, y, z]) => [x + 0.4 * z, 2 * y, z]);
  const frustum = moved(shape("cube"), ([x, y, z]) => [x * (1 - 0.3 * z), y * (1 - 0.3 * z), z]);
  const hook = ell.positions.slice(0, 6).map(([x, y]) => [x, y]);
  const loop: Choice = (mesh) => select.edgeLoop(mesh, one(mesh)[0]);
  return [
    ...[1, 4].flatMap((segments) => [
      bevel("one edge of a cube", cube, one, segments),
      bevel("two edges of a cube", cube, atCorner(2), segments),
      bevel("the top of a cube", cube, top, segments),
      bevel("the rim of a cylinder", cylinder, top, segments),
      bevel("the top of an L", ell, top, segments),
      bevel("the uprights of an L", ell, upright, segments),
      bevel("the top of a frustum", frustum, top, segments),
      bevel("the uprights of a prism", prism(polygon(5)), upright, segments),
      bevel("a loop of a torus", ring, loop, segments),
    ]),
    bevel("a cube", cube, all, 1),
    bevel("a corner of a cube", cube, atCorner(3), 1),
    bevel("a tetrahedron", tetrahedron, all, 1),
    bevel("an octahedron", octahedron, all, 1),
    bevel("one edge of an octahedron", octahedron, one, 1),
    bevel("a sheared box", sheared, all, 1),
    bevel("an L", ell, all, 1),
    bevel("a cone", cone, all, 1),
    bevel("a sphere", sphere, all, 1),
    bevel("a cube", cube, all, 2),
    bevel("a cube", cube, all, 3, 0.1),
    bevel("a cube", cube, all, 6, 0.1),
    bevel("an octahedron", octahedron, all, 4, 0.15),
    bevel("a hexagonal prism", prism(polygon(6)), all, 3, 0.1),
    bevel("an L", ell, all, 4, 0.15),
    bevelVertices("a cube", cube, [0, 1, 7], 1),
    bevelVertices("an octahedron", octahedron, [0, 1, 2, 3, 4, 5], 1),
    bevelVertices("a sheet", grid(2, false), [0, 4], 1),
    bevelVertices("a cube", cube, [0], 3, 0.1),

    loopCut("a cube", cube, one, 1),
    loopCut("a cube, thrice", cube, upright, 3),
    loopCut("round a cylinder", cylinder, upright, 2),
    loopCut("up to a cylinder's caps", cylinder, top, 2),
    loopCut("a sheet", grid(4, false), one, 1),
    loopCut("hills", hills, one, 4),
    loopCut("round a torus", ring, (mesh) => [mesh.edgesOfFace(mesh.faces()[0])[0]], 1),
    loopCut("along a torus", ring, (mesh) => [mesh.edgesOfFace(mesh.faces()[0])[1]], 2),
    loopCut("a sphere", sphere, upright, 1),
    loopCut("an L", ell, upright, 5),
    loopCut("a frustum", frustum, top, 2),

    bridge("squares", polygon(4), polygon(4)),
    bridge("triangles", polygon(3), polygon(3, 2)),
    bridge("turned hexagons", polygon(6), polygon(6, 1, 2.4)),
    bridge("circles", polygon(24), polygon(24, 0.4, 1)),
    bridge("shifted", polygon(5), polygon(5), ([x, y, z]) => [x + 1.5, y, z]),
    bridge("tilted", polygon(8), polygon(8), ([x, y, z]) => [0.8 * x + 0.6 * z, y, 0.8 * z - 0.6 * x]),
    bridge("stretched", polygon(8), polygon(8), ([x, y, z]) => [2 * x, y / 2, z]),
    bridge("Ls", hook, hook),
    bridge("an L and a hexagon", hook, polygon(6), ([x, y, z]) => [x + 1, y + 1, z]),
    bridge("a square and a rectangle", polygon(4, 1, Math.PI / 4), [[2, 1], [-2, 1], [-2, -1], [2, -1]]),
    bridge("4 and 8 corners", polygon(4), polygon(8)),
    bridge("12 and 7 corners", polygon(12), polygon(7)),

    ...Object.entries({ cube, tetrahedron, octahedron, cylinder, sphere, ring, cone, hills, frustum })
      .map(([name, lists]) => smooth(name, lists)),
    smooth("a torus of triangles", torus(5, 4)),
    smooth("hills with their corners", hills, none, true),
    smooth("a cube with a sharp top", cube, top),
    smooth("a cube with one sharp edge", cube, one),
    smooth("a cube with a sharp corner", cube, atCorner(3)),
    smooth("hills with a crease", hills, loop),
  ];
}

function volumeOf(lists: Lists): number {
  return documentOf(lists).mesh.volume();
}

function differenceOf({ ours, slack, loosely }: Case, theirs: Lists): string | undefined {
  const counts = [ours, theirs].map(({ positions, faces }) =>
    `${positions.length} vertices, ${faces.length} faces`
  );
  if (counts[0] !== counts[1]) return counts.join(" against ");
  let worst = 0;
  const matches = ours.positions.map((position) => {
    const gaps = theirs.positions.map((other) => length(minus(position, other)));
    worst = Math.max(worst, Math.min(...gaps));
    return gaps.indexOf(Math.min(...gaps));
  });
  if (worst > slack) return `a vertex is ${worst} away`;
  if (loosely) {
    const ratio = volumeOf(ours) / volumeOf(theirs);
    return Math.abs(ratio - 1) < 0.02 ? undefined : `the volumes are in the ratio ${ratio}`;
  }
  const keyOf = (face: number[]) => face.map((corner, i) => `${face.at(i - 1)}>${corner}`).sort().join();
  const known = new Set(theirs.faces.map(keyOf));
  const strange = ours.faces.filter((face) => !known.has(keyOf(face.map((i) => matches[i]))));
  return strange.length > 0 ? `${strange.length} faces differ` : undefined;
}

Deno.test("bevel, loop cut, bridge and Catmull-Clark agree with Blender", { ignore: !blender }, async () => {
  const folder = await Deno.makeTempDir(), list = cases();
  try {
    const files = [`${folder}/cases.json`, `${folder}/results.json`];
    await Deno.writeTextFile(files[0], JSON.stringify(list.map(({ job }) => job)));
    const script = fileURLToPath(new URL("blender_reference.py", import.meta.url));
    const args = ["-b", "--factory-startup", "--python-exit-code", "1", "-P", script, "--", ...files];
    const { success, stderr } = await new Deno.Command(blender!, { args }).output();
    assert.ok(success, new TextDecoder().decode(stderr));
    const results: Lists[] = JSON.parse(await Deno.readTextFile(files[1]));
    const differences = list.flatMap((each, i) => {
      const difference = differenceOf(each, results[i]);
      return difference ? [`${each.name}: ${difference}`] : [];
    });
    assert.deepEqual(differences, []);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});
