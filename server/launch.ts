/**
 * `deno task start`: builds the editor, then runs the server in a process that has only the permissions which
 * its settings call for. A task cannot state them itself, since they depend on its flags.
 */
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { isEveryAddress } from "./access/addresses.ts";
import { endpointOf, filesOf } from "./process/service_url.ts";
import { readCommandLine } from "./process/command_line.ts";
import { buildEditorAssets, dracoWasmPath, manifoldWasmPath } from "./editor_bundle.ts";
import { orphaned, PARENT_VARIABLE } from "./process/parent.ts";
import { messageOf } from "./http/request_error.ts";
import { resolveSettings, type Settings } from "./process/settings.ts";
import { prepareBackupFolder, prepareFolder } from "./storage/sqlite/data_folder.ts";

const MAIN = fileURLToPath(new URL("./main.ts", import.meta.url));
const ROOT = dirname(dirname(MAIN));

/** Deno's flags cannot name a path with a comma in it, so the nearest folder above it stands in. */
function paths(...list: string[]): string {
  return list.map((path) => path.includes(",") ? paths(dirname(path)) : path).join(",");
}

export function permissionsFor({ host, port, data, postgres, redis, backups }: Settings): string[] {
  const endpoints = [postgres, redis].flatMap((url) => url ? [endpointOf(url)] : []);
  const sockets = endpoints.filter((endpoint) => endpoint.startsWith("/"));
  const databases = endpoints.map((endpoint) => sockets.includes(endpoint) ? `unix:${endpoint}` : endpoint);
  const written = [...postgres ? sockets : [data], ...backups ? [backups] : []].map((path) => resolve(path));
  const files = [...written, ...(postgres ? filesOf(postgres) : []).map((path) => resolve(path))];
  return [
    "--no-prompt",
    `--allow-net=${[`${host.includes(":") ? `[${host}]` : host}:${port}`, ...databases].join(",")}`,
    // Workers load their own modules and WebAssembly, and the editor's files are served.
    `--allow-read=${
      paths(resolve(ROOT, "server"), resolve(ROOT, "core"), dracoWasmPath(), manifoldWasmPath(), ...files)
    }`,
    ...written.length > 0 ? [`--allow-write=${paths(...written)}`] : [],
    ...isEveryAddress(host) ? ["--allow-sys=networkInterfaces"] : [],
    // The PostgreSQL client takes the name of the account for a user that nothing else names.
    `--allow-env=MESHLOOM_*${postgres ? ",PG*,USER" : ""}`,
    // Libraries that look for other variables find none.
    "--ignore-env",
  ];
}

async function launch(): Promise<number> {
  const abandoned = orphaned();
  const line = readCommandLine(Deno.args, Deno.env.get);
  // The other commands take nothing from the network, and write where they are told.
  let permissions = ["--allow-all"];
  if (line.words.length === 0 && !line.help) {
    const settings = resolveSettings(line.settings);
    permissions = permissionsFor(settings);
    if (!settings.postgres) prepareFolder(settings.data);
    if (settings.backups) prepareBackupFolder(settings.backups);
    await buildEditorAssets().catch((error) =>
      console.error(`${messageOf(error)}\nThe editor may be missing.`)
    );
  }
  const server = new Deno.Command(Deno.execPath(), {
    // Without the flag, Deno aborts the signal of a request that succeeded, and prints a notice into the log.
    args: ["run", "--unstable-no-legacy-abort", ...permissions, MAIN, ...Deno.args],
    env: { [PARENT_VARIABLE]: String(Deno.pid) },
  }).spawn();
  if (Deno.build.os === "windows") {
    // Ctrl+C reaches both processes, and a signal cannot be passed on.
    Deno.addSignalListener("SIGINT", () => {});
  } else {
    for (const signal of ["SIGINT", "SIGTERM"] as const) {
      Deno.addSignalListener(signal, () => server.kill(signal));
    }
  }
  // If this process ends first, the server follows.
  return await Promise.race([server.status.then(({ code }) => code), abandoned.then(() => 1)]);
}

if (import.meta.main) {
  Deno.exit(await launch().catch((error) => (console.error(messageOf(error)), 1)));
}
