/** Turns requests for `/sync/:room` into connections. */
import { requireRole } from "../access/tokens.ts";
import { RECEIPTS_PARAMETER, UPLOAD_PARAMETER } from "../../core/protocol.ts";
import { RequestError } from "./request_error.ts";
import { checkRoomName } from "../rooms/room_name.ts";
import { Connection } from "../sync/connection.ts";
import { PartialUploads } from "../sync/uploads.ts";
import { bearerOf, type Site } from "./request.ts";

const PROTOCOL = "meshloom";
const BEARER = "bearer.";

export class Sockets {
  readonly connections: Set<Connection> = new Set();
  readonly #site: Site;
  readonly #uploads: PartialUploads;

  constructor(site: Site) {
    this.#site = site;
    this.#uploads = new PartialUploads(site.settings.messageBytes);
  }

  /** Accepts first and refuses afterwards, since a browser can read a close code but not a status. */
  upgrade(request: Request, room: string): Response {
    const { settings } = this.#site;
    const offered = request.headers.get("sec-websocket-protocol")?.split(",").map((name) => name.trim()) ??
      [];
    const token = offered.find((name) => name.startsWith(BEARER))?.slice(BEARER.length) ??
      bearerOf(request.headers);
    const { searchParams } = new URL(request.url);
    const uploads = searchParams.has(UPLOAD_PARAMETER) ? this.#uploads : undefined;
    let upgrade: Deno.WebSocketUpgrade;
    try {
      upgrade = Deno.upgradeWebSocket(request, {
        // Deno pings after half of this, and waits the other half for the answer.
        idleTimeout: settings.deadSocketMs / 1000,
      });
    } catch {
      throw new RequestError("invalid-request", "This route takes only a WebSocket.");
    }
    // Deno's own `protocol` option misreads a list without spaces, which Node's `ws` sends.
    if (offered.includes(PROTOCOL)) upgrade.response.headers.set("sec-websocket-protocol", PROTOCOL);
    const connection = new Connection(upgrade.socket, this.#site, searchParams.has(RECEIPTS_PARAMETER));
    upgrade.socket.onopen = () =>
      this.#admit(connection, room, token, uploads).catch((error) => connection.close(error));
    return upgrade.response;
  }

  /** Resolves once each client has hung up. */
  async closeAll(reason: RequestError): Promise<void> {
    for (const connection of this.connections) connection.close(reason);
    this.#uploads.clear();
    await Promise.all([...this.connections].map(({ gone }) => gone));
  }

  async #admit(
    connection: Connection,
    name: string,
    token: string | undefined,
    uploads: PartialUploads | undefined,
  ): Promise<void> {
    const { gate, rooms, settings } = this.#site;
    if (this.connections.size >= settings.connections) {
      throw new RequestError("busy", `The server is at its limit of ${settings.connections} connections.`);
    }
    this.connections.add(connection);
    void connection.gone.then(() => this.connections.delete(connection));
    const grant = await gate.identify(token);
    checkRoomName(name, settings.roomNameLength);
    requireRole(grant, "viewer", name);
    await rooms.use(name, async (room) => {
      await gate.requireRoom(grant, "room-deleted");
      connection.enter(room, grant, gate, uploads);
    });
  }
}
