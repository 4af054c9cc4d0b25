/** Random modelling on meshes so small that nearly every edit meets one that its author has not seen. */
import assert from "node:assert/strict";
import type { Mesh, PolygonLists } from "../../../../core/mod.ts";
import { assertNear, euler } from "../../assertions.ts";
import { peer, replayed, Sealer, sync } from "../../network.ts";
import { Random } from "../../random.ts";
import { basicGenerators, type EditGenerator, randomEdit } from "../../random_edits.ts";
import { modellingGenerators, polygonGenerators } from "../../random_modelling.ts";
import { cube, decorated, frame, grid, octahedron } from "../../shapes.ts";

const SEEDS = Number(Deno.env.get("MESHLOOM_FUZZ_SEEDS") ?? 60);
const generators = { ...basicGenerators, ...modellingGenerators, ...polygonGenerators };
const only = (...names: string[]) => names.map((name) => generators[name]);

function clash(
  shapes: PolygonLists[],
  chosen: EditGenerator[],
  verify: (mesh: Mesh, shape: number) => void,
): void {
  for (let seed = 0; seed < SEEDS; seed++) {
    const random = new Random(seed), peers = [1, 2, 3].map((client) => peer(client)), sealer = new Sealer();
    peers[0].import(decorated(shapes[seed % shapes.length]));
    sync(...peers);
    const results = peers.flatMap((doc) => [1, 2, 3].flatMap(() => randomEdit(doc, random, chosen) ?? []));
    sync(...peers);
    if (seed % 2 === 0) sealer.sealInTurn(...peers);
    const fresh = replayed(peers[0]);
    try {
      assert.deepEqual(fresh.mesh.check(), []);
      for (const doc of peers) assert.equal(doc.mesh.hash(), fresh.mesh.hash());
      for (const { id, vertices, faces } of results) {
        assert.notEqual(fresh.outcome(id).code, "failed", fresh.outcome(id).reason);
        for (const made of [...vertices, ...faces]) {
          const { status, cause } = fresh.trace(made);
          assert.ok(status !== "gone" || cause, `nothing says what became of ${made}`);
        }
      }
      verify(fresh.mesh, seed % shapes.length);
    } catch (cause) {
      throw new Error(`Seed ${seed} fails.`, { cause });
    }
  }
}

Deno.test("every id that an author saw is live, stands for others or is gone for a reason", () => {
  clash([cube, octahedron, frame, grid(1), grid(2, false)], Object.values(generators), () => {});
});

Deno.test("a solid stays closed and keeps its genus", () => {
  const names = [
    "extrude",
    "inset",
    "subdivide",
    "triangulate",
    "replaceFaces",
    "dissolveVertex",
    "reverse",
    "smooth",
  ];
  clash([cube, octahedron], only(...names, "splitEdge", "splitEdge", "collapseEdge", "flipEdge"), (mesh) => {
    assert.deepEqual([mesh.isClosed(), euler(mesh)], [true, 2]);
  });
});

Deno.test("refining a flat sheet keeps its area and its outline", () => {
  const names = ["inset", "subdivide", "triangulate", "dissolveEdge", "splitEdge", "splitEdge", "splitFace"];
  clash([grid(1), grid(2, false), frame], only(...names), (mesh, shape) => {
    const area = mesh.faces().reduce((sum, face) => sum + mesh.area(face) * mesh.normal(face)[2], 0);
    const outline = mesh.boundaryEdges().reduce((sum, edge) => sum + mesh.edgeLength(edge), 0);
    assertNear([area, outline], [[1, 4], [4, 8], [15, 20]][shape], 1e-9);
  });
});

Deno.test("polygon modelling keeps a solid closed and its genus", () => {
  const names = [
    "loopCut",
    "bevelEdges",
    "bevelVertices",
    "knife",
    "poke",
    "catmullClark",
    "edgeSlide",
    "dissolveFlat",
  ];
  clash([cube, octahedron], only(...names, "trianglesToQuads", "splitEdge", "extrude"), (mesh) => {
    assert.deepEqual([mesh.isClosed(), euler(mesh)], [true, 2]);
  });
});
