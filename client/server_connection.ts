/**
 * One Yjs document's connection to the server: y-websocket's provider, with `SyncExchange` in place of its own sync.
 */
import { type Decoder, readVarString, readVarUint } from "lib0/decoding";
import { Awareness } from "y-protocols/awareness";
import { messageAuth, messageSync, WebsocketProvider } from "y-websocket";
import type * as Y from "yjs";
import {
  decodeUploadMessage,
  type EditKey,
  RECEIPTS_PARAMETER,
  UPLOAD_MESSAGE,
  UPLOAD_PARAMETER,
} from "../core/protocol.ts";
import type { Address } from "./address.ts";
import type { Closing } from "./connection_error.ts";
import { SyncExchange } from "./exchange.ts";
import { Outbox } from "./outbox.ts";
import type { OwnEntries } from "./own_entries.ts";
import type { UploadProgress } from "./room.ts";
import { KeptReceipts } from "./receipts.ts";

/** How long a socket may take to open. Left to the system, an address that drops packets takes minutes. */
const OPEN_TIMEOUT_MS = 15_000;
/**
 * The provider drops a socket on which no whole message has come for 30 seconds. On a slow network a large mesh takes
 * longer, in either direction, and would start again for ever. So a transfer gets this long instead.
 */
const TRANSFER_MS = 600_000;
const TRANSFER_CHECK_MS = 2000;

export interface ConnectionListener {
  synced(): void;
  /** The socket closed, or did not open, and the connection will try again. */
  lost(closing: Closing, hadOpened: boolean): void;
  /** The server closed the socket for good. */
  refused(closing: Closing, hadSynced: boolean): void;
  /** The server dropped edits, because the token may only read. */
  denied(reason: string): void;
  /** The server has other bytes in the place of these edits of mine. */
  contradicted(edits: EditKey[]): void;
  uploadChanged(): void;
}

/** Node has no global `WebSocket` before version 22. */
export async function socketClass(): Promise<typeof WebSocket> {
  return globalThis.WebSocket ?? (await import("ws")).default as unknown as typeof WebSocket;
}

export class ServerConnection {
  readonly awareness: Awareness;
  readonly receipts: KeptReceipts = new KeptReceipts();
  readonly #provider: WebsocketProvider;
  readonly #listener: ConnectionListener;
  readonly #own: OwnEntries;
  #exchange: SyncExchange | undefined;
  #outbox: Outbox | undefined;
  #isProbe = false;
  /** Whether the latest socket got as far as a sync. */
  #hasSynced = false;
  #transferTimer: ReturnType<typeof setInterval> | undefined;
  #openTimer: ReturnType<typeof setTimeout> | undefined;
  /** What the socket last reported as an error. Browsers say nothing. */
  #fault = "";

  constructor(
    ydoc: Y.Doc,
    own: OwnEntries,
    { url, room }: Address,
    socket: typeof WebSocket,
    listener: ConnectionListener,
  ) {
    this.#listener = listener;
    this.#own = own;
    this.awareness = new Awareness(ydoc);
    const provider = this.#provider = new WebsocketProvider(url, room, ydoc, {
      awareness: this.awareness,
      connect: false,
      params: { [UPLOAD_PARAMETER]: "1", [RECEIPTS_PARAMETER]: "1" },
      WebSocketPolyfill: socket,
      // Tabs would exchange edits behind the server's back, and not forward them.
      disableBc: true,
      // Spread out, so that the clients of a restarted server do not all return at once.
      maxBackoffTime: 2000 + Math.random() * 1000,
    });
    // The server sees a socket close anyway, and Node warns of a leak at the eleventh room with such a listener.
    (globalThis as { process?: { off?(name: string, listener: () => void): void } }).process?.off?.(
      "exit",
      provider._exitHandler,
    );
    ydoc.off("update", provider._updateHandler);
    provider.messageHandlers[messageSync] = (_reply: unknown, message: Decoder): void => {
      try {
        this.#exchange?.receive(message);
      } finally {
        this.#followClientId();
      }
    };
    provider.messageHandlers[UPLOAD_MESSAGE] = (_reply: unknown, message: Decoder): void =>
      this.#outbox?.receive(decodeUploadMessage(message.arr));
    provider.messageHandlers[messageAuth] = (_reply: unknown, message: Decoder): void => {
      readVarUint(message);
      listener.denied(readVarString(message));
    };
    // The provider would echo every peer's presence to the server: n x n messages for n peers.
    this.awareness.off("update", provider._awarenessUpdateHandler);
    this.awareness.on("update", (changes: Record<string, number[]>, origin: unknown): void => {
      const isMine = (ids: number[]): boolean => ids.includes(this.awareness.clientID);
      if (!Object.values(changes).some(isMine)) return;
      provider._awarenessUpdateHandler(
        { added: [], updated: [this.awareness.clientID], removed: [] },
        origin,
      );
    });

    provider.on("status", ({ status }) => {
      if (status === "connecting") this.#opening();
      if (status === "connected") this.#opened();
    });
    provider.on("connection-error", (event) => this.#fault ||= (event as ErrorEvent).message ?? "");
    provider.on("connection-close", (event) => this.#closed(event));
    provider.on("closed", (closing) => listener.refused(closing, this.#hasSynced));
  }

  get upload(): UploadProgress | undefined {
    return this.#outbox?.progress;
  }

  /** The largest message that the server takes, if it has said. */
  get maxBytes(): number {
    return this.#outbox?.maxBytes ?? Infinity;
  }

  /** The server's clock for each Yjs client when this socket synced. */
  get serverClocks(): ReadonlyMap<number, number> | undefined {
    return this.#exchange?.serverClocks;
  }

  /** Whether a transaction applied what the server sent. */
  received(transaction: Y.Transaction): boolean {
    return transaction.origin === this.#provider;
  }

  /** Sends what `client` wrote from `clock` on. While offline it waits in the document, for the next sync. */
  send(client: number, clock: number): void {
    this.#exchange?.queue(client, clock);
  }

  /** A probe syncs without sending any edit. */
  connect(token: string | undefined, isProbe: boolean): void {
    this.#isProbe = isProbe;
    this.#provider.protocols = token ? ["meshloom", `bearer.${token}`] : [];
    this.#provider.connect();
  }

  disconnect(): void {
    this.#exchange?.flush();
    this.#provider.disconnect();
  }

  destroy(): void {
    // Closing sets a timer for the next try, which would keep a finished program waiting.
    this.#provider.maxBackoffTime = 0;
    this.#exchange?.flush();
    this.#outbox?.flush();
    this.#provider.destroy();
    this.awareness.destroy();
  }

  /**
   * Yjs picks a new client id when it receives entries under the one in use. Presence must follow, and a socket has only
   * one id.
   */
  #followClientId(): void {
    const { awareness } = this;
    const { clientID } = awareness.doc;
    if (clientID === awareness.clientID) return;
    awareness.states.set(clientID, awareness.getLocalState() ?? {});
    awareness.states.delete(awareness.clientID);
    awareness.meta.set(clientID, { clock: 0, lastUpdated: Date.now() });
    awareness.clientID = clientID;
    this.#provider.ws?.close();
  }

  #opening(): void {
    this.#hasSynced = false;
    this.#fault = "";
    this.#openTimer = setTimeout(() => {
      this.#fault = `no answer in ${OPEN_TIMEOUT_MS / 1000} seconds`;
      this.#provider.ws?.close();
    }, OPEN_TIMEOUT_MS);
  }

  #opened(): void {
    clearTimeout(this.#openTimer);
    const socket = this.#provider.ws!;
    const write = socket.send.bind(socket);
    const send = (message: Uint8Array): void => {
      if (socket.readyState === socket.OPEN) write(message as Uint8Array<ArrayBuffer>);
    };
    const outbox = this.#outbox = new Outbox({ send, progressed: () => this.#listener.uploadChanged() });
    const exchange: SyncExchange = this.#exchange = new SyncExchange(this.#provider.doc, this.#own, {
      origin: this.#provider,
      receipts: this.receipts,
      outbox,
      isProbe: this.#isProbe,
      contradicted: (edits) => this.#listener.contradicted(edits),
      synced: (): void => {
        if (this.#exchange !== exchange) return;
        this.#provider.synced = this.#hasSynced = true;
        this.#listener.synced();
      },
    });
    // The provider is about to send its own step 1, and has no option to leave it out. Ours takes its place.
    socket.send = (): void => {
      socket.send = write;
      send(exchange.stepOne());
    };
    this.#allowForTransfers(socket, exchange);
    // Awareness ignores a state whose clock it has seen, even one that it has since removed. Without these two
    // steps, peers would not see each other again until their next heartbeat.
    for (const [client, meta] of this.awareness.meta) {
      if (client === this.awareness.clientID) meta.clock += 2;
      else this.awareness.meta.delete(client);
    }
  }

  #allowForTransfers(socket: WebSocket, exchange: SyncExchange): void {
    let heard = Date.now();
    socket.addEventListener("message", () => heard = Date.now());
    this.#transferTimer = setInterval(() => {
      const isTransferring = exchange.isCatchingUp || socket.bufferedAmount > 0;
      if (isTransferring && Date.now() - heard < TRANSFER_MS) {
        this.#provider.wsLastMessageReceived = Date.now();
      }
    }, TRANSFER_CHECK_MS);
  }

  #closed(event: CloseEvent | null): void {
    clearInterval(this.#transferTimer);
    clearTimeout(this.#openTimer);
    const hadOpened = this.#exchange !== undefined;
    if (this.upload) queueMicrotask(() => this.#listener.uploadChanged());
    this.#exchange = this.#outbox = undefined;
    const provider = this.#provider;
    if (!provider.shouldConnect || (event && !provider.shouldReconnect(event, provider))) return;
    const closing = { code: event?.code ?? 1006, reason: event?.reason || this.#fault };
    // The provider is in the middle of closing, and must finish before anyone tells it to do something else.
    queueMicrotask(() => provider.shouldConnect && this.#listener.lost(closing, hadOpened));
  }
}
