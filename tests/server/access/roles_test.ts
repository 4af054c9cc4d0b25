import assert from "node:assert/strict";
import { sign } from "hono/jwt";
import * as Y from "yjs";
import { authorOf, MeshDocument, textureHash } from "../../../core/mod.ts";
import { send } from "../../core/network.ts";
import { createApp } from "../../../server/http/app.ts";
import { mintToken, type Role } from "../../../server/mod.ts";
import { resolveSettings } from "../../../server/process/settings.ts";
import { presenceMessage, QUERY_MESSAGE, syncMessage } from "../../../server/sync/messages.ts";
import { addVertex, gridObj, TRIANGLE } from "../modelling.ts";
import { offlineCopy } from "../peers.ts";
import { runServer, SECRET } from "../running.ts";
import { until } from "../waiting.ts";

const IMAGE = Uint8Array.of(1, 2, 3);
const ROLES: Role[] = ["viewer", "commenter", "editor", "owner"];
const mint = (role: Role, room = "a", expiresIn?: number) =>
  mintToken(SECRET, { name: role, room, role, expiresIn });
const base64 = (value: unknown) =>
  new TextEncoder().encode(JSON.stringify(value)).toBase64({ alphabet: "base64url", omitPadding: true });

const NEW_THREAD = { at: { position: [0, 0, 0] }, text: "Too thin" };

/** Each route with the least role that may use it, in which room, and a body. `own` is the token's own room. */
const ROUTES: Record<string, [Role, "a" | "*" | "own", unknown?]> = {
  "GET /metrics": ["viewer", "*"],
  "GET /api/me": ["viewer", "own"],
  "GET /api/rooms": ["viewer", "own"],
  "GET /api/rooms/:room": ["viewer", "a"],
  "GET /api/rooms/:room/status": ["viewer", "a"],
  "GET /api/rooms/:room/mesh": ["viewer", "a"],
  "GET /api/rooms/:room/export": ["viewer", "a"],
  "GET /api/rooms/:room/history": ["viewer", "a"],
  "GET /api/rooms/:room/history/:seal": ["viewer", "a"],
  "GET /api/rooms/:room/log": ["viewer", "a"],
  "GET /api/rooms/:room/snapshot": ["viewer", "a"],
  "GET /api/rooms/:room/conflicts": ["viewer", "a"],
  "POST /api/rooms/:room/conflicts/:id": ["editor", "a", { keep: "theirs" }],
  "GET /api/rooms/:room/thumbnail": ["viewer", "a"],
  "GET /api/rooms/:room/threads": ["viewer", "a"],
  "POST /api/rooms/:room/threads": ["commenter", "a", NEW_THREAD],
  "POST /api/rooms/:room/threads/:thread/replies": ["commenter", "a", { text: "Agreed" }],
  "POST /api/rooms/:room/threads/:thread/resolve": ["commenter", "a", {}],
  "GET /api/rooms/:room/versions": ["viewer", "a"],
  "GET /api/rooms/:room/authors": ["viewer", "a"],
  "GET /api/rooms/:room/authors/:author": ["viewer", "a"],
  "POST /api/rooms/:room/import": ["editor", "a", gridObj(1)],
  "GET /api/rooms/:room/textures": ["viewer", "a"],
  "GET /api/rooms/:room/textures/:hash": ["viewer", "a"],
  "DELETE /api/rooms/:room/textures/:hash": ["owner", "a"],
  "PUT /api/rooms/:room/textures/:hash": ["editor", "a", IMAGE],
  "GET /api/rooms/:room/events": ["viewer", "a"],
  "POST /api/rooms/:room/push": ["editor", "a", gridObj(1)],
  "POST /api/rooms/:room/edits": ["editor", "a", TRIANGLE],
  "POST /api/rooms/:room/versions": ["editor", "a", { name: "new" }],
  "POST /api/rooms/:room/restore": ["editor", "a", { seal: 1 }],
  "DELETE /api/rooms/:room/versions/:name": ["owner", "a"],
  "POST /api/rooms/:room/copy": ["owner", "*", { to: "copy" }],
  "DELETE /api/rooms/:room": ["owner", "a"],
  "GET /api/rooms/:room/archive": ["owner", "a"],
  "PUT /api/rooms/:room/archive": ["owner", "a"],
  "POST /api/rooms/:room/prune": ["owner", "a", { before: 1 }],
  "POST /api/rooms/:room/undelete": ["owner", "a"],
  "GET /api/trash": ["owner", "own"],
  "DELETE /api/trash/:id": ["owner", "a"],
  "GET /api/tokens": ["owner", "own"],
  "POST /api/tokens": ["owner", "a", { name: "guest", room: "a", role: "viewer" }],
  "POST /api/tokens/revoke": ["owner", "a", { token: await mint("viewer") }],
  "DELETE /api/tokens/:id": ["owner", "a"],
};
const PUBLIC = ["GET /healthz", "GET /readyz", "GET /", "GET /r/:room", "GET /assets/:name"];

Deno.test("access", async (t) => {
  await using server = await runServer({ auth: true, secret: SECRET });
  const seeded = await server.json("POST /api/rooms/seed/import", gridObj(1));
  await server.json(`PUT /api/rooms/seed/textures/${textureHash(IMAGE)}`, IMAGE);
  await server.json("POST /api/rooms/seed/versions", { name: "old" });
  const { id } = await server.json("POST /api/tokens", { name: "guest", room: "a", role: "viewer" });
  const pathOf = (route: string) =>
    route.replace(":room", "a").replace(":hash", textureHash(IMAGE)).replace(":name", "old").replace(
      ":id",
      id,
    ).replace(":seal", "1").replace(
      ":author",
      `${authorOf(seeded.id)}`,
    );
  async function resetRoom() {
    for (const room of ["a", "copy"]) await (await server.request(`DELETE /api/rooms/${room}`)).text();
    await server.json("POST /api/rooms/seed/copy", { to: "a" });
  }
  await resetRoom();
  const archive = await (await server.request("GET /api/rooms/seed/archive")).bytes();
  const { faces } = await server.json("POST /api/rooms/clash/edits", TRIANGLE);
  const offline = new MeshDocument();
  send((await server.peer("clash").synced()).document, offline);
  const lost = offline.edit({ op: "extrude", faces, distance: 1 });
  await server.json("POST /api/rooms/clash/edits", { op: "removeFaces", faces });
  await (await server.peer("clash", { ydoc: offline.ydoc }).synced()).saved();
  /** Does what a route needs before it can succeed, and gives its path and body. */
  async function prepare(route: string, body: unknown): Promise<[string, unknown]> {
    if (route.endsWith("/push")) return [`${pathOf(route)}?seal=1`, body];
    if (route.endsWith("/log")) return [`${pathOf(route)}?edit=${seeded.id}`, body];
    if (route.endsWith("conflicts/:id")) {
      await server.json("DELETE /api/rooms/a");
      await server.json("POST /api/rooms/clash/copy", { to: "a" });
      return [pathOf(route.replace(":id", lost.id)), body];
    }
    if (route.includes(":thread")) {
      const thread = await server.json("POST /api/rooms/a/threads", NEW_THREAD);
      return [pathOf(route.replace(":thread", thread.id)), body];
    }
    if (!/^PUT .*archive|undelete|trash\/:id/.test(route)) return [pathOf(route), body];
    await server.json("DELETE /api/rooms/a");
    const [trashed] = (await server.json("GET /api/trash")).rooms;
    return [pathOf(route.replace(":id", trashed.id)), route.startsWith("PUT") ? archive : body];
  }

  const claims = { jti: "j", name: "n", room: "*", role: "owner", exp: Math.floor(Date.now() / 1000) + 3600 };
  const key = await crypto.subtle.importKey(
    "raw",
    new TextEncoder().encode(SECRET),
    { name: "HMAC", hash: "SHA-256" },
    true,
    ["sign"],
  );
  const [header, , signature] = (await mint("viewer")).split(".");
  const revoked = await mint("owner", "*");
  await server.json("POST /api/tokens/revoke", { token: revoked });
  const bad: [string, string | null][] = [
    ["token-required", null],
    ["token-expired", await sign({ ...claims, exp: 1 }, key)],
    ["token-revoked", revoked],
    ["token-invalid", "nonsense"],
    ["token-invalid", await sign(claims, "another server's secret")],
    ["token-invalid", `${header}.${base64(claims)}.${signature}`],
    ["token-invalid", `${base64({ alg: "none", typ: "JWT" })}.${base64(claims)}.`],
    ["token-invalid", await sign({ ...claims, exp: undefined }, key)],
    ["token-invalid", await sign({ ...claims, role: "admin" }, key)],
  ];
  const good = await Promise.all(
    ROLES.flatMap((role) =>
      ["a", "b", "*"].map(async (room) => ({ role, room, token: await mint(role, room) }))
    ),
  );

  await t.step("this test knows every route", () => {
    const { routes } = createApp({ settings: resolveSettings({}) } as never, undefined as never);
    const actual = routes.filter(({ method }) => method !== "ALL").map(({ method, path }) =>
      `${method} ${path}`
    );
    assert.deepEqual(actual.sort(), [...Object.keys(ROUTES), ...PUBLIC, "GET /sync/:room{.*}"].sort());
  });

  await t.step("every route refuses a missing, expired, revoked or forged token", async () => {
    for (const [route, [, , body]] of Object.entries(ROUTES)) {
      for (const [code, token] of bad) await server.refused(`401 ${code}`, pathOf(route), body, token);
    }
    assert.equal((await server.json("GET /api/me", undefined, await sign(claims, key))).name, "n");
  });

  await t.step("every route holds every role to its rooms", async () => {
    for (const [route, [least, scope, body]] of Object.entries(ROUTES)) {
      for (const { role, room, token } of good) {
        const hasRole = ROLES.indexOf(role) >= ROLES.indexOf(least);
        if (hasRole && (scope === "own" || room === "*" || room === scope)) {
          if (route.endsWith("/events")) {
            const { status, body: endless } = await server.request(pathOf(route), body, token);
            await endless?.cancel();
            assert.equal(status, 200);
          } else await server.text(...await prepare(route, body), token);
          if (!route.startsWith("GET")) await resetRoom();
        } else {
          const expected = hasRole && /(tokens|trash)\/:id/.test(route) ? "404 not-found" : "403 forbidden";
          await server.refused(expected, pathOf(route), body, token);
        }
      }
    }
    assert.equal((await server.json("GET /api/rooms/a")).edits, 1);
  });

  await t.step("every kind of message holds every role and token", async () => {
    const witness = await server.peer("a").synced();
    const callers = [...good, ...bad.map(([, token]) => ({ role: "owner", room: undefined, token }))];
    for (const { role, room, token } of callers) {
      const { document, updates, ydoc } = offlineCopy(witness.document);
      const made = [0, 1].map(() => addVertex(document).vertices[0]);
      using socket = server.socket("a", token);
      await socket.send(syncMessage("step1", Y.encodeStateVector(ydoc)));
      await socket.send(
        presenceMessage([{ id: ydoc.clientID, clock: 1, json: new TextEncoder().encode("{}") }]),
      );
      await socket.send(QUERY_MESSAGE);
      await socket.send(syncMessage("step2", updates[0]));
      await socket.send(syncMessage("update", updates[1]));
      const isAdmitted = room === "a" || room === "*";
      const mayModel = role === "editor" || role === "owner";
      const isSeen = () => witness.provider.awareness.getStates().has(ydoc.clientID);
      if (isAdmitted) {
        await until(() => isSeen() && socket.updates.length > 0);
        await socket.sync();
        assert.equal(socket.messages.some(([type]) => type === 2), !mayModel);
      } else {
        assert.equal((await socket.closed).code, room ? 4403 : 4401);
        assert.deepEqual([socket.messages, isSeen()], [[], false]);
      }
      // Edits are relayed in order, so any of the caller's come before this one's seal.
      addVertex(witness.document);
      await witness.saved();
      const isTaken = isAdmitted && mayModel;
      assert.deepEqual(made.map((vertex) => witness.mesh.hasVertex(vertex)), [isTaken, isTaken]);
    }
  });

  await t.step("lists show a token only its own room", async () => {
    const owner = await mint("owner");
    const { rooms } = await server.json("GET /api/rooms", undefined, owner);
    assert.deepEqual(rooms.map(({ name }: never) => name), ["a"]);
    const { tokens } = await server.json("GET /api/tokens", undefined, owner);
    assert.deepEqual([...new Set(tokens.map(({ room }: never) => room))], ["a"]);
  });

  await t.step("a token mints none that is wider or lasts longer", async () => {
    const owner = await mint("owner", "a", 600);
    await server.refused(
      "403 forbidden",
      "POST /api/tokens",
      { name: "x", room: "*", role: "viewer" },
      owner,
    );
    const minted = await server.json("POST /api/tokens", { name: "x", room: "a", role: "owner" }, owner);
    assert.equal(minted.expires, (await server.json("GET /api/me", undefined, owner)).expires);
    assert.equal(minted.link, `${server.url}/r/a#token=${minted.token}`);
  });

  await t.step("expiry and revocation close live sockets, and only those", async () => {
    const stillWorks = await server.bystanders("a");
    const shared = await server.json("POST /api/tokens", { name: "x", room: "a", role: "editor" });
    const peer = await server.peer("a", { token: shared.token }).synced();
    const brief = await server.peer("a", { token: await mint("editor", "a", 3) }).synced();
    await server.json(`DELETE /api/tokens/${shared.id}`);
    assert.deepEqual([(await peer.closed()).code, (await brief.closed()).code], [4401, 4401]);
    assert.match(peer.closings[0].reason, /revoked/);
    assert.match(brief.closings[0].reason, /expired/);
    await stillWorks();
  });

  await t.step("no token reaches the log, wherever a caller puts it", async () => {
    const token = server.token!;
    for (
      const route of [
        `GET /api/rooms?token=${token}`,
        `GET /${token}`,
        `GET /api/rooms/${token}`,
        `DELETE /api/tokens/${token}`,
      ]
    ) {
      await (await server.request(route)).text();
    }
    await server.socket(token).closed;
    assert(server.logs.length > 500);
    assert.deepEqual(server.logs.filter((line) => line.includes("eyJ") || line.includes(SECRET)), []);
  });

  await t.step("the owner link comes once, and revocations outlast a restart", async () => {
    assert.match(server.ownerLink()!, /^http:\/\/127\.0\.0\.1:\d+\/#token=[\w.-]+$/);
    await server.restart();
    assert.equal(server.ownerLink(), undefined);
    await server.refused("401 token-revoked", "GET /api/me", undefined, revoked);
    assert.equal((await server.json("GET /api/me")).role, "owner");
  });
});
