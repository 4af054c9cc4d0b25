import assert from "node:assert/strict";
import { join } from "node:path";
import { findProgram } from "../../../programs.ts";

export const inkscape = findProgram("inkscape");

/** Runs a program in a new folder that holds `files`, and returns what it printed and the file `result`. */
export async function runOnFiles(
  program: string,
  files: Record<string, string | Uint8Array>,
  args: string[],
  result?: string,
) {
  const cwd = await Deno.makeTempDir();
  try {
    for (const [name, content] of Object.entries(files)) {
      await Deno.writeFile(
        join(cwd, name),
        typeof content === "string" ? new TextEncoder().encode(content) : content,
      );
    }
    const { success, stdout, stderr } = await new Deno.Command(program, { args, cwd }).output();
    assert.ok(success, new TextDecoder().decode(stderr));
    const output = result ? await Deno.readFile(join(cwd, result)) : new Uint8Array();
    return { printed: new TextDecoder().decode(stdout), output };
  } finally {
    await Deno.remove(cwd, { recursive: true });
  }
}

/** A slot of 6 by 26 mm near the top left corner of an A4 page, as Inkscape saves it. */
export async function slotOnA4(): Promise<string> {
  const source = `<svg xmlns="http://www.w3.org/2000/svg" width="210mm" height="297mm" viewBox="0 0 210 297">
    <rect x="20" y="30" width="6" height="26" rx="3"/></svg>`;
  const args = ["in.svg", "--actions=select-all:all;object-to-path", "--export-filename=out.svg"];
  return new TextDecoder().decode(
    (await runOnFiles(inkscape!, { "in.svg": source }, args, "out.svg")).output,
  );
}
