/** Three server processes and six clients in one room, which is compacted all the time, through each failure. */
import assert from "node:assert/strict";
import { connect, type Room } from "../../client/mod.ts";
import { gridObj, sculptor } from "../server/modelling.ts";
import { until } from "../server/waiting.ts";
import { Cluster, type Node } from "./cluster.ts";
import { lacksDatabases as ignore, session, sql } from "./databases.ts";
import { Line } from "./line.ts";

const ROOM = "bracket";
const EDIT_MS = 40;
const MAX_UNSAVED = 20;

/** A client that keeps editing. Every other edit is a lone vertex, which nothing removes, so its loss would show. */
class Writer {
  readonly markers: string[] = [];
  /** Every seal that it was shown as the room's last. */
  readonly seals = new Map<number, string>();
  readonly troubles: unknown[] = [];
  made = 0;
  isResting = true;
  readonly #timer: ReturnType<typeof setInterval>;

  constructor(readonly room: Room, seed: number) {
    const { document } = room;
    const sculpt = sculptor(document, seed);
    document.on("sealed", () => this.seals.set(document.sealed.number, document.sealed.hash));
    room.on("reset", () => this.troubles.push("reset"));
    room.on("refused", (error) => this.troubles.push(error));
    this.#timer = setInterval(() => {
      if (this.isResting || document.status !== "ready" || room.unsaved().length >= MAX_UNSAVED) return;
      if (this.made++ % 2 === 0) sculpt();
      else this.markers.push(...document.edit({ op: "addVertex", position: [seed, this.made, 9] }).vertices);
    }, EDIT_MS);
  }

  get saved() {
    return this.made - this.room.unsaved().length;
  }

  [Symbol.dispose]() {
    clearInterval(this.#timer);
  }
}

Deno.test("three servers lose nothing and stay equal", { ignore }, async (t) => {
  await using cluster = await Cluster.open("--compact-edits 100 --lineage-edits 300 --workers 1");
  const nodes = await cluster.startNodes(3);
  await nodes[0].json(`POST /api/rooms/${ROOM}/import`, gridObj(8));

  /** The nodes that the load balancer leaves out. */
  const out = new Set<Node>();
  let turn = 0;
  /** Which node each writer was last sent to. The balancers share one turn, so none is sticky. */
  const homes: Node[] = [];
  const writers: Writer[] = [];
  for (let i = 0; i < 6; i++) {
    const balancer = cluster.use(
      await Line.to(() => {
        const live = nodes.filter((node) => !out.has(node));
        return (homes[i] = live[turn++ % live.length]).port;
      }),
    );
    const room = await cluster.join(`http://127.0.0.1:${balancer.port}`, ROOM, { name: `peer ${i}` });
    writers.push(cluster.use(new Writer(room, i + 1)));
  }
  const writersOn = (node: Node) => writers.filter((_, i) => homes[i] === node);
  const work = (some: Writer[]) => writers.forEach((writer) => writer.isResting = !some.includes(writer));
  const seen = ({ room }: Writer) => room.presence.peers().length;

  /** Waits until each has saved edits that it has not made yet. */
  async function progress(some = writers) {
    const goals = some.map(({ made }) => made + 10);
    await until(() => some.every(({ saved }, i) => saved >= goals[i]));
  }

  async function settle() {
    work([]);
    await until(() => writers.every(({ saved, made, troubles }) => saved === made || troubles.length > 0));
    assert.deepEqual(writers.flatMap(({ troubles }) => troubles), []);
  }

  async function checkNothingIsLost() {
    work(writers);
    await progress();
    await settle();
    const [{ edits }] = await sql(cluster.database, "SELECT edits::integer FROM meshloom.rooms");
    assert.equal(edits, writers.reduce((sum, { made }) => sum + made, 1));
    const stored = await sql(cluster.database, "SELECT hash FROM meshloom.commits ORDER BY seal");
    for (const { seals } of writers) {
      for (const [seal, hash] of seals) assert.equal(hash, stored[seal - 1].hash);
    }

    const newcomer = await connect(nodes[turn % 3].url, ROOM, { token: cluster.token });
    newcomer.close();
    const { mesh } = newcomer.document;
    assert.deepEqual(writers.flatMap(({ markers }) => markers).filter((id) => !mesh.hasVertex(id)), []);
    assert.deepEqual(mesh.check(), []);
    await until(() => writers.every(({ room }) => room.document.sealed.edits === edits));
    const hashes = [
      ...writers.map(({ room }) => room.document.mesh.hash()),
      ...await Promise.all(nodes.map(async (node) => (await node.json(`GET /api/rooms/${ROOM}`)).hash)),
    ];
    assert.deepEqual(new Set(hashes), new Set([mesh.hash()]));
    // Less than the 15 seconds after which clients repeat their presence anyway.
    await until(() => writers.every((writer) => seen(writer) === 5), 10_000);
  }

  /** Signals the busiest node while its seal is in PostgreSQL, where it waits for a lock that the test holds. */
  async function strikeSealer(signal: Deno.Signal) {
    await settle();
    const [victim] = nodes.toSorted((a, b) => writersOn(b).length - writersOn(a).length);
    const stranded = writersOn(victim);
    await using holder = await session(cluster.database);
    await holder.query("BEGIN; SELECT FROM meshloom.rooms FOR NO KEY UPDATE");
    work(stranded);
    const waiting = "SELECT FROM pg_stat_activity WHERE application_name = $1 AND wait_event_type = 'Lock'";
    await until(async () => (await sql(cluster.database, waiting, [victim.name])).length > 0);
    out.add(victim);
    victim.process.signal(signal);
    await holder.query("COMMIT");
    work(writers);
    return { victim, stranded, others: writers.filter((writer) => !stranded.includes(writer)) };
  }

  const replace = async (node: Node) => nodes[nodes.indexOf(node)] = await cluster.startNode();
  const allReport = (readiness: string) =>
    until(async () =>
      (await Promise.all(nodes.map((node) => node.readiness()))).every((is) => is === readiness)
    );

  await t.step("with no failure", async () => {
    assert.deepEqual(nodes.map((node) => writersOn(node).length), [2, 2, 2]);
    await checkNothingIsLost();
  });

  await t.step("through SIGSTOP and SIGCONT of the sealing node", async () => {
    const { victim, stranded: [mover], others } = await strikeSealer("SIGSTOP");
    try {
      await progress(others);
      await until(() => others.every((writer) => seen(writer) === others.length - 1));
      // One client gives up on the node and takes its unsaved edits elsewhere. The other waits.
      mover.room.disconnect();
      mover.room.reconnect();
      await progress([mover, ...others]);
      // The node has to catch up over entries that compaction has deleted since.
      const checkpoints = async () =>
        (await sql(cluster.database, "SELECT count(checkpoint) FROM meshloom.commits"))[0];
      const before = Number((await checkpoints()).count);
      await until(async () => (await checkpoints()).count >= before + 2);
    } finally {
      victim.process.signal("SIGCONT");
      out.delete(victim);
    }
    await checkNothingIsLost();
  });

  await t.step("through SIGKILL of the sealing node", async () => {
    const { victim } = await strikeSealer("SIGKILL");
    await progress();
    await replace(victim);
    await checkNothingIsLost();
  });

  await t.step("through a Redis restart", async () => {
    work(writers);
    await cluster.redis.stop();
    await allReport("200 degraded");
    await progress();
    await until(() => writers.every((writer, i) => seen(writer) === writersOn(homes[i]).length - 1));
    await cluster.redis.start();
    await allReport("200 ok");
    await checkNothingIsLost();
  });

  await t.step("through a PostgreSQL crash and restart", async () => {
    work(writers);
    await progress();
    await cluster.postgres.stop();
    await allReport("503 unavailable");
    await nodes[0].refused("503 unavailable", `GET /api/rooms/${ROOM}`);
    // Edits still travel, and none of them is called saved.
    const [marker] = writers[0].room.document.edit({ op: "addVertex", position: [0, 0, 9] }).vertices;
    writers[0].made++;
    await until(() => writers.every(({ room }) => room.document.mesh.hasVertex(marker)));
    assert.equal(writers[0].room.saveState, "saving");
    await cluster.postgres.start();
    await allReport("200 ok");
    await checkNothingIsLost();
  });

  await t.step("through a rolling restart", async () => {
    work(writers);
    for (const node of [...nodes]) {
      await progress();
      out.add(node);
      assert.equal(await node.process.stop("SIGTERM"), 0, node.process.output());
      await replace(node);
    }
    await checkNothingIsLost();
  });

  await t.step("and log no fault and no password", () => {
    for (const node of cluster.started) {
      const faults = node.log.filter(({ level, event }) => level === "error" && event !== "save-failed");
      assert.deepEqual(faults, []);
      assert.deepEqual(node.log.filter(({ event }) => event === "room-forked"), []);
      assert.doesNotMatch(node.process.output(), /hush|PRIVATE/);
    }
  });
});
