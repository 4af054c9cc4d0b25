/** A TCP relay on loopback, to a server that the test started, that slows down or cuts what clients send. */
import { connect, createServer, type Socket } from "node:net";
import { setTimeout as delay } from "node:timers/promises";

const TICK_MS = 20;

export async function slowLine(serverUrl: string) {
  const sockets = new Set<Socket>();
  const relay = createServer(async (client) => {
    const server = connect(Number(new URL(line.serverUrl).port), "127.0.0.1");
    for (const socket of [client, server]) {
      sockets.add(socket);
      socket.on("error", () => {}).on("close", () => sockets.delete(socket));
    }
    client.on("close", () => server.destroy());
    server.pipe(client);
    try {
      for await (const chunk of client) {
        if (line.blocksSockets && chunk.includes("GET /sync/")) break;
        for (let start = 0; start < chunk.length && !client.destroyed;) {
          const part = chunk.subarray(
            start,
            start + Math.min(chunk.length, line.bytesPerSecond * TICK_MS / 1000),
          );
          server.write(part);
          line.uploaded += part.length;
          start += part.length;
          if (line.bytesPerSecond < Infinity) await delay(1000 * part.length / line.bytesPerSecond);
        }
      }
    } catch { /* The line was cut. */ }
    client.destroy();
  });
  await new Promise<void>((resolve) => relay.listen(0, "127.0.0.1", resolve));
  const line = {
    url: `http://127.0.0.1:${(relay.address() as { port: number }).port}`,
    serverUrl,
    bytesPerSecond: Infinity,
    /** How many bytes have reached the server. */
    uploaded: 0,
    /** Whether new WebSockets are turned away. Pages still load. */
    blocksSockets: false,
    cut() {
      for (const socket of sockets) socket.destroy();
    },
    async [Symbol.asyncDispose]() {
      line.cut();
      await new Promise((resolve) => relay.close(resolve));
    },
  };
  return line;
}

/** Loose triangles whose coordinates do not compress: about 80 bytes each as stored. */
export function scatteredTriangles(count: number) {
  const point = (i: number): [number, number, number] => [Math.sin(i), Math.sin(2.1 * i), Math.sin(3.7 * i)];
  return {
    positions: Array.from({ length: 3 * count }, (_, i) => point(i + 1)),
    faces: Array.from({ length: count }, (_, f) => [3 * f, 3 * f + 1, 3 * f + 2]),
  };
}
