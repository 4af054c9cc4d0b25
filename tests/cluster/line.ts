/** A TCP relay between the tests' own programs: a load balancer, or a network that fails. */
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** Gives what is passed on of a chunk. */
type Filter = (chunk: Uint8Array) => Uint8Array;

export const PASS: Filter = (chunk) => chunk;
export const SWALLOW: Filter = () => new Uint8Array();

export class Line {
  /** Towards the server. */
  up = PASS;
  down = PASS;
  /** How long each chunk towards the server takes. */
  delayMs = 0;

  readonly #sockets = new Set<Socket>();
  readonly #server;

  /** `target` gives the loopback port for each new connection. */
  constructor(target: () => number) {
    this.#server = createServer({ noDelay: true }, (client) => {
      const server = connect({ host: "127.0.0.1", port: target(), noDelay: true });
      client.on("data", (chunk: Uint8Array) => {
        const pass = () => server.write(this.up(chunk));
        if (this.delayMs > 0) setTimeout(pass, this.delayMs);
        else pass();
      });
      server.on("data", (chunk: Uint8Array) => client.write(this.down(chunk)));
      for (const [socket, other] of [[client, server], [server, client]]) {
        this.#sockets.add(socket);
        socket.on("error", () => {}).on("close", () => {
          this.#sockets.delete(socket);
          other.end();
        });
      }
    });
  }

  static async to(target: () => number) {
    const line = new Line(target);
    await once(line.#server.listen(0, "127.0.0.1"), "listening");
    return line;
  }

  get port() {
    return (this.#server.address() as AddressInfo).port;
  }

  /** The same URL, by way of this line. */
  reroute(url: string) {
    return Object.assign(new URL(url), { port: this.port }).href;
  }

  /** Breaks every connection, and lets new ones through untouched. */
  reset() {
    for (const socket of this.#sockets) socket.destroy();
    this.up = this.down = PASS;
  }

  async [Symbol.asyncDispose]() {
    this.reset();
    await once(this.#server.close(), "close");
  }
}
