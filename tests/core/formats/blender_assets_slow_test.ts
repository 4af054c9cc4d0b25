/** Assets go in, are edited by two peers, and come out. Blender and the Khronos validator judge the result. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { validateBytes } from "gltf-validator";
import { MemoryTextureStore, readMesh, writeMesh } from "../../../core/mod.ts";
import { corpus, corpusPath } from "../../corpus.ts";
import { succeed } from "../../process.ts";
import { findProgram } from "../../programs.ts";
import { assertNear } from "../assertions.ts";
import { peer, sync } from "../network.ts";

const blender = findProgram("blender");

interface Found {
  objects: {
    name: string;
    parent: string | null;
    origin: number[];
    materials: string[];
    corners: number[][];
  }[];
  images: string[];
}

function workshop() {
  const path = Deno.makeTempDirSync();
  const script = fileURLToPath(new URL("blender_scene.py", import.meta.url));
  const flags = ["--background", "--factory-startup", "--python-exit-code", "1", "--python", script, "--"];
  const run = (...words: string[]) =>
    succeed(blender!, [...flags, ...words], { cwd: path, env: { PWD: path } });
  return {
    path,
    run,
    async describe(...files: string[]): Promise<Found[]> {
      await run("describe", ...files);
      return JSON.parse(Deno.readTextFileSync(join(path, "found.json")));
    },
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
}

/** One peer imports the model and splits an edge while the other splits another. The second writes `stem`.glb and .obj. */
async function passThrough(path: string, stem: string) {
  const companion = (name: string) =>
    existsSync(join(dirname(path), name)) ? Deno.readFileSync(join(dirname(path), name)) : undefined;
  const textures = new MemoryTextureStore();
  const peers = [peer(1, { textures }), peer(2, { textures })];
  await peers[0].import((await readMesh(Deno.readFileSync(path), { companion })).polygons).texturesStored;
  sync(...peers);
  peers.forEach((doc, i) => doc.edit({ op: "splitEdge", edge: doc.mesh.edges().at(-i)! }));
  sync(...peers);
  const onCompanion = (name: string, bytes: Uint8Array) =>
    Deno.writeFileSync(join(dirname(stem), name), bytes);
  for (const name of [`${stem}.glb`, `${stem}.obj`]) {
    Deno.writeFileSync(name, await writeMesh(peers[1], { name, onCompanion }));
  }
  const { issues } = await validateBytes(Deno.readFileSync(`${stem}.glb`));
  assert.deepEqual(issues.messages.filter(({ severity }: { severity: number }) => severity === 0), []);
}

function assertSame(actual: Found, expected: Found, { isFlat = false } = {}) {
  const objects = expected.objects.filter(({ corners }) => !isFlat || corners.length > 0);
  const outline = (
    { name, parent, materials }: Found["objects"][number],
  ) => [name, isFlat || parent, materials];
  assert.deepEqual(actual.objects.map(outline), objects.map(outline));
  objects.forEach(({ name, origin, corners }, i) => {
    if (!isFlat) assertNear(actual.objects[i].origin, origin, 1e-4);
    const lost = corners.filter(([x, y, z, a, b, c]) =>
      !actual.objects[i].corners.some((other) =>
        Math.abs(other[0] - x) < 1e-4 && Math.abs(other[1] - y) < 1e-4 && Math.abs(other[2] - z) < 1e-4 &&
        other[3] * a + other[4] * b + other[5] * c > Math.cos(Math.PI / 180)
      )
    );
    assert.equal(
      lost.length,
      0,
      `${name}: ${lost.length} of ${corners.length} normals differ, such as ${lost[0]}`,
    );
  });
}

Deno.test("Blender finds its scene again, as GLB and as OBJ", { ignore: !blender }, async () => {
  using folder = workshop();
  await folder.run("make");
  for (const format of ["glb", "obj"]) {
    await passThrough(join(folder.path, `in.${format}`), join(folder.path, `from_${format}`));
  }
  const found = await folder.describe(
    "in.glb",
    "from_glb.glb",
    "from_glb.obj",
    "in.obj",
    "from_obj.glb",
    "from_obj.obj",
  );
  assert.deepEqual(found[0].objects.map(({ name, parent }) => `${parent}/${name}`), [
    "Lamp/Base",
    "Base/Bulb",
    "null/Lamp",
    "Lamp/Twin",
  ]);
  for (const [original, glb, obj] of [found.slice(0, 3), found.slice(3)]) {
    assertSame(glb, original);
    assertSame(obj, original, { isFlat: true });
    assert.equal(original.images.length, 2);
    assert.deepEqual([glb.images, obj.images], [original.images, original.images]);
  }
});

Deno.test("Blender finds the same in real assets", { ignore: !blender || !corpus }, async () => {
  using folder = workshop();
  const paths = ["assets/CesiumMilkTruck.glb", "assets/clearcoat/ClearCoatTest.gltf"].map(corpusPath);
  for (const [i, path] of paths.entries()) await passThrough(path, join(folder.path, `out${i}`));
  const found = await folder.describe(...paths.flatMap((path, i) => [path, `out${i}.glb`, `out${i}.obj`]));
  for (const [original, glb, obj] of [found.slice(0, 3), found.slice(3)]) {
    assertSame(glb, original);
    assert.deepEqual(glb.images, original.images);
    assertSame(obj, original, { isFlat: true });
    // MTL has no place for the textures of extensions.
    assert.ok(obj.images.length > 0 && obj.images.every((hash) => original.images.includes(hash)));
  }
});
