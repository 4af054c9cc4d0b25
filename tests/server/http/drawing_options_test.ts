import assert from "node:assert/strict";
import { dxfOf, readDxf, square } from "../../core/formats/dxf/documents.ts";
import { runServer } from "../running.ts";

Deno.test("the options of drawings travel in the query", async () => {
  await using server = await runServer();
  const file = new TextEncoder().encode(dxfOf(
    "0 LWPOLYLINE 62 1 10 1 20 1 10 5 20 1 10 5 20 5 10 1 20 5 10 1 20 1.2" + square(2, 2, 1, "62 5") +
      square(4, 4, 0.1, "62 1") + square(0, 0, 9, "62 1 8 Frame"),
  ));
  await server.json(
    "POST /api/rooms/lid/import?dxfUnit=cm&gap=3&cutWidth=2&cutColors=red&excludeLayers=Frame",
    file,
  );
  const { area, box } = await readDxf(
    await (await server.request("GET /api/rooms/lid/export?format=dxf&inPlace=true")).bytes(),
  );
  assert.deepEqual([area, box], [1600, [10, 10, 50, 50]]);
  await server.json("POST /api/rooms/frame/import?layers=Frame", file);
  assert.deepEqual((await server.json("GET /api/rooms/frame")).bounds.max, [9, 9, 0]);
});
