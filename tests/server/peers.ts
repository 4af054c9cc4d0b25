/** Clients that owe nothing to ours: a stock y-websocket provider, and a bare socket. */
import process from "node:process";
import * as decoding from "lib0/decoding";
import { WebsocketProvider } from "y-websocket";
import * as Y from "yjs";
import { MeshDocument } from "../../core/mod.ts";
import { syncMessage } from "../../server/sync/messages.ts";
import { until } from "./waiting.ts";

// Each provider listens for the exit of the process.
process.setMaxListeners(0);

export interface Closing {
  code: number;
  reason: string;
}

const syncUrl = (url: string) => `${url.replace("http", "ws")}/sync`;
const protocolsFor = (token?: string) => token === undefined ? [] : ["meshloom", `bearer.${token}`];

export class StockPeer {
  readonly document: MeshDocument;
  readonly provider: WebsocketProvider;
  /** Each time that the server closed the socket. */
  readonly closings: Closing[] = [];

  constructor(
    url: string,
    room: string,
    { token, ydoc = new Y.Doc() }: { token?: string; ydoc?: Y.Doc } = {},
  ) {
    this.document = new MeshDocument(ydoc, { undoLimit: 0 });
    this.provider = new WebsocketProvider(syncUrl(url), room, ydoc, {
      protocols: protocolsFor(token),
      disableBc: true,
      maxBackoffTime: 100,
    });
    this.provider.on(
      "connection-close",
      (event) => event && this.closings.push({ code: event.code, reason: event.reason }),
    );
  }

  get mesh() {
    return this.document.mesh;
  }

  get id() {
    return this.document.ydoc.clientID;
  }

  async synced() {
    await until(() => this.provider.synced);
    return this;
  }

  /** Waits until every edit that it holds is sealed. */
  async saved() {
    await until(() => this.document.unsealed().length === 0);
  }

  closed(): Promise<Closing> {
    return until(() => this.closings[0]);
  }

  [Symbol.dispose]() {
    this.provider.destroy();
    this.document.ydoc.destroy();
  }
}

export class BareSocket {
  readonly messages: Uint8Array[] = [];
  readonly closed: Promise<Closing>;
  closing: Closing | undefined;
  readonly #socket: WebSocket;
  readonly #opened: Promise<unknown>;
  #answered = Promise.withResolvers<void>();

  constructor(url: string, room: string, token?: string) {
    const socket = this.#socket = new WebSocket(`${syncUrl(url)}/${room}`, protocolsFor(token));
    socket.binaryType = "arraybuffer";
    socket.onmessage = ({ data }) => {
      const message = new Uint8Array(data);
      this.messages.push(message);
      if (message[0] === 0 && message[1] === 1) this.#answered.resolve();
    };
    this.closed = new Promise((resolve) =>
      socket.onclose = ({ code, reason }) => resolve(this.closing = { code, reason })
    );
    this.#opened = Promise.race([new Promise((resolve) => socket.onopen = resolve), this.closed]);
    this.closed.then(() => this.#answered.resolve());
  }

  /** The payloads of the sync updates received, step 2 included. */
  get updates() {
    return this.messages.filter(([type, step]) => type === 0 && step > 0)
      .map((message) => decoding.readVarUint8Array(decoding.createDecoder(message.subarray(2))));
  }

  async send(message: Uint8Array | string) {
    await this.#opened;
    if (this.#socket.readyState === WebSocket.OPEN) this.#socket.send(message as Uint8Array<ArrayBuffer>);
  }

  sendUpdate(update: Uint8Array) {
    return this.send(syncMessage("update", update));
  }

  /** Sends step 1. Its answer shows that all sent before was handled. Gives the closing, if that came instead. */
  async sync(stateVector: Uint8Array = Uint8Array.of(0)): Promise<Closing | undefined> {
    if (this.closing) return this.closing;
    this.#answered = Promise.withResolvers();
    await this.send(syncMessage("step1", stateVector));
    await this.#answered.promise;
    return this.closing;
  }

  [Symbol.dispose]() {
    this.#socket.close();
  }
}

/** A TCP connection that opens a WebSocket, sends `messages` and never reads. */
export async function deafSocket(port: number, room: string, messages: Uint8Array[]): Promise<Deno.TcpConn> {
  const tcp = await Deno.connect({ hostname: "127.0.0.1", port });
  await tcp.write(new TextEncoder().encode(
    `GET /sync/${room} HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n` +
      `Sec-WebSocket-Key: ${new Uint8Array(16).toBase64()}\r\nSec-WebSocket-Version: 13\r\n\r\n`,
  ));
  await tcp.read(new Uint8Array(1));
  // Short binary frames, masked with zeros.
  for (const message of messages) {
    await tcp.write(Uint8Array.of(0x82, 0x80 | message.length, 0, 0, 0, 0, ...message));
  }
  return tcp;
}

/** A document that starts as a copy of another and is connected to nothing, with each update that it makes. */
export function offlineCopy(source?: MeshDocument, clientID?: number) {
  const ydoc = new Y.Doc();
  if (source) Y.applyUpdate(ydoc, Y.encodeStateAsUpdate(source.ydoc));
  if (clientID !== undefined) ydoc.clientID = clientID;
  const updates: Uint8Array[] = [];
  ydoc.on("update", (update: Uint8Array) => updates.push(update));
  return { ydoc, updates, document: new MeshDocument(ydoc, { undoLimit: 0 }) };
}
