import assert from "node:assert/strict";
import { networkAddress } from "../../../server/access/addresses.ts";
import { Caller } from "../caller.ts";
import { tempFolder } from "../folder.ts";
import { command, spawn, START_TASK } from "../process.ts";
import { runServer } from "../running.ts";

const INVITATION = { name: "Reviewer", room: "a", role: "viewer" };

Deno.test("the network address is not loopback, self-assigned or, if there is another, a bridge", () => {
  const [loopback, unrouted, bridge, wired] = [
    ["lo", "127.0.0.1"],
    ["eth1", "169.254.0.7"],
    ["docker0", "198.51.100.1"],
    ["eth0", "192.0.2.7"],
  ].map(([name, address]) => ({ name, address, family: "IPv4" as const }));
  const linkLocal = { name: "eth0", address: "fe80::1", family: "IPv6" as const };
  assert.equal(networkAddress([loopback, linkLocal, unrouted, bridge, wired]), "192.0.2.7");
  assert.equal(networkAddress([loopback, bridge]), "198.51.100.1");
  assert.equal(networkAddress([loopback, linkLocal, unrouted]), undefined);
});

Deno.test("on every address, each kind of link names the machine's network address", async () => {
  using folder = tempFolder();
  const flags = ["--host", "0.0.0.0", "--data", folder.path];
  await using server = spawn([...START_TASK, ...flags, "--port", "0"]);
  const [, ownerOrigin, token] = await server.printed(/Owner link.*: (\S+)\/#token=(\S+)\n/);
  // Only loopback is called.
  using caller = new Caller(await server.url(), token);
  assert.equal(caller.url, `http://127.0.0.1:${caller.port}`);
  const origin = `http://${networkAddress(Deno.networkInterfaces()) ?? "127.0.0.1"}:${caller.port}`;
  assert.equal(ownerOrigin, origin);
  assert(server.output.stdout.includes(`Links name ${origin}.`));
  assert.equal(new URL((await caller.json("POST /api/tokens", INVITATION)).link).origin, origin);
  const { stderr } = await command("token", ...flags, "--port", String(caller.port), "--name", "Reviewer");
  assert(stderr.startsWith(`Link: ${origin}/#token=`), stderr);
});

Deno.test("the public URL wins over the network address", async () => {
  await using server = await runServer({ host: "0.0.0.0", publicUrl: "https://mesh.example.com" });
  assert.match(server.ownerLink()!, /^https:\/\/mesh\.example\.com\/#token=/);
  assert.match(
    (await server.json("POST /api/tokens", INVITATION)).link,
    /^https:\/\/mesh\.example\.com\/r\/a#/,
  );
});
