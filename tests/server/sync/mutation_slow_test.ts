import assert from "node:assert/strict";
import * as Y from "yjs";
import { presenceMessage, syncMessage } from "../../../server/sync/messages.ts";
import { Random } from "../../core/random.ts";
import { gridObj, sculptor } from "../modelling.ts";
import { BareSocket, offlineCopy } from "../peers.ts";
import { runServer } from "../running.ts";

const ROOMS = 50;
const AUTHORS_PER_ROOM = 5;
const MUTATIONS_AN_AUTHOR = 40;

function mutate(original: Uint8Array, random: Random): Uint8Array {
  const bytes = [...original];
  for (let changes = 1 + random.below(3) * random.below(2); changes > 0; changes--) {
    // Half fall near the end, where an edit's operation is.
    const at = random.below(2)
      ? random.below(bytes.length)
      : Math.max(0, bytes.length - 1 - random.below(24));
    const kind = random.below(10);
    if (kind < 4) bytes[at] ^= 1 << random.below(8);
    else if (kind < 6) bytes[at] = [0, 1, 127, 128, 255, random.below(256)][random.below(6)];
    else if (kind === 6) bytes.splice(at, 1 + random.below(4));
    else if (kind === 7) {
      bytes.splice(at, 0, ...Array(1 + random.below(9)).fill(random.below(2) ? 255 : random.below(256)));
    } else if (kind === 8) bytes.splice(at, 0, ...bytes.slice(random.below(bytes.length)).slice(0, 30));
    else bytes.length = at;
  }
  return Uint8Array.from(bytes);
}

Deno.test("10,000 mutations of real messages crash, hang and corrupt nothing", async () => {
  await using server = await runServer({ logLevel: "error", compactEdits: 8, lineageEdits: 4 });
  const outcomes = new Map<number | undefined, number>();
  let accepted = 0;
  const hashes = await Promise.all(Array.from({ length: ROOMS }, async (_, room) => {
    const random = new Random(room);
    await server.json(`POST /api/rooms/r${room}/import`, gridObj(2));
    using honest = await server.peer(`r${room}`).synced();
    const known = () => Y.encodeStateVector(honest.document.ydoc);
    let socket: BareSocket | undefined;
    for (let round = 0; round < AUTHORS_PER_ROOM; round++) {
      const { document, ydoc, updates } = offlineCopy(honest.document, 1000 + round * 1_000_003);
      const sculpt = sculptor(document, round);
      sculpt();
      sculpt();
      const json = new TextEncoder().encode('{"name":"left","selection":[1,2]}');
      const samples = [
        ["update", updates[0]],
        ["update", updates[0]],
        ["update", Y.mergeUpdates(updates)],
        ["step2", Y.encodeStateAsUpdate(ydoc)],
        ["step1", Y.encodeStateVector(ydoc)],
        ["presence", presenceMessage([{ id: ydoc.clientID, clock: 1, json }])],
      ] as const;
      for (let i = 0; i < MUTATIONS_AN_AUTHOR; i++) {
        if (!socket) {
          assert.equal(await (socket = new BareSocket(server.url, `r${room}`)).sync(known()), undefined);
        }
        const [kind, sample] = samples[random.below(samples.length)];
        // Most keep their envelope whole, or they would never reach the decoder.
        const message = kind === "presence"
          ? mutate(sample, random)
          : random.below(5) === 0
          ? mutate(syncMessage(kind, sample), random)
          : syncMessage(kind, mutate(sample, random));
        await socket.send(message);
        let closing = await socket.sync(known());
        // A mutated step 1 gets an answer of its own, which would be taken for that of the next.
        if (!closing && message[0] === 0 && message[1] === 0) {
          socket[Symbol.dispose]();
          await socket.closed;
          socket = closing = undefined;
        }
        outcomes.set(closing?.code, (outcomes.get(closing?.code) ?? 0) + 1);
        if (closing) socket = undefined;
      }
      honest.document.edit({ op: "addVertex", position: [round, 0, 0] });
      await honest.saved();
    }
    socket?.[Symbol.dispose]();
    await socket?.closed;
    await server.agree(`r${room}`, honest);
    assert.deepEqual(honest.closings, []);
    accepted += honest.document.sealed.edits - 1 - AUTHORS_PER_ROOM;
    return honest.mesh.hash();
  }));
  assert.equal([...outcomes.values()].reduce((sum, count) => sum + count), 10_000);
  // The server's own count, since Deno loses a close frame that meets an incoming message.
  const refusals = ["invalid-request", "diverged", "needs-newer-version", "given-up"];
  const counts = await Promise.all(refusals.map((code) => server.metric(`refusals_total{code="${code}"}`)));
  assert(
    counts.reduce((sum, count) => sum + count) >= 10_000 - outcomes.get(undefined)!,
    "a socket closed unrefused",
  );
  assert(outcomes.get(4400)! > 1000 && outcomes.get(undefined)! > 500);

  assert(accepted > 100, `only ${accepted} mutated edits reached a mesh`);

  await server.restart();
  for (const [room, hash] of hashes.entries()) {
    using late = await server.peer(`r${room}`).synced();
    assert.equal(late.mesh.hash(), hash);
  }
});
