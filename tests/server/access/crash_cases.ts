/** A server is killed with an edit relayed and unsaved, on which another peer has built. */
import assert from "node:assert/strict";
import { connect } from "../../../client/mod.ts";
import { Caller } from "../caller.ts";
import { addVertex } from "../modelling.ts";
import { MAIN, spawn } from "../process.ts";
import { SECRET } from "../running.ts";
import { until } from "../waiting.ts";
import { credits, tokenOf } from "./identity_cases.ts";

/** `bringer` is the one who comes back first. */
export async function carryAfterCrash(storage: string[], bringer: "carrier" | "late" | "author") {
  const start = (port: number, ...flags: string[]) =>
    spawn([
      ...MAIN,
      "--auth",
      "--secret",
      SECRET,
      "--hold-ms",
      "300",
      "--port",
      `${port}`,
      ...storage,
      ...flags,
    ]);
  // After its first seal, this server makes no other while several authors edit.
  await using crashing = start(0, "--seal-ms", "600000");
  using server = new Caller(await crashing.url(), await tokenOf("Owner", "owner"));
  using rooms = new DisposableStack();
  const join = async (name: string) =>
    rooms.adopt(await connect(server.url, "a", { token: await tokenOf(name) }), (room) => room.close());
  const carrier = await join("Carrier");
  addVertex(carrier.document);
  await carrier.saved();

  const author = await join("Author");
  addVertex(author.document, 1);
  await until(() => carrier.document.mesh.vertexCount === 2);
  // It has the receipt from joining, and the carrier has it from the relay.
  const late = await join("Late");
  const stock = await server.peer("a", { token: await tokenOf("Stock") }).synced();
  for (const room of [author, carrier, late]) room.disconnect();
  stock.provider.disconnect();
  crashing.signal("SIGKILL");
  await crashing.ended;
  for (const { document } of [carrier, late, stock]) addVertex(document, 2);

  await using restarted = start(server.port);
  await restarted.url();
  assert.deepEqual(await credits(server), { Carrier: 1 });
  // A stock client has no receipt, so its edit waits, and it keeps trying.
  stock.provider.connect();
  await until(() => stock.closings.some(({ code, reason }) => code === 4503 && /Author/.test(reason)));
  assert.deepEqual(await credits(server), { Carrier: 1 });
  const statusFor = async (name: string) =>
    server.json("GET /api/rooms/a/status", undefined, await tokenOf(name));
  await until(async () => (await statusFor("Stock")).waitingFor === "Author");
  assert.deepEqual(await statusFor("Late"), {});
  const first = { carrier, late, author }[bringer];
  first.reconnect();
  await first.saved();
  await stock.saved();
  for (const room of [carrier, late, author]) room.reconnect();
  for (const room of [carrier, late, author]) await room.saved();
  await server.agree("a", stock);
  assert.deepEqual(await credits(server), { Carrier: 2, Author: 1, Late: 1, Stock: 1 });
  await until(() => author.document.mesh.hash() === stock.mesh.hash());
}
