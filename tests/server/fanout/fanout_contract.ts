/** What every `Fanout` must do while it is connected. */
import assert from "node:assert/strict";
import type { Fanout } from "../../../server/fanout/fanout.ts";
import { until } from "../waiting.ts";

/** Each `open` is another server's connection; the contract closes those itself. */
export interface Broker extends AsyncDisposable {
  open(): Promise<Fanout>;
}

async function listen(fanout: Fanout, channel: string) {
  const heard: number[][] = [];
  return { heard, stop: await fanout.subscribe(channel, (message) => heard.push([...message])) };
}

const CASES: Record<string, (left: Fanout, right: Fanout) => Promise<void>> = {
  async "every listener of a channel gets its bytes in order, the publisher's too"(left, right) {
    const listeners = [await listen(left, "a"), await listen(right, "a"), await listen(right, "a")];
    const messages = Array.from({ length: 256 }, (_, i) => [i, 0, 0xff, 0xc3]);
    for (const message of messages) left.publish("a", Uint8Array.from(message));
    await until(() => listeners.every(({ heard }) => heard.length >= messages.length));
    for (const { heard } of listeners) assert.deepEqual(heard, messages);
  },

  async "channels are apart, and a name is no pattern"(left, right) {
    const [star, a] = [await listen(right, "*"), await listen(right, "a")];
    left.publish("A", Uint8Array.of(1));
    left.publish("a", Uint8Array.of(2));
    left.publish("*", Uint8Array.of(3));
    await until(() => star.heard.length > 0 && a.heard.length > 0);
    assert.deepEqual([a.heard, star.heard], [[[2]], [[3]]]);
  },

  async "stopping one listener leaves the others, and a channel can be taken up again"(left, right) {
    const [first, second] = [await listen(right, "a"), await listen(right, "a")];
    first.stop();
    left.publish("a", Uint8Array.of(1));
    await until(() => second.heard.length > 0);
    second.stop();
    const third = await listen(right, "a");
    left.publish("a", Uint8Array.of(2));
    await until(() => third.heard.length > 0);
    assert.deepEqual([first.heard, second.heard, third.heard], [[], [[1]], [[2]]]);
  },

  async "publishing after closing does not throw"(left, right) {
    const { heard } = await listen(right, "a");
    await left.close();
    left.publish("a", Uint8Array.of(1));
    right.publish("a", Uint8Array.of(2));
    await until(() => heard.length > 0);
    assert.deepEqual(heard, [[2]]);
  },
};

/** Registers the contract's tests. */
export function fanoutContract(label: string, create: () => Promise<Broker>, ignore = false): void {
  for (const [name, run] of Object.entries(CASES)) {
    Deno.test(`${label}: ${name}`, { ignore }, async () => {
      await using broker = await create();
      const [left, right] = [await broker.open(), await broker.open()];
      try {
        await until(() => left.connected && right.connected);
        await run(left, right);
      } finally {
        await Promise.all([left.close(), right.close()]);
      }
    });
  }
}
