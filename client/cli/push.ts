import { basename } from "node:path";
import type { Outcome } from "../../core/mod.ts";
import { counted } from "../../core/protocol.ts";
import { type Command, EXIT, type Invocation, usageError } from "./command.ts";
import { DIFF_OPTIONS, diffOptionsOf } from "./diff.ts";
import { readInput } from "./files.ts";
import { call, roomOf, SERVER_OPTIONS } from "./server.ts";

interface Pushed {
  seal: number;
  edits: { id: string; outcome: Outcome }[];
  conflicts: string[];
  changes: { removed: number; added: number; moved: number; repainted: number };
  warnings: string[];
}

function summaryOf(
  { edits, conflicts, changes: { removed, added, moved, repainted } }: Pushed,
  room: string,
): string {
  if (edits.length === 0) return "The file has no changes.";
  const summary =
    `Pushed to ${room}: ${counted(removed, "face")} removed, ${added} added, ${repainted} repainted, ` +
    `${counted(moved, "vertex", "vertices")} moved.`;
  if (conflicts.length === 0) return summary;
  return `${summary}\nThat made ${
    counted(conflicts.length, "conflict")
  }. List them with: meshloom conflicts ${room}`;
}

/** The file is uploaded, because only the server has the state that it started from. */
export const push: Command = {
  name: "push",
  summary: "Apply the changes that another program made to an exported file; fails on conflicts",
  arguments: ["<room>", "<file>"],
  options: {
    ...SERVER_OPTIONS,
    seal: { value: "NUMBER", help: "The file was exported at this seal" },
    version: { value: "NAME", help: "The file is an export of this version" },
    at: { value: "TIME", help: "The file was exported at this time, as in 2030-01-31T09:00:00Z" },
    ...DIFF_OPTIONS,
  },
  async run(invocation: Invocation): Promise<number> {
    const { server, room } = roomOf(invocation);
    const path = invocation.arguments[1];
    const base = {
      seal: invocation.number("seal"),
      version: invocation.text("version"),
      at: invocation.text("at"),
    };
    if (Object.values(base).every((value) => value === undefined)) {
      throw usageError("Say which state the file was exported from: --seal, --version or --at.");
    }
    const { tolerance, triangulated } = diffOptionsOf(invocation);
    const query = {
      ...base,
      name: path === "-" ? undefined : basename(path),
      rounding: tolerance,
      triangulated,
    };
    const body = await readInput(path) as Uint8Array<ArrayBuffer>;
    const pushed: Pushed = await (await call(server, `rooms/${room}/push`, { query, body })).json();
    for (const warning of pushed.warnings) invocation.warn(warning);
    invocation.print({ room, ...pushed }, summaryOf(pushed, room));
    return pushed.conflicts.length > 0 ? EXIT.failed : EXIT.ok;
  },
};
