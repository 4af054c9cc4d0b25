import assert from "node:assert/strict";
import { bindingOf } from "../../../core/document/internals.ts";
import { type Edit, EditError, type Mesh, MeshDocument } from "../../../core/mod.ts";
import { Network, peer, replayed, Sealer, sync } from "../network.ts";
import { Random } from "../random.ts";
import { randomEdge, randomEdit, randomFace, translation } from "../random_edits.ts";
import { cube, grid } from "../shapes.ts";

function cornersOf(mesh: Mesh, faces = mesh.faces()): [string, string][] {
  return faces.flatMap((face) => mesh.edgesOfFace(face).map(([vertex]): [string, string] => [face, vertex]));
}

/** Gives each vertex and corner its own x and y, so that the right value anywhere in the plane is known. */
function label(doc: MeshDocument): void {
  const { mesh } = doc;
  const corners = cornersOf(mesh);
  const xy = (vertex: string) => mesh.position(vertex).slice(0, 2);
  doc.edit([
    { op: "setAttributes", channel: "at", vertices: mesh.vertices(), values: mesh.vertices().map(xy) },
    { op: "setAttributes", channel: "at", corners, values: corners.map(([, vertex]) => xy(vertex)) },
    { op: "setAttributes", channel: "part", faces: mesh.faces(), value: "plate" },
    {
      op: "setAttributes",
      channel: "rim",
      edges: mesh.isClosed() ? mesh.edges() : mesh.boundaryEdges(),
      value: 1,
    },
  ]);
}

function assertLabelled({ mesh }: MeshDocument, rims = true): void {
  for (const corner of cornersOf(mesh)) {
    const [face, vertex] = corner;
    for (const value of [mesh.attribute("at", { vertex }), mesh.attribute("at", { corner })] as number[][]) {
      const [x, y] = mesh.position(vertex);
      assert.ok(value && Math.hypot(value[0] - x, value[1] - y) < 1e-9, `${value} at ${[x, y]}`);
    }
    assert.equal(mesh.attribute("part", { face }), "plate");
  }
  for (const edge of rims ? mesh.edges() : []) {
    assert.deepEqual(mesh.attribute("rim", { edge }), mesh.isBoundaryEdge(edge) ? [1] : undefined);
  }
}

const inner = (mesh: Mesh) => mesh.edges().find((edge) => !edge.some((end) => mesh.isBoundaryVertex(end)))!;
const IN_PLANE: Record<string, [triangles: boolean, edit: (mesh: Mesh) => Edit, rims?: boolean]> = {
  "a split of the rim": [true, (mesh) => ({ op: "splitEdge", edge: mesh.boundaryEdges()[0], t: 0.3 })],
  "a split inside": [false, (mesh) => ({ op: "splitEdge", edge: inner(mesh), t: 0.3 })],
  "a flip": [
    true,
    (mesh) => ({
      op: "flipEdge",
      edge: mesh.edges().find((edge) =>
        !mesh.isBoundaryEdge(edge) && mesh.edgeLength(edge) > 1.1 * mesh.edgeLength(mesh.boundaryEdges()[0])
      )!,
    }),
  ],
  "a collapse": [true, (mesh) => ({ op: "collapseEdge", edge: inner(mesh) })],
  "a collapse of the rim": [false, (mesh) => ({ op: "collapseEdge", edge: mesh.boundaryEdges()[1] })],
  "a dissolve": [false, (mesh) => ({ op: "dissolveEdge", edge: inner(mesh) })],
  "an inset": [false, (mesh) => ({ op: "inset", faces: [mesh.faces()[0]], distance: 0.05 })],
  "a subdivision": [false, (mesh) => ({ op: "subdivide", faces: mesh.faces().slice(0, 2) })],
  "a triangulation": [false, (mesh) => ({ op: "triangulate", faces: mesh.faces() })],
  "a reversal": [false, (mesh) => ({ op: "reverse", faces: mesh.faces() })],
  "a copy": [false, (mesh) => ({ op: "duplicate", faces: mesh.faces(), offset: [0, 0, 2] })],
  "a mirror": [
    false,
    (mesh) => ({ op: "mirror", faces: mesh.faces(), plane: { point: [0, 0, 1], normal: [0, 0, 1] } }),
  ],
  "an extrusion": [false, (mesh) => ({ op: "extrude", faces: mesh.faces(), distance: 1 }), false],
  "a thickening": [false, (mesh) => ({ op: "thicken", faces: mesh.faces(), thickness: 1 }), false],
};

for (const [name, [triangles, edit, rims]] of Object.entries(IN_PLANE)) {
  Deno.test(`channels ride through ${name}, its undo and its redo, in both versions`, () => {
    for (const preferVersion of [1, 2] as const) {
      const doc = peer(1, { preferVersion });
      doc.import(grid(3, triangles));
      label(doc);
      const before = doc.mesh.hash();
      doc.edit(edit(doc.mesh));
      assertLabelled(doc, rims);
      const after = doc.mesh.hash();
      doc.undo();
      assert.equal(doc.mesh.hash(), before);
      doc.redo();
      assert.equal(doc.mesh.hash(), after);
      assert.equal(replayed(doc).mesh.hash(), after);
    }
  });
}

Deno.test("setting a channel reaches what a peer made of its elements, in either order", () => {
  for (const [setter, cutter] of [[1, 2], [2, 1]].map((ids) => ids.map((id) => peer(id)))) {
    setter.import(grid(3, true));
    sync(setter, cutter);
    label(setter);
    cutter.edit({ op: "splitEdge", edge: cutter.mesh.boundaryEdges()[0], t: 0.25 });
    cutter.edit({ op: "splitEdge", edge: inner(cutter.mesh) });
    sync(setter, cutter);
    assertLabelled(setter);
    assert.equal(setter.mesh.hash(), cutter.mesh.hash());
  }
});

Deno.test("an undo takes back only its own value, after a rebase", () => {
  const [alice, bob] = [peer(1), peer(2)];
  const { vertices: [vertex] } = alice.import(cube);
  sync(alice, bob);
  alice.edit({ op: "setAttributes", channel: "weight", vertices: [vertex], value: 1 });
  bob.edit({ op: "setAttributes", channel: "weight", vertices: [vertex], value: 2 });
  bob.undo();
  sync(alice, bob);
  assert.deepEqual(bob.mesh.attribute("weight", { vertex }), [1]);
});

Deno.test("each interpolation does what it says", () => {
  const doc = new MeshDocument();
  doc.import(cube);
  const edge = doc.mesh.edges()[0];
  for (const channel of ["linear", "normalized", "nearest"] as const) {
    doc.edit({
      op: "setAttributes",
      channel,
      interpolation: channel,
      vertices: edge,
      values: [[4, 0], [0, 16]],
    });
  }
  const { vertices: [vertex] } = doc.edit({ op: "splitEdge", edge, t: 0.25 });
  assert.deepEqual(["linear", "normalized", "nearest"].map((name) => doc.mesh.attribute(name, { vertex })), [
    [3, 4],
    [0.6, 0.8],
    [4, 0],
  ]);
});

Deno.test("the built-in UVs and colours can be set, and bad values are refused", () => {
  const doc = new MeshDocument();
  const { faces: [face] } = doc.import(cube);
  const [vertex] = doc.mesh.verticesOfFace(face);
  const changed: string[] = [];
  doc.on("change", ({ vertices, faces }) => changed.push(...vertices.changed, ...faces.changed));
  doc.edit({ op: "setAttributes", channel: "uv", corners: [[face, vertex]], value: [0.5, 2] });
  doc.edit({ op: "setAttributes", channel: "color", vertices: [vertex], value: [1, 0, 0] });
  doc.edit({ op: "setAttributes", channel: "uv1", corners: [[face, vertex]], value: [1, 1] });
  doc.edit({ op: "setAttributes", channel: "alpha", vertices: [vertex], value: 0.5 });
  assert.deepEqual([doc.mesh.uv(face, vertex), doc.mesh.vertexColor(vertex)], [[0.5, 2], [1, 0, 0]]);
  assert.deepEqual(changed, [face, vertex, face, vertex]);
  for (
    const [bad, why] of [
      [{ channel: "uv", corners: [[face, vertex]], value: [1, 2, 3] }, /has 2 numbers/],
      [{ channel: "color", vertices: [vertex], value: [2, 0, 0] }, /from 0 to 1/],
      [{ channel: "x", vertices: [vertex], values: [1, 2] }, /2 values for 1/],
      [{ channel: "x", vertices: [vertex], value: [NaN] }, /finite/],
      [{ channel: "x", value: 1 }, /one of vertices/],
    ] as const
  ) assert.throws(() => doc.edit({ op: "setAttributes", ...bad }), why);
});

Deno.test("channels survive toPolygons, import, a repair, snapshots and checkpoints", () => {
  const doc = peer(1);
  doc.import(grid(3, false));
  assert.equal(bindingOf(doc).state.version, 1);
  assert.equal(doc.mesh.toPolygons().channels, undefined);
  label(doc);
  const copy = new MeshDocument();
  const polygons = doc.mesh.toPolygons();
  copy.import(polygons);
  assert.deepEqual(copy.mesh.toPolygons(), polygons);

  // Turn the first quad over, with its values, so that repair has to turn it back.
  polygons.corners.subarray(0, 4).reverse();
  for (const { domain, width, values } of polygons.channels!) {
    const order = domain === "corner" ? [3, 2, 1, 0] : domain === "edge" ? [2, 1, 0, 3] : [];
    values.set(order.flatMap((from) => [...values.subarray(from * width, (from + 1) * width)]));
  }
  assert.equal(copy.import(polygons, { replace: true }).warnings.length, 1);
  assertLabelled(copy);

  const snapshot = doc.snapshot();
  const hash = doc.mesh.hash();
  doc.edit({ op: "setAttributes", channel: "at", corners: cornersOf(doc.mesh), value: null });
  doc.edit({ op: "transform", vertices: doc.mesh.vertices(), matrix: translation([1, 0, 0]) });
  doc.restore(snapshot);
  const sealer = new Sealer();
  sealer.sealInTurn(doc);
  sealer.compact(0);
  sealer.compact(0);
  assert.equal(replayed(sealer.doc).mesh.hash(), hash);
});

Deno.test("the list form takes typed arrays, colours and UVs, and names what it leaves out", () => {
  const doc = new MeshDocument();
  const given = {
    positions: new Float32Array([0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0]),
    faces: new Uint16Array([0, 1, 2, 0, 2, 3]),
    vertexColors: [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]],
    uvs: new Float32Array([0, 0, 1, 0, 1, 1, 0, 1]),
    colors: [1],
  };
  const { vertices, faces, warnings } = doc.import(given);
  assert.deepEqual([doc.mesh.vertexColor(vertices[2]), doc.mesh.uv(faces[1], vertices[3])], [[0, 0, 1], [
    0,
    1,
  ]]);
  assert.match(warnings[0], /"colors"/);
  assert.throws(() => doc.import({ ...given, vertexColors: [[1, 0, 0]] }), /vertexColors has 3 numbers/);
  const channels = [
    { name: "w", domain: "face", interpolation: "linear", width: 1, values: Float64Array.of(1) } as const,
  ];
  assert.throws(() => doc.import({ ...given, channels }), /"w" has 1 numbers, but needs 2/);
});

Deno.test("peers that edit, undo and load checkpoints at random agree on every channel", () => {
  for (let seed = 0; seed < 5; seed++) {
    const random = new Random(seed);
    const network = new Network(random, 3, true);
    const { peers, sealer } = network;
    for (const doc of peers) doc.on("diverged", () => assert.fail("a peer diverged"));
    peers[0].import(seed % 2 ? cube : grid(3, seed % 4 === 0));
    label(peers[0]);
    network.deliverAll();
    for (let step = 0; step < 70; step++) {
      const doc = random.pick(peers);
      const roll = random.next();
      try {
        if (roll < 0.15) doc[roll < 0.1 ? "undo" : "redo"]();
        else if (roll > 0.35 || doc.mesh.faceCount === 0) randomEdit(doc, random);
        else {
          const faces = [randomFace(doc.mesh, random)];
          const edge = randomEdge(doc.mesh, random);
          const on = random.pick([{ faces }, { corners: cornersOf(doc.mesh, faces) }, { edges: [edge] }, {
            vertices: edge,
          }]);
          const value = random.pick([null, "text", random.next(), random.point()]);
          doc.edit({ op: "setAttributes", channel: random.pick(["at", "rim", "other"]), ...on, value });
        }
      } catch (error) {
        if (!(error instanceof EditError)) throw error;
      }
      for (let left = random.below(6); left > 0; left--) network.deliverOne();
      if (random.chance(0.1)) sealer!.compact(random.pick([0, 1000]));
    }
    network.deliverAll();
    const fresh = replayed(peers[0]);
    for (const doc of [...peers, sealer!.doc]) {
      assert.equal(doc.status, "ready");
      assert.equal(doc.mesh.hash(), fresh.mesh.hash(), `seed ${seed}`);
      assert.deepEqual(doc.mesh.toPolygons(), fresh.mesh.toPolygons());
    }
  }
});
