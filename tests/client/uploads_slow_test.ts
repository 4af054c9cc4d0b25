import assert from "node:assert/strict";
import * as Y from "yjs";
import { connect, type Reset, type UploadProgress } from "../../client/mod.ts";
import { MeshDocument } from "../../core/mod.ts";
import { decodeUploadMessage, encodeUploadMessage, type UploadMessage } from "../../core/protocol.ts";
import { PartialUploads } from "../../server/sync/uploads.ts";
import { until } from "../server/waiting.ts";
import { SQUARE, startSite, triangleAt } from "./site.ts";
import { scatteredTriangles, slowLine } from "./slow_line.ts";

Deno.test("an upload outlasts the idle timeout, resumes after a lost line, and later edits follow", async () => {
  await using site = await startSite({ deadSocketMs: 2000 });
  await using line = await slowLine(site.url);
  const room = await connect(line.url, "room");
  try {
    const statuses: string[] = [];
    const progress: (UploadProgress | undefined)[] = [];
    room.on("status", (status) => statuses.push(status));
    room.on("upload", (upload) => progress.push(upload));
    line.bytesPerSecond = 200_000;
    room.document.import(scatteredTriangles(10_000));
    room.document.edit(triangleAt(5));
    await until(() => (room.upload?.sent ?? 0) > 550_000);
    const { total } = room.upload!;
    assert.deepEqual([statuses, room.saveState], [[], "saving"]);
    line.cut();
    await room.saved();

    assert.equal((await site.info()).hash, room.document.mesh.hash());
    assert.equal(room.document.mesh.faceCount, 10_001);
    assert.deepEqual(statuses, ["offline", "connected"]);
    assert.ok(line.uploaded < total + 100_000, `${line.uploaded} bytes were sent for ${total}`);
    const sent = progress.flatMap((upload) => upload?.sent ?? []);
    assert.ok(sent.length > 20);
    assert.deepEqual([sent, progress.at(-1)], [sent.toSorted((a, b) => a - b), undefined]);
  } finally {
    room.close();
  }
});

Deno.test("an edit that waits for a slow upload is not given up", async () => {
  await using site = await startSite({ holdMs: 3000 });
  await using line = await slowLine(site.url);
  const [first, second] = [new MeshDocument(), new MeshDocument()];
  const share = (from: MeshDocument, to: MeshDocument) =>
    Y.applyUpdate(to.ydoc, Y.encodeStateAsUpdate(from.ydoc));
  first.edit(triangleAt(1));
  share(first, second);
  second.import(scatteredTriangles(1400));
  share(second, first);
  first.edit(triangleAt(2));
  const ydoc = new Y.Doc();
  Y.applyUpdate(ydoc, Y.encodeStateAsUpdate(first.ydoc));
  line.bytesPerSecond = 30_000;
  const room = await connect(line.url, "room", { ydoc });
  await room.saved().finally(() => room.close());
  assert.equal((await site.info()).faces, 1402);
});

Deno.test("an edit that would go in pieces, made just before close, still leaves", async () => {
  await using site = await startSite();
  const [leaving, staying] = [await site.join(), await site.join()];
  // The server drops an edit of over 128 KiB if its socket closes while a worker checks it.
  leaving.document.import(scatteredTriangles(1200));
  leaving.close();
  await until(() => staying.document.mesh.faceCount === 1200);
});

for (const limit of ["messageBytes", "roomBytes"]) {
  Deno.test(`an edit over ${limit} can be dropped, and the rest is saved`, async () => {
    await using site = await startSite({ [limit]: 50_000 });
    const room = await site.join();
    const { document } = room;
    assert.throws(() => room.dropRefusedEdit(), { code: "invalid-request" });
    document.import(SQUARE);
    const large = document.import(scatteredTriangles(2000));
    const builtOnIt = document.edit({ op: "moveVertex", vertex: large.vertices[0], to: [9, 9, 9] });
    const later = document.edit(triangleAt(5));
    document.edit({ op: "moveVertex", vertex: later.vertices[0], to: [-1, -1, 5] });
    await assert.rejects(room.saved(), { code: "too-large" });
    const { id, op, bytes } = room.refusal!.edit!;
    assert.deepEqual([id, op, bytes > 50_000], [large.id, "import", true]);
    const stale = Y.encodeStateAsUpdate(document.ydoc);

    const resets: Reset[] = [];
    room.on("reset", (reset) => resets.push(reset));
    room.dropRefusedEdit();
    await room.saved();
    const [{ cause, edits, mesh }] = resets;
    assert.deepEqual([cause, edits.size, mesh.faceCount], ["dropped", 3, 2003]);
    assert.equal(room.document.outcome(edits.get(builtOnIt.id)!).status, "skipped");
    assert.deepEqual([room.document.mesh.faceCount, room.document.mesh.bounds()!.min], [3, [-1, -1, 0]]);
    assert.equal((await site.info()).hash, room.document.mesh.hash());

    // A store that still has the old edits does not double them.
    const ydoc = new Y.Doc();
    Y.applyUpdate(ydoc, stale);
    const again = await site.join({ ydoc });
    await assert.rejects(again.saved(), { code: "too-large" });
    again.dropRefusedEdit();
    await again.saved();
    assert.equal((await site.info()).faces, 3);

    room.document.undo();
    assert.deepEqual(room.document.mesh.bounds()!.min, [0, 0, 0]);
  });
}

Deno.test("a presence over the limit names no edit to drop", async () => {
  await using site = await startSite({ presenceBytes: 1000 });
  const room = await site.join();
  room.presence.set({ filler: "x".repeat(2000) });
  room.document.edit(triangleAt(1));
  await assert.rejects(room.saved(), { code: "too-large" });
  assert.equal(room.refusal!.edit, undefined);
});

Deno.test("bad pieces close their socket with the reason", async () => {
  await using site = await startSite({ messageBytes: 10_000 });
  const begin = (total: number): UploadMessage => ({ kind: "begin", digest: "0123456789abcdef", total });
  const piece = (offset: number, size: number): UploadMessage => ({
    kind: "piece",
    offset,
    bytes: new Uint8Array(size),
  });
  const cases: [query: string, messages: UploadMessage[], code: number, reason: RegExp][] = [
    ["", [begin(10)], 4400, /not offered/],
    ["?pieces=1", [begin(10_001)], 4413, /limit is 10000/],
    ["?pieces=1", [piece(0, 1)], 4400, /no upload/],
    ["?pieces=1", [begin(10), piece(0, 11)], 4400, /past the end/],
    ["?pieces=1", [begin(10), piece(0, 0)], 4400, /garbled/],
    ["?pieces=1", [begin(10), piece(5, 1)], 4503, /start of the upload/],
    ["?pieces=1", [begin(10), piece(0, 10)], 4503, /digest/],
    ["?pieces=1", [{ kind: "received", bytes: 1 }], 4400, /clients send no/],
  ];
  await Promise.all(cases.map(async ([query, messages, code, reason], i) => {
    const socket = new WebSocket(`${site.url.replace("http", "ws")}/sync/room${i}${query}`);
    socket.binaryType = "arraybuffer";
    const heard: Uint8Array[] = [];
    socket.onmessage = ({ data }) => heard.push(new Uint8Array(data));
    socket.onopen = () => messages.forEach((message) => socket.send(encodeUploadMessage(message).slice()));
    const closing = await new Promise<CloseEvent>((resolve) => socket.onclose = resolve);
    assert.equal(closing.code, code);
    assert.match(closing.reason, reason);
    if (query) assert.deepEqual(decodeUploadMessage(heard[0]), { kind: "offer", maxBytes: 10_000 });
    else assert.ok(heard.every(([type]) => type < 4));
  }));
});

Deno.test("unfinished uploads share one budget, and abandoned ones make room", () => {
  const uploads = new PartialUploads(10_000);
  const senders = [{}, {}, {}, {}, {}];
  const add = (i: number) => uploads.append(`upload ${i}`, new Uint8Array(9000), senders[i]);
  for (let i = 0; i < 4; i++) add(i);
  assert.throws(() => add(4), { code: "busy" });
  uploads.abandon("upload 1", senders[1]);
  uploads.abandon("upload 2", senders[2]);
  add(4);
  assert.deepEqual(senders.map((_, i) => uploads.received(`upload ${i}`)), [9000, 0, 9000, 9000, 9000]);
  assert.ok(uploads.cost <= 40_000);
  uploads.clear();
  assert.equal(uploads.cost, 0);
});
