/** An edit in a room that 10,000 visitors have each edited once, beside one in a fresh room. */
import process from "node:process";
import * as Y from "yjs";
import { MeshDocument } from "../../core/mod.ts";
import { Random } from "../core/random.ts";
import { Caller } from "../server/caller.ts";
import { download, visitRoom } from "../server/visits.ts";
import { until } from "../server/waiting.ts";
import { figure, medians, printRows, ratioRow, type Row } from "./harness.ts";
import { fillRoom, GIVEN_SIZE, type Size, startMeshloom } from "./server_processes.ts";
import { model, remeshUpdates } from "./workload.ts";

/** Visitors come in groups of this size. */
const GROUP = 1000;
/** The most new ids that make no checkpoint due. Two such runs leave a room with nearly the most ids that it keeps. */
const LONGEST_RUN = 22;

function cpuMicrosecondsOf(work: () => unknown): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return user + system;
}

export async function manyAuthors({ quick }: Size = {}): Promise<Row[]> {
  const [visitors, edits, rounds] = quick ? [1000, 50, 1] : [10_000, 1000, 7];
  await using server = await startMeshloom("--edit-burst=1000000");
  using caller = new Caller(server.http);
  const random = new Random(1);
  const polygons = await model("spot.obj");
  for (const name of ["crowded", "fresh"]) (await fillRoom(server.url, name, polygons)).close();

  // A browser that was there for every visit, and stored each update.
  const browser = await caller.peer("crowded").synced();
  const records = [Y.encodeStateAsUpdate(browser.document.ydoc)];
  browser.document.ydoc.on("update", (update: Uint8Array) => records.push(update));
  const visit = (count: number) =>
    visitRoom(caller, "crowded", Array.from({ length: count }, () => random.below(2 ** 32)));
  for (let done = 0; done < visitors; done += GROUP) await visit(GROUP);
  await until(() => browser.document.ydoc.store.clients.size < 75, 300_000);
  // One at a time, until a checkpoint has dropped ids twice, and then up to just before the next.
  for (let drops = 0; drops < 2;) {
    const before = await caller.metric("checkpoints_total");
    await visit(1);
    await caller.json("GET /api/rooms/crowded");
    if (await caller.metric("checkpoints_total") > before) drops++;
  }
  await visit(LONGEST_RUN - 2);
  await caller.agree("crowded", browser);

  /** The time of an edit on a peer that loads these updates. */
  function costs(stored: Uint8Array[]) {
    const load = () => {
      const ydoc = new Y.Doc();
      ydoc.transact(() => stored.forEach((update) => Y.applyUpdate(ydoc, update)));
      return new MeshDocument(ydoc);
    };
    const updates = remeshUpdates(load(), new Random(2), edits);
    return {
      ids: load().ydoc.store.clients.size,
      make() {
        const document = load();
        return cpuMicrosecondsOf(() => remeshUpdates(document, new Random(2), edits)) / edits;
      },
      receive() {
        const { ydoc } = load();
        return cpuMicrosecondsOf(() => updates.forEach((update) => Y.applyUpdate(ydoc, update))) / edits;
      },
    };
  }

  const joining = async (name: string) => Y.encodeStateAsUpdate(await download(caller, name));
  const [freshJoin, crowdedJoin] = [await joining("fresh"), await joining("crowded")];
  const [fresh, newcomer, returning] = [[freshJoin], [crowdedJoin], records].map(costs);
  const after = `after ${visitors.toLocaleString("en")} visits`;
  const rows: Row[] = [];
  for (const [work, key] of [["making", "make"], ["receiving", "receive"]] as const) {
    const [base, ...ours] = await medians(rounds, fresh[key], newcomer[key], returning[key]);
    for (const [i, who] of ["a newcomer", "from a local copy"].entries()) {
      rows.push(
        ratioRow(`CPU for ${work} an edit ${after}, ${who}`, "µs", ours[i], ["a fresh room", base], 2),
      );
    }
  }
  return [
    ...rows,
    { work: `Yjs ids on a peer ${after}`, ours: figure(Math.max(newcomer.ids, returning.ids), "") },
    {
      work: "Join bytes for each past visit",
      ours: figure((crowdedJoin.length - freshJoin.length) / visitors, "B"),
    },
  ];
}

if (import.meta.main) printRows(await manyAuthors(GIVEN_SIZE));
