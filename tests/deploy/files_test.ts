/** The files in deploy/, as far as they can be tested without a Docker engine. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { projectPath } from "../process.ts";
import { until } from "../server/waiting.ts";
import { caddyPath, startCaddy } from "./caddy.ts";

const read = (path: string) => readFileSync(projectPath(path), "utf8");

/** Docker's rules: patterns start at the root, one that matches a folder matches all in it, and the last match wins. */
function entersBuild(path: string) {
  const rule = read(".dockerignore").split("\n").filter((line) => line && !line.startsWith("#")).findLast(
    (line) => {
      assert.match(line, /^!?[\w*./-]+$/, "This test knows no other syntax.");
      const pattern = line.replace(/^!/, "").replaceAll(".", "\\.")
        .replace(/\*\*\/|\*/g, (stars) => stars === "*" ? "[^/]*" : "(.*/)?");
      return new RegExp(`^${pattern}(/|$)`).test(path);
    },
  );
  return rule?.startsWith("!") ?? true;
}

Deno.test("the Docker build gets all that the Dockerfile copies, and no data or secret", () => {
  const copied = [...read("deploy/Dockerfile").matchAll(/^COPY (.*) \S+$/gm)].flatMap(([, names]) =>
    names.split(" ")
  );
  const files = copied.flatMap((name) =>
    name.includes(".")
      ? [name]
      : readdirSync(projectPath(name), { recursive: true }).map((file) => `${name}/${file}`)
  ).filter((file) => !file.startsWith("server/editor_assets"));
  assert(files.includes("server/launch.ts") && files.includes("deno.lock"));
  assert.deepEqual(files.filter((file) => !entersBuild(file)), []);
  const secrets = [
    "data/meshloom.db",
    "site/meshloom.db-wal",
    "monday.backup",
    ".env",
    ".git/config",
    "deploy/.env",
    "server/data/anything",
    "server/site/meshloom.db",
    "server/site/meshloom.db-wal",
    "client/bracket.meshloom",
    "client/node_modules/x/index.js",
  ];
  assert.deepEqual(secrets.filter(entersBuild), []);
});

Deno.test(
  "Compose's balancer sends nothing to a server that is not ready",
  { ignore: !caddyPath },
  async () => {
    const compose = read("deploy/compose.yaml");
    const unready = new Set<string>();
    await using servers = new AsyncDisposableStack();
    const directives = compose.match(/reverse_proxy [^}]*\}/)![0].replace(/(\S+):8787/g, (_, name) => {
      assert(compose.includes(`\n  ${name}:`), `${name} is a service`);
      const { addr } = servers.use(Deno.serve(
        { hostname: "127.0.0.1", port: 0, onListen() {} },
        ({ url }) => new Response(name, { status: url.endsWith("/readyz") && unready.has(name) ? 503 : 200 }),
      ));
      return `127.0.0.1:${addr.port}`;
    });
    await using caddy = await startCaddy(directives);
    async function answering() {
      const names = new Set<string>();
      for (let i = 0; i < 60; i++) names.add(await (await fetch(caddy.url)).text());
      return [...names].sort().join();
    }
    await until(async () => await answering() === "meshloom-1,meshloom-2,meshloom-3");
    unready.add("meshloom-2");
    await caddy.printed(/status code out of tolerances/);
    await until(async () => await answering() === "meshloom-1,meshloom-3");
  },
);
