import assert from "node:assert/strict";
import { Redis as Client } from "ioredis";
import { openRedis } from "../../server/fanout/redis.ts";
import type { Fanout } from "../../server/fanout/fanout.ts";
import { fanoutContract } from "../server/fanout/fanout_contract.ts";
import { until } from "../server/waiting.ts";
import { lacksDatabases as ignore, Redis } from "./databases.ts";

async function startBroker() {
  const stack = new AsyncDisposableStack();
  const redis = stack.use(await new Redis().ready());
  const events: string[] = [];
  const open = async (site = "site", url = redis.url) =>
    stack.adopt(
      await openRedis(url, site, (_level, event) => events.push(event)),
      (fanout) => fanout.close(),
    );
  const admin = () => stack.adopt(new Client(redis.url), (client) => client.disconnect());
  return Object.assign(stack, { redis, events, open, admin });
}

async function firstBytes(fanout: Fanout, channel: string) {
  const heard: number[] = [];
  await fanout.subscribe(channel, ([byte]) => heard.push(byte));
  return heard;
}

fanoutContract("Redis", startBroker, ignore);

Deno.test(
  "Redis: a server hears only its own site, and only rooms that it has open",
  { ignore },
  async () => {
    await using broker = await startBroker();
    const [ours, theirs] = [await broker.open("ours"), await broker.open("theirs")];
    const [here, there] = [await firstBytes(ours, "a"), await firstBytes(theirs, "a")];
    theirs.publish("a", Uint8Array.of(1));
    await until(() => there.length > 0);
    ours.publish("a", Uint8Array.of(2));
    await until(() => here.length > 0);
    assert.deepEqual(here, [2]);

    const admin = broker.admin();
    const subscriptions = async () => (await admin.pubsub("CHANNELS", "meshloom:ours:b")).length;
    const stop = await ours.subscribe("b", () => {});
    assert.equal(await subscriptions(), 1);
    stop();
    await until(async () => await subscriptions() === 0);
  },
);

const OUTAGES: Record<string, [begin: (redis: Redis) => unknown, end: (redis: Redis) => unknown]> = {
  restart: [(redis) => redis.stop(), (redis) => redis.start()],
  hang: [(redis) => redis.process!.signal("SIGSTOP"), (redis) => redis.process!.signal("SIGCONT")],
};

for (const [name, [begin, end]] of Object.entries(OUTAGES)) {
  Deno.test(
    `Redis: a ${name} is noticed, nothing queues up, and every channel returns`,
    { ignore },
    async () => {
      await using broker = await startBroker();
      const [fanout, closed] = [await broker.open(), await broker.open()];
      const before = await firstBytes(fanout, "before");
      await begin(broker.redis);
      await closed.close();
      const [during, late] = await Promise.all([firstBytes(fanout, "during"), broker.open()]);
      await until(() => !fanout.connected);
      assert(!late.connected);
      late.publish("before", Uint8Array.of(1));

      await end(broker.redis);
      await until(() => fanout.connected && late.connected);
      for (const channel of ["before", "during"]) late.publish(channel, Uint8Array.of(2));
      await until(() => during.length > 0);
      assert.deepEqual([before, during], [[2], [2]]);
      assert.deepEqual(broker.events.slice(-2), ["redis-back", "redis-back"]);
    },
  );
}

Deno.test("Redis: a wrong password, none, or a user without channels is refused", { ignore }, async () => {
  await using broker = await startBroker();
  await broker.admin().call("ACL", "SETUSER", "narrow", "on", ">word", "+@all", "resetchannels");
  for (
    const [login, reason] of [[":wrong@", /WRONGPASS/], ["", /NOAUTH/], ["narrow:word@", /NOPERM/]] as const
  ) {
    await assert.rejects(broker.open("site", `redis://${login}127.0.0.1:${broker.redis.port}`), reason);
  }
});
