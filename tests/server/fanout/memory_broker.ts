import type { Fanout } from "../../../server/fanout/fanout.ts";
import type { Broker } from "./fanout_contract.ts";

/** A fan-out between servers in one process, which a test can cut. */
export class MemoryBroker implements Broker {
  isUp = true;
  readonly #listeners = new Set<{ channel: string; listener: (message: Uint8Array) => void }>();

  open(): Promise<Fanout> {
    let isOpen = true;
    const isConnected = () => isOpen && this.isUp;
    return Promise.resolve({
      get connected() {
        return isConnected();
      },
      publish: (channel, message) => {
        if (!isConnected()) return;
        setImmediate(() => {
          for (const each of this.#listeners) if (each.channel === channel) each.listener(message);
        });
      },
      subscribe: (channel, listener) => {
        const subscription = { channel, listener };
        this.#listeners.add(subscription);
        return Promise.resolve(() => void this.#listeners.delete(subscription));
      },
      close: () => Promise.resolve(void (isOpen = false)),
    });
  }

  async [Symbol.asyncDispose]() {}
}
