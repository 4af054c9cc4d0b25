import assert from "node:assert/strict";
import { isLoopback } from "../../../server/access/origins.ts";
import { runServer } from "../running.ts";

/** The head of the answer to a request with exactly these headers, which `fetch` would not send. */
async function ask(port: number, route: string, headers: Record<string, string>) {
  using tcp = await Deno.connect({ hostname: "127.0.0.1", port });
  const lines = Object.entries({ Host: `localhost:${port}`, ...headers }).map((pair) =>
    `${pair.join(": ")}\r\n`
  );
  await tcp.write(new TextEncoder().encode(`${route} HTTP/1.1\r\n${lines.join("")}\r\n`));
  const buffer = new Uint8Array(4096);
  const head = new TextDecoder().decode(buffer.subarray(0, await tcp.read(buffer) ?? 0)).toLowerCase();
  return { status: Number(head.split(" ")[1]), head };
}

const UPGRADE = {
  "Upgrade": "websocket",
  "Connection": "Upgrade",
  "Sec-WebSocket-Key": new Uint8Array(16).toBase64(),
  "Sec-WebSocket-Version": "13",
};

Deno.test("without tokens, no other website reaches the server", async () => {
  await using server = await runServer({ origins: ["https://app.example/"] });
  const { port } = server;
  assert.deepEqual(await server.json("GET /api/me"), {
    auth: false,
    name: "",
    room: "*",
    role: "owner",
    expires: null,
  });
  const cases: [Record<string, string>, boolean][] = [
    [{}, true],
    [{ Host: `[::1]:${port}` }, true],
    [{ Origin: `http://localhost:${port}` }, true],
    [{ Origin: "https://app.example" }, true],
    [{ Origin: "https://other.example" }, false],
    [{ Origin: "https://app.example.other.example" }, false],
    [{ Origin: "http://localhost:1" }, false],
    [{ Origin: "null" }, false],
    [{ Host: `rebound.example:${port}`, Origin: `http://rebound.example:${port}` }, false],
    [{ Host: "127.0.0.1.rebound.example" }, false],
    [{ "X-Forwarded-For": "192.0.2.1" }, false],
  ];
  for (const [headers, isAllowed] of cases) {
    const statuses = [
      await ask(port, "GET /api/rooms", headers),
      await ask(port, "GET /sync/a", { ...UPGRADE, ...headers }),
    ];
    assert.deepEqual(
      statuses.map(({ status }) => status),
      isAllowed ? [200, 101] : [403, 403],
      JSON.stringify(headers),
    );
  }
});

Deno.test("a listed origin may call the API from a browser, with a token", async () => {
  await using server = await runServer({ auth: true, origins: ["https://app.example"] });
  const headers = { Host: "mesh.example", Origin: "https://app.example" };
  const preflight = await ask(server.port, "OPTIONS /api/rooms/a/edits", {
    ...headers,
    "Access-Control-Request-Method": "POST",
  });
  assert.equal(preflight.status, 204);
  assert.match(preflight.head, /access-control-allow-headers: .*authorization/);
  for (const [token, status] of [[server.token, 200], ["wrong", 401]]) {
    const answer = await ask(server.port, "GET /api/me", { ...headers, Authorization: `Bearer ${token}` });
    assert.equal(answer.status, status);
    assert.match(answer.head, /access-control-allow-origin: https:\/\/app.example\r/);
    assert.match(answer.head, /referrer-policy: no-referrer/);
  }
  const stranger = { ...headers, Origin: "https://other.example", Authorization: `Bearer ${server.token}` };
  assert.equal((await ask(server.port, "GET /api/me", stranger)).status, 403);
});

Deno.test("any address but loopback turns tokens on", async () => {
  assert.deepEqual(["127.0.0.1", "localhost", "::1", "0.0.0.0", "::", "192.0.2.1"].map(isLoopback), [
    true,
    true,
    true,
    false,
    false,
    false,
  ]);
  await using server = await runServer({ host: "0.0.0.0" });
  await server.refused("401 token-required", "GET /api/rooms", undefined, null);
  assert.equal((await server.json("GET /api/me")).auth, true);
});

Deno.test("subprotocols are read with or without spaces, and the token is not echoed", async () => {
  await using server = await runServer({ auth: true });
  for (const separator of [",", ", "]) {
    const offer = { "Sec-WebSocket-Protocol": `meshloom${separator}bearer.${server.token}` };
    const { status, head } = await ask(server.port, "GET /sync/a", { ...UPGRADE, ...offer });
    assert.equal(status, 101);
    assert.deepEqual(head.match(/sec-websocket-protocol: .*/g), ["sec-websocket-protocol: meshloom"]);
  }
});

Deno.test("a refused website is logged with the flag that allows it", async () => {
  await using server = await runServer();
  await ask(server.port, "GET /sync/a", { ...UPGRADE, Origin: "http://localhost:5173" });
  await ask(server.port, "OPTIONS /api/rooms", { Origin: "null" });
  const [site, file] = server.logs.map((line) => JSON.parse(line)).filter(({ event }) =>
    event === "origin-refused"
  );
  assert.deepEqual([site.level, site.origin], ["warn", "http://localhost:5173"]);
  assert.match(site.hint, /--origins http:\/\/localhost:5173$/);
  assert.match(file.hint, /opened from a file.*--origins/);
});
