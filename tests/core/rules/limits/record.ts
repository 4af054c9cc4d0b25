/**
 * Records `version_1_limits.json.gz`: logs on both sides of each limit of rules version 1, made and replayed by the
 * released code, which it takes from git history. It refuses to overwrite a file.
 *
 *     deno run -A tests/core/rules/limits/record.ts [OUTPUT]
 */
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { projectPath, succeed } from "../../../process.ts";
import { tempFolder } from "../../../server/folder.ts";

const RELEASE = "3fb600c";
const [output = projectPath("tests/core/rules/version_1_limits.json.gz")] = Deno.args;

using folder = tempFolder();
const archive = join(folder.path, "release.tar");
await succeed("git", ["archive", "--output", archive, RELEASE], { cwd: projectPath() });
await succeed("tar", ["-xf", archive], { cwd: folder.path });
// The release's own settings and lock file choose its dependencies.
const json = await succeed(Deno.execPath(), [
  "run",
  "-A",
  `--config=${join(folder.path, "deno.json")}`,
  projectPath("tests/core/rules/limits/print_logs.ts"),
  folder.path,
]);
Deno.writeFileSync(output, gzipSync(json, { level: 9 }), { createNew: true });
for (const { name, subject } of JSON.parse(json)) console.log(`${name}: ${subject.answer}`);
