import { join } from "node:path";
import { launch, projectPath } from "../../process.ts";

/** A temporary folder with the given files, in which the command line can be run. */
export function folderWith(files: Record<string, string | Uint8Array>) {
  const cwd = Deno.makeTempDirSync();
  for (const [name, content] of Object.entries(files)) {
    Deno.mkdirSync(join(cwd, name, ".."), { recursive: true });
    Deno.writeFileSync(
      join(cwd, name),
      typeof content === "string" ? new TextEncoder().encode(content) : content,
    );
  }
  const main = ["run", "-A", "--deny-net", "-c", projectPath("deno.json"), projectPath("client/cli/main.ts")];
  return {
    run: (words: string, input?: Uint8Array) =>
      launch(Deno.execPath(), [...main, ...words.split(" ")], { cwd, input }).ended,
    read: (name: string) => Deno.readFileSync(join(cwd, name)),
    [Symbol.dispose]: () => Deno.removeSync(cwd, { recursive: true }),
  };
}
