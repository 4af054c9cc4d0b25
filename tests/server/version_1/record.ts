/**
 * Records the room of format version 1 that every later release must open:
 * `deno run -A tests/server/version_1/record.ts`. Once that version is released, never run it again.
 */
import { gzipSync } from "node:zlib";
import { backUp } from "../../../server/storage/sqlite/backup.ts";
import { Random } from "../../core/random.ts";
import { randomEdit } from "../../core/random_edits.ts";
import { decorated, torus } from "../../core/shapes.ts";
import { tempFolder } from "../folder.ts";
import { runServer } from "../running.ts";
import { until } from "../waiting.ts";

await using server = await runServer({ auth: true, compactEdits: 100, lineageEdits: 120 });
const random = new Random(1);
const peers = await Promise.all(["left", "right"].map(async (name) => {
  const { token } = await server.json("POST /api/tokens", { name, room: "old", role: "editor" });
  return await server.peer("old", { token }).synced();
}));
const [{ document, mesh }] = peers;
document.import(decorated(torus(8, 6)));
document.pins.add({ text: "A pin", author: "left", at: { position: mesh.centroid(mesh.faces()[0]) } });

const states: { seal: number; hash: string }[] = [];
for (let round = 0; round < 36; round++) {
  await server.agree("old", ...peers);
  if (round % 6 === 0) states.push({ seal: document.sealed.number, hash: mesh.hash() });
  for (const peer of peers) for (let i = 0; i < 5; i++) randomEdit(peer.document, random);
}
await until(async () => await server.metric("checkpoints_total") >= 3);
await server.agree("old", ...peers);
await server.json("POST /api/rooms/old/versions", { name: "Early", seal: states[1].seal });
for (const peer of peers) peer.provider.disconnect();

await server.restart();
const { hash, edits } = await server.json("GET /api/rooms/old");
const { history } = await server.json("GET /api/rooms/old/history?limit=3");
using folder = tempFolder();
backUp(server.data, `${folder.path}/backup.db`);
Deno.writeFileSync(
  new URL("meshloom.db.gz", import.meta.url),
  gzipSync(Deno.readFileSync(`${folder.path}/backup.db`)),
);
Deno.writeTextFileSync(
  new URL("expected.json", import.meta.url),
  `${JSON.stringify({ hash, edits, states, history }, null, 2)}\n`,
);
