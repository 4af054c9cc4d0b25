import assert from "node:assert/strict";
import { type Job, Scheduler } from "../../../server/workers/scheduler.ts";
import { gridObj, TRIANGLE } from "../modelling.ts";
import { runServer } from "../running.ts";

const job = (room: string, caller: string, kind = "edit"): Job => (
  { room, caller, isRead: kind !== "edit", isRebuild: kind === "past" }
);

/** The order in which one worker serves the jobs. */
function served(jobs: Job[]) {
  const scheduler = new Scheduler(1);
  for (const job of jobs) scheduler.add(job);
  return jobs.map(() => {
    const next = scheduler.next(() => true)!;
    scheduler.finish(next);
    return `${next.room}${next.caller}`;
  }).join(" ");
}

Deno.test("rooms and callers take turns", () => {
  const jobs = (names: string) => names.split(" ").map(([room, caller]) => job(room, caller));
  assert.equal(served(jobs("a1 a1 a1 b2 b2")), "a1 b2 a1 b2 a1");
  assert.equal(served(jobs("a1 b1 c1 d2")), "a1 d2 b1 c1");
  assert.equal(served(jobs("a1 a2 a3 b4")), "a1 b4 a2 a3");
  assert.equal(served(jobs("a1 a1 a1 b1")), "a1 b1 a1 a1");
  assert.equal(served(jobs("a1 a1 a1 a2")), "a1 a2 a1 a1");
});

Deno.test("a stream of newcomers does not starve a caller who has been served", () => {
  const scheduler = new Scheduler(1);
  for (let i = 0; i < 5; i++) scheduler.add(job("a", "old"));
  let turns = 0;
  for (let i = 0; i < 20; i++) {
    scheduler.add(job(`room ${i}`, `caller ${i}`));
    const next = scheduler.next(() => true)!;
    scheduler.finish(next);
    if (next.caller === "old") turns++;
  }
  assert.equal(turns, 5);
});

Deno.test("neither past states nor one reader get the last worker, or every place in the queue", () => {
  for (
    const make of [(i: number) => job(`${i}`, `${i}`, "past"), (i: number) => job(`${i}`, "one", "export")]
  ) {
    const scheduler = new Scheduler(3);
    for (let i = 0; i < 9; i++) scheduler.add(make(i));
    assert.deepEqual([0, 1, 2].map(() => scheduler.next(() => true)?.room), ["0", "1", undefined]);
    scheduler.add(job("b", "one"));
    assert.equal(scheduler.next(() => true)?.room, "b");
  }
  const scheduler = new Scheduler(3);
  assert.throws(() => Array.from({ length: 300 }, () => scheduler.add(job("a", "one", "past"))), /Too many/);
  scheduler.add(job("a", "other", "past"));
});

for (const workers of [1, 3]) {
  Deno.test(`nine requests for a past state do not hold up another room's edit: ${workers} workers`, async () => {
    await using server = await runServer({ workers });
    const { seal } = await server.json("POST /api/rooms/a/import", gridObj(100));
    await server.json("POST /api/rooms/b/edits", TRIANGLE);
    const pastState = () => server.text(`GET /api/rooms/a/export?seal=${seal}`);
    const order: string[] = [];
    const past = Array.from({ length: 9 }, () => pastState().then(() => order.push("past")));
    // Once one is answered, all the others are running or waiting.
    await Promise.race(past);
    await server.json("POST /api/rooms/b/edits", TRIANGLE);
    order.push("edit");
    await Promise.all(past);
    assert(order.indexOf("edit") <= 6, order.join(" "));
  });
}
