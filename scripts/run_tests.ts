/**
 * Runs one suite of tests: `run_tests.ts SUITE [PATH...] [FLAG...]`. Paths under `tests/` are run in place of
 * the suite's files, and flags go to `deno test`.
 *
 * A test file belongs to the first suite whose pattern matches its path. The last suite matches every path, so
 * each file is in exactly one suite without being listed.
 */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

interface Suite {
  pattern: RegExp;
  /** Whether its files may run at the same time, one on each core. */
  parallel: boolean;
  env?: Record<string, string>;
}

const SUITES: Record<string, Suite> = {
  // These tests time out leases and connections, which a busy neighbour would disturb.
  cluster: { pattern: /^tests\/cluster\//, parallel: false, env: { MESHLOOM_TEST_CLUSTER: "1" } },
  packaging: { pattern: /^tests\/packaging\//, parallel: true, env: { MESHLOOM_TEST_PACKAGING: "1" } },
  // One browser that draws in software already takes every core.
  browser: { pattern: /^tests\/editor\/|[/_](browser|rendering)_test\./, parallel: false },
  slow: { pattern: /\/(slow|compatibility)\/|[/_](slow|corpus|million_faces)_test\./, parallel: true },
  quick: { pattern: /^/, parallel: true },
};

const ROOT = fileURLToPath(new URL("..", import.meta.url));
/** The names that `deno test` takes for tests. */
const TEST_FILE = /[/_.]test\.[cm]?[jt]sx?$/;

function suiteOf(path: string): string | undefined {
  return Object.keys(SUITES).find((name) => SUITES[name].pattern.test(path));
}

function filesOf(suite: string): string[] {
  return readdirSync(join(ROOT, "tests"), { recursive: true, encoding: "utf8" })
    .map((name) => `tests/${name.replaceAll("\\", "/")}`)
    .filter((path) => TEST_FILE.test(path) && suiteOf(path) === suite)
    .sort();
}

function describeLeftOut(): string {
  const tasks = Object.keys(SUITES).filter((name) => name !== "quick")
    .map((name) => `  deno task test:${name} (${filesOf(name).length} files)`);
  return ["This was the quick suite. It leaves out:", ...tasks].join("\n");
}

async function runSuite(name: string, args: string[]): Promise<number> {
  if (!Object.hasOwn(SUITES, name)) {
    console.error(`There is no suite "${name}". Choose one of: ${Object.keys(SUITES).join(", ")}.`);
    return 2;
  }
  const { parallel, env } = SUITES[name];
  const isWholeSuite = !args.some((word) => /^(\.[\\/])?tests([\\/]|$)/.test(word) || TEST_FILE.test(word));
  const files = isWholeSuite ? filesOf(name) : [];
  // Given no file, `deno test` would run them all.
  if (isWholeSuite && files.length === 0) {
    console.error(`The suite "${name}" has no test file.`);
    return 1;
  }
  const flags = ["-A", "--no-check", "--config", "tests/deno.json"];
  if (parallel && isWholeSuite) flags.push("--parallel");
  const command = new Deno.Command(Deno.execPath(), {
    args: ["test", ...flags, ...files, ...args],
    cwd: ROOT,
    env,
  });
  const { code } = await command.spawn().status;
  if (isWholeSuite && name === "quick") console.log(describeLeftOut());
  return code;
}

Deno.exit(await runSuite(Deno.args[0], Deno.args.slice(1)));
