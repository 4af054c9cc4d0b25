/** The released source, taken from this repository's own history. */
import { join } from "node:path";
import { launch, projectPath, succeed } from "../process.ts";
import { tempFolder } from "../server/folder.ts";

const RELEASE = "3fb600c243edbb40209b32383046b29de14eea8d";

/** False without git, and in a shallow clone or a copy that has no history. */
export const hasRelease = await succeed("git", ["cat-file", "-e", `${RELEASE}^{commit}`], {
  cwd: projectPath(),
})
  .then(() => true, () => false);

/** A temporary folder with the release's source, import map and lock file. */
export async function extractRelease() {
  const folder = tempFolder();
  const archive = join(folder.path, "release.tar");
  try {
    const paths = ["core", "client", "server", "deno.json", "deno.lock"];
    await succeed("git", ["archive", "--output", archive, RELEASE, ...paths], { cwd: projectPath() });
    await succeed("tar", ["-xf", archive], { cwd: folder.path });
    return folder;
  } catch (error) {
    folder[Symbol.dispose]();
    throw error;
  }
}

/** Runs the server of an extracted release on a free port, with its data in that folder. */
export async function startReleasedServer(folder: string, flags: string[] = []) {
  const child = launch(Deno.execPath(), ["run", "-A", "--quiet", "server/main.ts", "--port", "0", ...flags], {
    cwd: folder,
  });
  const [url] = await child.printed(/http:\/\/127\.0\.0\.1:\d+/);
  return { url, [Symbol.asyncDispose]: async () => void await child.stop() };
}
