/**
 * Carries messages between the servers that share a storage. It only makes news travel sooner: any message may
 * be lost, and rooms then catch up from storage. `tests/server/fanout/fanout_contract.ts` holds an implementation
 * to this.
 */
export interface Fanout {
  /** False while messages are known to be lost. Rooms then ask storage more often. */
  readonly connected: boolean;
  /** Never throws or waits. What arrives of one publisher's messages on a channel arrives in order. */
  publish(channel: string, message: Uint8Array): void;
  /**
   * Listens to a channel, own messages included, and goes on listening after an outage. Never rejects, and
   * does not wait for an outage to end. Gives the function that stops this listener.
   */
  subscribe(channel: string, listener: (message: Uint8Array) => void): Promise<() => void>;
  close(): Promise<void>;
}
