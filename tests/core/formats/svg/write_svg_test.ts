import assert from "node:assert/strict";
import * as fc from "fast-check";
import { readMesh, writeMesh, type WriteOptions } from "../../../../core/formats/public.ts";
import { area, bounds, loopsOf, orientedLoops, type Shape } from "../../../../core/geometry/outline.ts";
import { move } from "../../../../core/geometry/outline_edits.ts";
import { frameOf, toSpace } from "../../../../core/geometry/plane.ts";
import { sameShape } from "../../../../core/geometry/same_shape.ts";
import { add, length, scale, type Vec3 } from "../../../../core/geometry/vector.ts";
import { type Polygons, polygonsFromLists } from "../../../../core/mesh/polygons.ts";
import { MeshDocument } from "../../../../core/mod.ts";
import { corpus, readCorpus } from "../../../corpus.ts";
import { assertNear, between, ELL, PLATE, rectangle, regular, star } from "../../geometry/sample_shapes.ts";
import { assertRefused, PLATES, read } from "./drawings.ts";

const FLOOR = frameOf({ point: [0, 0, 0], normal: [0, 0, 1] });
const TILTED = frameOf({ point: [3, -4, 5], normal: [1, 2, 3] }, [1, 1, 0]);
const level = (z: number, up = 1) => ({ point: [0, 0, z], normal: [0, 0, up] } as const);
const faceOf = (shape: Shape, frame = FLOOR) =>
  orientedLoops(shape).map((loop) => loop.map((point) => toSpace(frame, point)));

/** The top first, then the bottom and the walls. */
function prism(shape: Shape, height: number, frame = FLOOR): Vec3[][][] {
  const base = faceOf(shape, frame), raise = (point: Vec3) => add(point, scale(frame.normal, height));
  const walls = base.flatMap((loop) =>
    loop.map((a, i) => {
      const b = loop[(i + 1) % loop.length];
      return [[a, b, raise(b), raise(a)]];
    })
  );
  return [base.map((loop) => loop.map(raise)), base.map((loop) => loop.toReversed()), ...walls];
}

function polygonsOf(faces: Vec3[][][]) {
  const positions: Vec3[] = [];
  const indexed = faces.map((loops) => loops.map((loop) => loop.map((point) => positions.push(point) - 1)));
  return polygonsFromLists({ positions, faces: indexed.map(([outline, ...holes]) => ({ outline, holes })) });
}

/** Writes a drawing and reads it again. */
async function draw(source: Vec3[][][] | Polygons, options: WriteOptions = {}) {
  const warnings: string[] = [];
  const bytes = await writeMesh(Array.isArray(source) ? polygonsOf(source) : source, {
    format: "svg",
    onWarning: (w) => warnings.push(w),
    ...options,
  });
  const back = await read(bytes);
  return { ...back, text: new TextDecoder().decode(bytes), warnings: [...warnings, ...back.warnings] };
}

Deno.test("a face is written as cut lines in true millimetres, holes first", async () => {
  assert.equal(
    (await draw([faceOf(PLATE)])).text,
    `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="12mm" height="12mm" viewBox="0 0 12 12">
  <path fill="none" fill-rule="evenodd" stroke="#ff0000" stroke-width="0.1" d="M3 7L5 7L5 9L3 9ZM11 1L1 1L1 11L11 11Z"/>
</svg>
`,
  );
});

Deno.test("an imported plate exports to a drawing that imports with the same area", async () => {
  const first = await read(PLATES.plain), second = await draw(first.polygons);
  assertNear(second.area, first.area, 1e-4);
  assert.deepEqual([second.holes, second.box, second.warnings], [[1], first.box, []]);
});

Deno.test("of a document's mesh, only the chosen faces are written", async () => {
  const doc = new MeshDocument();
  doc.import((await readMesh(await writeMesh(polygonsOf(prism(PLATE, 3)), { format: "stl" }))).polygons);
  const faces = [...doc.mesh.faces()].filter((face) => doc.mesh.normal(face)[2] > 0.99);
  const top = await read(await writeMesh(doc.mesh, { format: "svg", faces, onWarning: assert.fail }));
  assert.deepEqual([top.area, top.holes], [96, [1]]);
});

Deno.test("a face in any plane keeps its shape and hand, whole or in triangles", async () => {
  const normals = fc.tuple(between(-1, 1), between(-1, 1), between(-1, 1)).filter((n) => length(n) > 0.1);
  await fc.assert(
    fc.property(star, normals, fc.boolean(), async (outline, normal, triangulate) => {
      const shape = { outline, holes: [rectangle(-0.1, -0.2, 0.3, 0.1)] };
      const { regions } = await draw([faceOf(shape, frameOf({ point: [50, 60, 70], normal }))], {
        triangulate,
      });
      assert.equal(regions.length, 1);
      assert.ok(sameShape(shape, regions[0], { tolerance: 1e-4 }));
    }),
    { seed: 6, numRuns: 60 },
  );
});

Deno.test("the triangles of a tilted plate that went through STL are one part", async () => {
  const shape = {
    outline: rectangle(0, 0, 100, 50),
    holes: [regular(200, 10, [30, 25]), regular(64, 2, [80, 10])],
  };
  const { polygons } = await readMesh(
    await writeMesh(polygonsOf([faceOf(shape, TILTED)]), { format: "stl" }),
  );
  const { holes, area: size, box } = await draw(polygons);
  assert.deepEqual(holes, [2]);
  assertNear([size, box], [area(shape), [-50, -25, 50, 25]], 0.01);
});

Deno.test("the sides of a solid lie side by side without touching, and wrap into rows", async () => {
  const { regions, warnings, area: size, box } = await draw(prism(rectangle(0, 0, 250, 100), 40, TILTED));
  assert.equal(regions.length, 6);
  assertNear(size, 2 * (250 * 100 + 250 * 40 + 100 * 40), 0.05);
  assert.ok(box[2] - box[0] <= 600);
  const boxes = regions.map(bounds);
  for (const a of boxes) {
    for (const b of boxes.filter((other) => other !== a)) {
      assert.ok([0, 1].some((axis) => a.min[axis] > b.max[axis] + 1.99 || b.min[axis] > a.max[axis] + 1.99));
    }
  }
  assert.match(warnings.join(), /6 parts in all/);
});

Deno.test("a gentle curve is not taken for a plane", async () => {
  const ring = regular(8000, 1000);
  const walls = prism(ring, 5).slice(2, 202);
  assertNear((await draw(walls)).area, 200 * 5 * 2000 * Math.sin(Math.PI / 8000), 1e-3);
});

Deno.test("the kerf grows a part and shrinks its holes by half of itself on each side", async () => {
  const [region] = (await draw([faceOf(PLATE)], { kerf: 0.2 })).regions;
  assertNear(loopsOf(region).map(area), [10.2 ** 2, 1.8 ** 2]);
  const closed = await draw([faceOf(PLATE)], { kerf: 2.5 });
  assert.deepEqual(closed.holes, [0]);
  assert.match(closed.warnings.join(), /narrower than the kerf/);
  assert.equal((await draw([faceOf(ELL), faceOf(move(ELL, [9, 0]))], { kerf: 5 })).regions.length, 2);
});

Deno.test("faces that are not flat are left out by name", async () => {
  const saddle: Vec3[][] = [[[20, 0, 0], [30, 0, 1], [30, 10, 0], [20, 10, 1]]];
  const { area, warnings } = await draw([faceOf(PLATE), saddle]);
  assert.deepEqual([area, warnings], [96, ["Not written, for not being flat: 1 face."]]);
  await assertRefused(draw([saddle]), "empty", /None of the faces is flat/);
});

Deno.test("a plate's section is its outline at any height, top and bottom included", async () => {
  const shape = { ...PLATE, holes: [move(ELL, [1, 1])] };
  for (const triangulate of [false, true]) {
    for (const z of [0, 1.234, 3, 3 + 1e-9]) {
      const { regions, warnings } = await draw(prism(shape, 3), { section: level(z), triangulate });
      assert.deepEqual([regions.length, warnings], [1, []]);
      assertNear(sameShape(shape, regions[0]), [1, 0, 0, 1, -5, -5], 1e-6);
    }
  }
  const [below] = (await draw(prism(shape, 3), { section: level(1, -1) })).regions;
  assert.ok(!sameShape(shape, below) && sameShape(shape, below, { mirror: true }));
});

Deno.test("a section across faces with holes keeps its pieces in place", async () => {
  const { regions } = await draw(prism(PLATE, 3), { section: { point: [0, 3, 0], normal: [0, -1, 0] } });
  assertNear(regions.map((region) => Object.values(bounds(region))), [[[-1, -1.5], [5, 1.5]], [[-5, -1.5], [
    -3,
    1.5,
  ]]]);
  const diagonal = await draw(prism(PLATE, 3), { section: { point: [0, 0, 0], normal: [1, -1, 0] } });
  assertNear(diagonal.area, 8 * Math.SQRT2 * 3, 1e-4);
});

Deno.test("a slanted section of a prism is larger by the secant of the slant", async () => {
  await fc.assert(
    fc.property(star, between(-1, 1), between(-1, 1), fc.boolean(), async (outline, x, y, triangulate) => {
      const { area: size } = await draw(prism(outline, 60), {
        section: { point: [0, 0, 30], normal: [x, y, 1] },
        triangulate,
      });
      assertNear(size, area(outline) * Math.hypot(x, y, 1), 1e-3);
    }),
    { seed: 6, numRuns: 60 },
  );
});

Deno.test("a section merges solids that overlap, takes one that is inside out, and takes a kerf", async () => {
  const section = level(1), block = prism(PLATE.outline, 3);
  assert.equal((await draw([...block, ...prism(rectangle(5, 5, 10, 10), 3)], { section })).area, 175);
  assert.equal((await draw(block.map(([loop]) => [loop.toReversed()]), { section })).area, 100);
  assert.equal((await draw(prism(PLATE, 3), { section, kerf: 1 })).area, 120);
});

Deno.test("a section of an open surface is an open line, with a warning", async () => {
  const warnings: string[] = [];
  const bytes = await writeMesh(polygonsOf(prism(PLATE.outline, 3).slice(2, 5)), {
    format: "svg",
    section: level(1),
    onWarning: (w) => warnings.push(w),
  });
  assert.match(new TextDecoder().decode(bytes), /stroke="#0000ff".* d="M1 11L11 11L11 1L1 1"/);
  assert.match(warnings.join(), /not closed.*1 open line/);
});

Deno.test("bad options and planes that miss are refused by name", async () => {
  const plate = prism(PLATE, 3);
  await assertRefused(draw(plate, { section: level(10) }), "empty", /cuts through nothing.*from -10 to -7/);
  await assertRefused(draw(plate, { section: level(1, 0) }), "unsupported", /normal must not be zero/);
  await assertRefused(draw(plate, { section: level(NaN) }), "unsupported", /three numbers/);
  for (const kerf of [-1, NaN, Infinity]) {
    await assertRefused(draw(plate, { kerf }), "unsupported", /kerf is the width/);
  }
  await assertRefused(draw([]), "empty", /no faces/);
  const confetti = Array.from({ length: 10_001 }, (_, i) => faceOf(rectangle(2 * i, 0, 1, 1)));
  await assertRefused(draw(confetti), "too-large", /over 10,000 flat parts/);
});

Deno.test("a model that is probably in metres gets a hint", async () => {
  assert.match((await draw([faceOf(rectangle(0, 0, 0.3, 0.4))])).warnings.join(), /only 0.5 mm across/);
});

Deno.test(
  "the sections of a real CAD part add up to its volume",
  { ignore: !corpus },
  async () => {
    const { polygons } = await readMesh(readCorpus("fandisk.obj"));
    const heights = polygons.positions.filter((_, i) => i % 3 === 2).sort();
    const step = (heights.at(-1)! - heights[0]) / 30;
    let volume = 0;
    for (let i = 0.5; i < 30; i++) {
      const { area, warnings } = await draw(polygons, { section: level(heights[0] + i * step) });
      assert.deepEqual(warnings, []);
      volume += area * step;
    }
    assertNear(volume, 20.243375, 0.2);
  },
);
