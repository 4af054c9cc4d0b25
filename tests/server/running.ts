import assert from "node:assert/strict";
import { type ServerOptions, startServer } from "../../server/mod.ts";
import { Caller } from "./caller.ts";
import { tempFolder } from "./folder.ts";

export const SECRET = "a secret for tests, which is PRIVATE and long enough";

/** A server in this process, on a folder of its own. It fails the test if it logs a fault. */
export async function runServer(options: ServerOptions = {}) {
  const folder = tempFolder();
  const logs: string[] = [];
  const faults: string[] = [];
  function log(line: string) {
    logs.push(line);
    if (JSON.parse(line).level === "error" && faults.push(line) < 4) console.error(line);
  }
  const start = (port: number) =>
    startServer({ port, data: folder.path, logLevel: "debug", log, ...options });
  let server = await start(0);
  const caller = new Caller(server.url, server.ownerLink?.split("#token=")[1]);
  return Object.assign(caller, {
    logs,
    data: folder.path,
    ownerLink: () => server.ownerLink,
    /** Stops the server, runs `meanwhile`, and starts it again on the same port. */
    async restart(meanwhile?: () => unknown) {
      await server.close();
      await meanwhile?.();
      server = await start(server.port);
    },
    async [Symbol.asyncDispose]() {
      using _folder = folder;
      caller[Symbol.dispose]();
      await server.close();
      assert.deepEqual(faults, []);
    },
  });
}
