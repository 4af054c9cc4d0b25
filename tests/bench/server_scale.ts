/** Import, join and export through the server at 1,000,000 faces beside 100,000, each in new processes. */
import assert from "node:assert/strict";
import { connect } from "../../client/mod.ts";
import { polygonsFromLists } from "../../core/mesh/polygons.ts";
import { writeMesh } from "../../core/mod.ts";
import { torus } from "../core/shapes.ts";
import { succeed } from "../process.ts";
import { figure, median, printRows, ratioRow, type Row } from "./harness.ts";
import { GIVEN_SIZE, megabytes, type Size, startMeshloom } from "./server_processes.ts";

const MEASURES = {
  importing: ["Import of an OBJ over HTTP, until saved", "ms"],
  joining: ["Join, until the mesh is editable", "ms"],
  exporting: ["Export as OBJ over HTTP", "ms"],
  serverMemory: ["The server's peak memory", "MB"],
  clientMemory: ["The joining process's peak memory", "MB"],
} as const;

type Figures = Record<keyof typeof MEASURES, number>;

async function timedFetch(url: string, init?: RequestInit) {
  const start = performance.now(), response = await fetch(url, init), body = await response.bytes();
  assert.ok(response.ok, response.ok ? "" : new TextDecoder().decode(body));
  return performance.now() - start;
}

async function joinOnce(url: string) {
  const start = performance.now(), room = await connect(url, "room"), joining = performance.now() - start;
  room.close();
  console.log(
    JSON.stringify({
      joining,
      clientMemory: megabytes(Deno.pid, "peak"),
      faces: room.document.mesh.faceCount,
    }),
  );
}

async function measure(faces: number, rounds: number): Promise<Figures[]> {
  const body = await writeMesh(polygonsFromLists(torus(faces / 200, 100)), { format: "obj" }), runs = [];
  for (let round = 0; round < rounds; round++) {
    await using server = await startMeshloom();
    const importing = await timedFetch(`${server.http}/api/rooms/room/import?format=obj`, {
      method: "POST",
      body,
    });
    const joined = JSON.parse(
      await succeed(Deno.execPath(), ["run", "-A", import.meta.url, "--join", server.url]),
    );
    assert.equal(joined.faces, faces);
    const exporting = await timedFetch(`${server.http}/api/rooms/room/export?format=obj`);
    runs.push({ ...joined, importing, exporting, serverMemory: megabytes(server.pid, "peak") });
  }
  return runs;
}

export async function serverScaleRows({ quick }: Size = {}): Promise<Row[]> {
  const [faces, rounds] = quick ? [10_000, 1] : [100_000, 3];
  const small = await measure(faces, rounds), large = await measure(10 * faces, rounds);
  return Object.entries(MEASURES).map(([key, [work, unit]]) => {
    const of = (runs: Figures[]) => median(runs.map((run) => run[key as keyof Figures]));
    return ratioRow(`${work}, at ${figure(10 * faces, "faces")}`, unit, of(large), [
      `at ${figure(faces, "")}`,
      of(small),
    ]);
  });
}

if (import.meta.main) {
  if (Deno.args[0] === "--join") await joinOnce(Deno.args[1]);
  else printRows(await serverScaleRows(GIVEN_SIZE));
}
