/** Finds other programs. A test that needs one passes `ignore: !path`, so it is visibly ignored without it. */
import { accessSync, constants, statSync } from "node:fs";
import { delimiter, join } from "node:path";

/** Debian puts servers such as PgBouncer here, which is only on root's `PATH`. */
const SERVER_FOLDER = "/usr/sbin";

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The path of the first of these programs that is on the `PATH`, as in `findProgram("firefox-esr", "firefox")`. */
export function findProgram(...names: string[]): string | undefined {
  const folders = [...(Deno.env.get("PATH") ?? "").split(delimiter).filter(Boolean), SERVER_FOLDER];
  const ending = Deno.build.os === "windows" ? ".exe" : "";
  return names.flatMap((name) => folders.map((folder) => join(folder, name + ending))).find(isExecutable);
}
