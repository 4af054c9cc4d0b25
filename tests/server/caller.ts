import assert from "node:assert/strict";
import type * as Y from "yjs";
import { TRIANGLE } from "./modelling.ts";
import { BareSocket, StockPeer } from "./peers.ts";
import { until } from "./waiting.ts";

/** Calls a server at a URL. The peers and sockets that it opens are closed with it. */
export class Caller {
  readonly #opened = new DisposableStack();

  constructor(readonly url: string, public token?: string) {}

  get port() {
    return Number(new URL(this.url).port);
  }

  /** `route` is a method and a path. A body that is not bytes goes as JSON. A null token is none. */
  request(route: string, body?: unknown, token: string | null | undefined = this.token) {
    const [method, path] = route.split(" ");
    return fetch(this.url + path, {
      method,
      headers: token ? { Authorization: `Bearer ${token}` } : {},
      body: body === undefined || body instanceof Uint8Array ? body as BodyInit : JSON.stringify(body),
    });
  }

  /** The text of an answer that must be a success. */
  async text(route: string, body?: unknown, token?: string) {
    const response = await this.request(route, body, token);
    const text = await response.text();
    assert(response.ok, `${route}: ${response.status} ${text}`);
    return text;
  }

  async json(route: string, body?: unknown, token?: string) {
    return JSON.parse(await this.text(route, body, token) || "null");
  }

  /** Insists on an error, such as `"404 room-not-found"`, and gives its message. */
  async refused(expected: string, route: string, body?: unknown, token?: string | null): Promise<string> {
    const response = await this.request(route, body, token);
    const text = await response.text();
    assert.equal(
      `${response.status} ${response.ok ? "" : JSON.parse(text).error.code}`,
      expected,
      `${route}: ${text}`,
    );
    return JSON.parse(text).error.message;
  }

  async metric(name: string) {
    const line = (await this.text("GET /metrics")).split("\n").find((line) =>
      line.startsWith(`meshloom_${name} `)
    );
    return Number(line?.split(" ")[1] ?? 0);
  }

  peer(room: string, options: { token?: string; ydoc?: Y.Doc } = {}) {
    return this.#opened.use(new StockPeer(this.url, room, { token: this.token, ...options }));
  }

  socket(room: string, token: string | null | undefined = this.token) {
    return this.#opened.use(new BareSocket(this.url, room, token ?? undefined));
  }

  /** Waits until the peers have saved everything and hold the same valid mesh as the server. */
  async agree(room: string, ...peers: StockPeer[]) {
    for (const peer of peers) await peer.saved();
    const { seal, hash } = await this.json(`GET /api/rooms/${room}`);
    for (const peer of peers) {
      await until(() => peer.document.sealed.number >= seal);
      assert.equal(peer.mesh.hash(), hash);
      assert.deepEqual(peer.mesh.check(), []);
    }
  }

  /** A pair of peers in a room of their own, and a check that an edit still goes from one to the other. */
  async bystanders(room = "bystanders") {
    const [left, right] = [await this.peer(room).synced(), await this.peer(room).synced()];
    return async () => {
      const { faces: [face] } = left.document.edit(TRIANGLE);
      await left.saved();
      await until(() => right.mesh.hasFace(face));
      assert.deepEqual([left.closings, right.closings], [[], []]);
    };
  }

  [Symbol.dispose]() {
    this.#opened.dispose();
  }
}
