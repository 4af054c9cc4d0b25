import assert from "node:assert/strict";
import { runServer } from "../running.ts";

const VERTEX = { op: "addVertex", position: [0, 0, 0] };

/** The events of a stream, each as its fields. Comments are left out. */
async function* eventsOf(response: Response): AsyncGenerator<Record<string, string>> {
  assert.equal(response.headers.get("content-type"), "text/event-stream");
  let pending = "";
  for await (const text of response.body!.pipeThrough(new TextDecoderStream())) {
    const blocks = (pending + text).split("\n\n");
    pending = blocks.pop()!;
    for (const block of blocks.filter((block) => !block.startsWith(":"))) {
      yield Object.fromEntries(block.split("\n").map((line) => line.match(/^(\w+): (.*)$/)!.slice(1)));
    }
  }
}

Deno.test("the event stream", async (t) => {
  await using server = await runServer({ auth: true, roomConnections: 2 });
  const name = "Guest";
  const mint = async (role: string) =>
    (await server.json("POST /api/tokens", { name, room: "a", role })).token;
  const edit = () => server.json("POST /api/rooms/a/edits", VERTEX);
  await edit();
  const token = await mint("viewer");
  const open = (headers: Record<string, string> = {}, query = "") =>
    fetch(`${server.url}/api/rooms/a/events${query}`, {
      headers: { authorization: `Bearer ${token}`, ...headers },
    });

  await t.step("gives each new seal, and resumes after the last one seen", async () => {
    const events = eventsOf(await open());
    await edit();
    const { event, id, data } = (await events.next()).value;
    const { seal, authors: [{ name, ops }] } = JSON.parse(data);
    assert.deepEqual([event, id, seal, name, ops], ["seal", "2", 2, "Owner", { addVertex: 1 }]);
    await events.return(undefined);

    await edit();
    await edit();
    const resumed = eventsOf(await open({ "Last-Event-ID": "2" }, "?after=0"));
    assert.deepEqual([(await resumed.next()).value.id, (await resumed.next()).value.id], ["3", "4"]);
    await resumed.return(undefined);
  });

  await t.step("refuses a seal that the room has not", async () => {
    await server.refused("404 state-not-found", "GET /api/rooms/a/events?after=99");
    const response = await open({ "Last-Event-ID": "soon" });
    assert.equal((await response.json()).error.code, "invalid-request");
  });

  await t.step("is limited in number, and ends with its token", async () => {
    const streams = [eventsOf(await open()), eventsOf(await open())];
    await server.refused("503 busy", "GET /api/rooms/a/events");
    await server.json("POST /api/tokens/revoke", { token });
    for (const events of streams) {
      const all = await Array.fromAsync(events);
      assert.deepEqual(all.map(({ event, data }) => [event, JSON.parse(data).code]), [[
        "error",
        "token-revoked",
      ]]);
    }
  });

  await t.step("ends when the server stops", async () => {
    const all = Array.fromAsync(eventsOf(await server.request("GET /api/rooms/a/events")));
    await server.restart(async () => {
      assert.deepEqual((await all).map(({ data }) => JSON.parse(data).code), ["unavailable"]);
    });
  });

  await t.step("of a link does not go on in a new room of the name", async () => {
    await server.json("POST /api/rooms/b/edits", VERTEX);
    const link = await server.json("POST /api/tokens", { name, room: "b", role: "viewer" });
    const events = eventsOf(await server.request("GET /api/rooms/b/events?after=0", undefined, link.token));
    // The stream pauses after an event, and is in no room meanwhile.
    await events.next();
    await server.json("DELETE /api/rooms/b");
    await server.json("POST /api/rooms/a/copy", { to: "b" });
    assert.equal((await events.next()).value.event, "error");
    await events.return(undefined);
  });

  await t.step("ends with its room", async () => {
    const events = eventsOf(await server.request("GET /api/rooms/a/events"));
    await server.json("DELETE /api/rooms/a");
    const [{ data }] = await Array.fromAsync(events);
    assert.match(JSON.parse(data).code, /^room-(deleted|not-found)$/);
  });
});
