/** Small files that would expand without bound are refused by a process with little memory. */
import assert from "node:assert/strict";
import { deflateRawSync, gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { projectPath, succeed } from "../../process.ts";
import { cubeMesh, dracoCube, glbOf, meshoptCube, modelPart, packageOf } from "./packages.ts";
import { encode, patched } from "./sample_files.ts";

const MEBIBYTE = 2 ** 20;
/** The heap's cap does not cover buffers, so the peak of the whole process is checked too. */
const READER = `
  import { readMesh } from ${JSON.stringify(new URL("../../../core/formats/public.ts", import.meta.url))};
  const errors = [];
  for (const path of Deno.args) {
    errors.push(await readMesh(Deno.readFileSync(path)).then(() => "opened", (error) => error.message));
  }
  const status = Deno.build.os === "linux" && Deno.readTextFileSync("/proc/self/status");
  const peak = status ? 1024 * /VmHWM:\\s*(\\d+)/.exec(status)[1] : Deno.memoryUsage().rss;
  console.log(JSON.stringify({ errors, peak }));`;

/** A ZIP whose one file is the given Deflate data, and claims to have `size` bytes. */
function zipClaiming(deflated: Uint8Array, size: number) {
  const zip = zipSync({ "a.obj": deflated }, { level: 0 }), directory = zip.length - 22 - 46 - "a.obj".length;
  return patched(zip, (view) => {
    view.setUint16(directory + 10, 8, true);
    view.setUint32(directory + 24, size, true);
  });
}

/** Objects that each hold the one before ten times. */
function multiplied(levels: number, content: string) {
  const objects = Array.from(
    { length: levels },
    (_, i) =>
      `<object id="${i + 2}"><components>${
        `<component objectid="${i + 1}"/>`.repeat(10)
      }</components></object>`,
  );
  return packageOf(
    modelPart(`<object id="1">${content}</object>${objects.join("")}`, `<item objectid="${levels + 1}"/>`),
  );
}

Deno.test("oversized archives, 3MF and glTF are refused under a memory cap", async () => {
  const zeros = new Uint8Array(16 * MEBIBYTE);
  const instances = {
    nodes: [{ mesh: 0, extensions: { EXT_mesh_gpu_instancing: { attributes: { SCALE: 0 } } } }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    accessors: [{ type: "VEC3", componentType: 5126, count: 300_000 }],
  };
  const manyFaces = cubeMesh().replace(/<triangle .*?>/, (triangle) => triangle.repeat(200));
  const hugeCount = [0x80, 0x80, 0x80, 0x40];
  const files: [Uint8Array, RegExp][] = [
    [Uint8Array.from(Array(100).fill([...gzipSync(zeros)]).flat()), /unpacks to over 256 MiB/],
    [zipClaiming(deflateRawSync(zeros), 4e9), /unpacks to over 256 MiB/],
    [zipClaiming(deflateRawSync(zeros), 100), /damaged/],
    [
      zipSync(Object.fromEntries(Array.from({ length: 10_001 }, (_, i) => [i, encode("")])), { level: 0 }),
      /10,000 files/,
    ],
    [multiplied(12, ""), /over 200,000 instances/],
    [multiplied(4, manyFaces), /2,110,000 faces/],
    [packageOf(encode(`<model>${"<a>".repeat(1000)}`)), /nest over 64/],
    [packageOf(encode(`<model a="${"x".repeat(5 * MEBIBYTE)}"/>`)), /over 4 MiB/],
    [await meshoptCube(undefined, { count: 1e8 }), /unpacks to over 256 MiB/],
    [
      await dracoCube({ change: (bytes) => Uint8Array.from([...bytes].toSpliced(13, 1, ...hugeCount)) }),
      /134,217,728 faces/,
    ],
    [glbOf(instances, new Uint8Array()), /30,000,000,000 faces/],
  ];
  const folder = await Deno.makeTempDir();
  try {
    const paths = files.map((_, i) => `${folder}/${i}`);
    files.forEach(([bytes], i) => Deno.writeFileSync(paths[i], bytes));
    const flags = ["-A", "--v8-flags=--max-old-space-size=200", "--config", projectPath("deno.json")];
    const output = await succeed(Deno.execPath(), ["run", ...flags, "-", ...paths], {
      input: encode(READER),
    });
    const { errors, peak } = JSON.parse(output);
    files.forEach(([, message], i) => assert.match(errors[i], message));
    assert.ok(peak < 512 * MEBIBYTE, `${peak / MEBIBYTE} MiB`);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});
