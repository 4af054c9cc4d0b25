import assert from "node:assert/strict";
import { type BufferAttribute, Ray, Triangle, Vector2, Vector3 } from "three";
import { everything, NOTHING } from "../../client/editor/elements.ts";
import { CHUNK_FACES } from "../../client/editor/viewport/chunk_tree.ts";
import { OWN_LAYER } from "../../client/editor/viewport/marks.ts";
import { pickBox, pickElement } from "../../client/editor/viewport/picking.ts";
import { Surface } from "../../client/editor/viewport/surface.ts";
import { HOME_POSE, View } from "../../client/editor/viewport/view.ts";
import type { Edit, PolygonLists, Vec3 } from "../../core/mod.ts";
import { Random } from "../core/random.ts";
import { documentOf, grid } from "../core/shapes.ts";

function drawn(polygons: PolygonLists) {
  const { doc } = documentOf(polygons);
  const surface = new Surface(doc.mesh);
  surface.flush();
  doc.on("change", (change) => surface.apply(change));
  return { doc, mesh: doc.mesh, surface };
}

function chunksOf(surface: Surface) {
  return [...surface.tree.leaves()].map(({ chunk }) => chunk!);
}

/** Everything that would be drawn, in an order that does not depend on chunks or slots. */
function contents(surface: Surface) {
  surface.flush();
  return chunksOf(surface).flatMap((chunk) =>
    chunk.elements.map((element, slot) => {
      assert(element.slots.includes(slot));
      const corners = [0, 1, 2].map((corner) => 3 * slot + corner).map((at) => [
        chunk.cornerIds[at],
        chunk.corner(at, new Vector3()).distanceTo(
          new Vector3(...surface.mesh.position(chunk.cornerIds[at])),
        ) < 1e-4,
        chunk.array("tint")[4 * at + 3],
        ...(["facing", "sideMarks", "cornerMarks"] as const).map((name) =>
          chunk.array(name).slice(4 * at, 4 * at + 4)
        ),
      ]);
      return `${element.id} ${corners}`;
    })
  ).sort();
}

function down(x: number, y: number) {
  return new Ray(new Vector3(x, y, 100), new Vector3(0, 0, -1));
}

Deno.test("after any edits and undos the buffers are those of a fresh build", () => {
  const { doc, mesh, surface } = drawn(grid(26));
  assert(chunksOf(surface).length > 1);
  const random = new Random(7);
  const marked = {
    vertices: mesh.vertices().slice(0, 200),
    edges: mesh.edges().slice(0, 400),
    faces: mesh.faces().slice(0, 200),
  };
  surface.select(OWN_LAYER, marked);
  for (let step = 1; step <= 400; step++) {
    const edge = random.pick(mesh.edges()),
      vertex = random.pick(mesh.vertices()),
      [x, y, z] = mesh.position(vertex);
    const edit = random.pick<Edit>([
      { op: "splitEdge", edge },
      { op: "flipEdge", edge },
      { op: "collapseEdge", edge },
      { op: "removeFaces", faces: [random.pick(mesh.faces())] },
      { op: "moveVertex", vertex, to: [x, y, z + 1] },
      { op: "addVertex", position: [x, y, 9] },
      { op: "removeVertices", vertices: [vertex] },
    ]);
    if (doc.canEdit(edit)) doc.edit(edit);
    if (step % 7 === 0) doc.undo();
    if (step % 3 === 0) surface.flush();
    if (step % 100 > 0) continue;
    const fresh = new Surface(mesh);
    fresh.select(OWN_LAYER, marked);
    assert.deepEqual(contents(surface), contents(fresh));
  }
});

Deno.test("one edit uploads a few triangles, in a large mesh too", () => {
  const { doc, mesh, surface } = drawn(grid(70));
  const positions = () =>
    chunksOf(surface).map((chunk) => chunk.geometry.getAttribute("position") as BufferAttribute);
  for (const attribute of positions()) attribute.clearUpdateRanges();
  doc.edit({ op: "splitEdge", edge: mesh.edges()[7000] });
  surface.flush();
  const uploaded = positions().flatMap(({ updateRanges }) => updateRanges).reduce(
    (sum, { count }) => sum + count / 9,
    0,
  );
  assert(uploaded >= 4 && uploaded < 40, `${uploaded} of ${mesh.faceCount} triangles`);
});

Deno.test("a chunk that edits fill up is shared out, and still picked right", () => {
  const { doc, mesh, surface } = drawn(grid(16));
  const pieces = grid(8);
  for (let copy = 1; copy <= 40; copy++) {
    doc.import({ ...pieces, positions: pieces.positions.map(([x, y, z]): Vec3 => [x + 20 * copy, y, z]) });
    surface.flush();
  }
  assert(chunksOf(surface).every(({ elements }) => elements.length < 4 * CHUNK_FACES));
  assert.deepEqual(contents(surface), contents(new Surface(mesh)));
  assert(Math.abs(mesh.centroid(surface.raycast(down(403.2, 3.7))!.face)[0] - 403.2) < 1);
});

Deno.test("a concave face with a hole is drawn with its own area, and without its diagonals", () => {
  const outline = [[0, 0], [3, 0], [6, 0], [6, 2], [3, 2], [3, 6], [0, 6]],
    hole = [[1, 1], [1, 2], [2, 2], [2, 1]];
  const { mesh, surface } = drawn({
    positions: [...outline, ...hole].map(([x, y]): Vec3 => [x, y, 0]),
    faces: [{ outline: [0, 1, 2, 3, 4, 5, 6], holes: [[7, 8, 9, 10]] }],
  });
  const [chunk] = chunksOf(surface);
  let area = 0, edges = 0;
  chunk.sides.forEach((sides, slot) => {
    area += new Triangle(...[0, 1, 2].map((corner) => chunk.corner(3 * slot + corner, new Vector3())))
      .getArea();
    edges += sides.toString(2).replaceAll("0", "").length;
    assert.equal(
      chunk.array("tint")[12 * slot + 3],
      sides | sides << 3,
      "every edge is marked as a boundary",
    );
  });
  assert.deepEqual([area, edges], [23, mesh.edgeCount]);
  assert.deepEqual([down(0.5, 4), down(1.5, 1.5), down(5, 5)].map((ray) => !!surface.raycast(ray)), [
    true,
    false,
    false,
  ]);
});

for (const [size, offset] of [[1, 0], [1e-4, 0], [1e5, 0], [0.01, 5e6]]) {
  Deno.test(`vertices, edges and faces are picked on a model of cell size ${size} at ${offset}`, () => {
    const model = grid(6);
    const { mesh, surface } = drawn({
      ...model,
      positions: model.positions.map((point) => point.map((part) => part * size + offset) as Vec3),
    });
    for (const orthographic of [false, true]) {
      const start = new View({ ...HOME_POSE, pitch: 1.4, orthographic }, 900, 700);
      const view = new View(start.framing(mesh.bounds()!), 900, 700);
      for (const vertex of mesh.vertices()) {
        assert.deepEqual(
          pickElement(surface, view, "vertex", view.project(mesh.position(vertex))!).vertices,
          [vertex],
        );
      }
      for (const edge of mesh.edges()) {
        const [picked] = pickElement(surface, view, "edge", view.project(mesh.pointOnEdge(edge, 0.5))!).edges;
        assert.deepEqual(picked.toSorted(), edge.toSorted());
      }
      for (const face of mesh.faces()) {
        assert.deepEqual(pickElement(surface, view, "face", view.project(mesh.centroid(face))!).faces, [
          face,
        ]);
      }
      assert.deepEqual(pickElement(surface, view, "vertex", new Vector2(2, 2)), NOTHING);
    }
  });
}

Deno.test("a box selects what shows, or with X-ray all that it covers", () => {
  const square = (
    z: number,
    half: number,
  ): Vec3[] => [[-half, -half, z], [half, -half, z], [half, half, z], [-half, half, z]];
  const { mesh, surface } = drawn({
    positions: [...square(1, 2), ...square(0, 1)],
    faces: [[0, 1, 2, 3], [4, 5, 6, 7]],
  });
  const view = new View({ ...HOME_POSE, distance: 20, yaw: 0, pitch: Math.PI / 2 }, 800, 800);
  const whole = [new Vector2(0, 0), new Vector2(800, 800)], left = [new Vector2(390, 0), new Vector2(0, 800)];
  assert.deepEqual(pickBox(surface, view, "face", whole, false).faces.map((face) => mesh.area(face)), [16]);
  assert.deepEqual(
    pickBox(surface, view, "face", whole, true).faces.sort(),
    everything(mesh, "face").faces.sort(),
  );
  assert.equal(pickBox(surface, view, "vertex", left, false).vertices.length, 2);
  assert.equal(pickBox(surface, view, "edge", left, true).edges.length, 2);
});
