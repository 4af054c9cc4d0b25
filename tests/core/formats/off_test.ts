import assert from "node:assert/strict";
import { assertMesh } from "../repair/figures.ts";
import { assertRefused, read } from "./sample_files.ts";

const BODY = "0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n";

Deno.test("the counts may share the first line, and the keyword or the edge count may be missing", async () => {
  for (
    const header of ["OFF\n3 1 3", "OFF 3 1 0", "OFF3 1 0", "off\n# note\n\n3 1", "3 1 0", "nOFF 3\n3 1 0"]
  ) {
    assertMesh((await read(`${header}\n${BODY}`, { name: "a.OFF" })).polygons, { vertices: 3, area: 0.5 });
  }
});

Deno.test("normals, colours and UVs are told apart, and lines are named", async () => {
  const vertices = ["0 0 0", "1 0 0", "0 1 0"].map((position, i) =>
    `${position} 0 0 1 255 0 51 255 ${i} 0.5\n`
  ).join("");
  const { polygons, warnings } = await read(`STCNOFF\n3 2 0\n${vertices}3 0 1 2 0.5 0.25 1\n2 0 1\nextra\n`);
  assert.deepEqual([...polygons.vertexColors!.subarray(0, 3)], [1, 0, 0.2]);
  assert.deepEqual([[...polygons.faceColors!], [...polygons.uvs!]], [[0.5, 0.25, 1], [
    0,
    0.5,
    1,
    0.5,
    2,
    0.5,
  ]]);
  assert.match(warnings.join(), /normals.*1 line or point.*from line 8/);
});

Deno.test("a bad OFF is refused with its line", async () => {
  await assertRefused(`OFF\n3 1000000000 0\n${BODY}`, {}, /1,000,000,000 faces/, {
    line: 2,
    code: "too-large",
  });
  await assertRefused(`OFF\n3 3 0\n${BODY}`, {}, /claims 3 faces, but the file ends after 1/, { line: 6 });
  await assertRefused(`OFF\n4 2 0\n${BODY}3 0 2 1\n`, {}, /claims 2 faces, but the file ends after 1/);
  await assertRefused(
    `OFF\n3 1 0\n${BODY.replace("3 0 1 2", "3 1 2 3")}`,
    {},
    /vertex 3, but the file has 3/,
    { line: 6 },
  );
  await assertRefused(`OFF\n3 1 0\n${BODY.replace("3 0 1 2", "999999999 0 1 2")}`, {}, /line ends/, {
    line: 6,
  });
  await assertRefused(`OFF\n3 1 0\n${BODY.replace("1 0 0", "1 inf 0")}`, {}, /not a finite number/, {
    line: 4,
  });
  await assertRefused(`4OFF\n3 1 0\n${BODY}`, {}, /not three-dimensional/, { code: "unsupported" });
  await assertRefused("OFF BINARY\n\0\0\0\x03", {}, /binary OFF/, { code: "unsupported" });
});
