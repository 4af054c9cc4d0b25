import assert from "node:assert/strict";
import { writeMesh } from "../../../core/mod.ts";
import { cube } from "../../core/repair/shapes.ts";
import { folderWith } from "./local_files.ts";

const FILES = {
  "cube.stl": await writeMesh(cube(), { format: "stl" }),
  "twice.obj": "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nf 1 2 3\n",
  "points.obj": "v 0 0 0\n",
  "bad.off": "OFF\n3 1 0\n0 0 0\n",
};

Deno.test("check prints a line of JSON for each file, and goes on after a bad one", async () => {
  using folder = folderWith(FILES);
  const { code, stdout } = await folder.run("check bad.off cube.stl twice.obj points.obj --json");
  const [bad, solid, sheet, points] = stdout.trim().split("\n").map((line) => JSON.parse(line));
  assert.deepEqual([code, bad.ok, bad.error.code, bad.error.line], [1, false, "malformed", 3]);
  assert.deepEqual([solid.ok, solid.vertices, solid.edges, solid.closed, solid.area, solid.volume], [
    true,
    8,
    18,
    true,
    6,
    1,
  ]);
  assert.deepEqual([sheet.ok, sheet.boundaryEdges, sheet.volume, sheet.report.duplicateFaces], [
    true,
    3,
    null,
    1,
  ]);
  assert.deepEqual([points.ok, points.problems], [false, ["The file has no faces."]]);
});

Deno.test("a file that needs repair, or is open, fails only when asked", async () => {
  using folder = folderWith(FILES);
  const plain = await folder.run("check twice.obj");
  assert.equal(plain.code, 0);
  assert.match(plain.stdout, /^twice.obj: ok\n.*3 boundary edges.*Dropped 1 duplicate face/s);
  assert.equal((await folder.run("check twice.obj --strict")).code, 1);
  assert.equal((await folder.run("check twice.obj --closed")).code, 1);
  assert.equal((await folder.run("check cube.stl --closed --strict")).code, 0);
  assert.equal((await folder.run("check gone.stl")).code, 5);
});

Deno.test("check --printable fails on open, inside-out and crossing parts, and says where", async () => {
  const tetrahedron = (shift: number, faces: string[]) =>
    [[0, 0, 0], [2, 0, 0], [0, 2, 0], [0, 0, 2]].map((point) =>
      `v ${point.map((x) => x + shift).join(" ")}\n`
    )
      .join("") + faces.map((face) => `f ${face}\n`).join("");
  const outward = ["-4 -2 -3", "-4 -3 -1", "-4 -1 -2", "-3 -2 -1"];
  using folder = folderWith({
    "solid.obj": tetrahedron(0, outward),
    "open.obj": tetrahedron(0, outward.slice(1)),
    "inverted.obj": tetrahedron(0, outward.map((face) => face.split(" ").reverse().join(" "))),
    "crossing.obj": tetrahedron(0, outward) + tetrahedron(0.3, outward),
  });
  assert.equal((await folder.run("check solid.obj --printable")).code, 0);
  const problems = {
    "open.obj": /3 edges are open, one at \(/,
    "inverted.obj": /1 part is inside out, at \(/,
    "crossing.obj": /4 faces pass through others, one at \(/,
  };
  for (const [name, problem] of Object.entries(problems)) {
    assert.equal((await folder.run(`check ${name}`)).code, 0, name);
    const { code, stdout } = await folder.run(`check ${name} --printable`);
    assert.equal(code, 1, name);
    assert.match(stdout, problem);
  }
});
