import type { WriteOptions } from "../../core/mod.ts";
import { connect } from "../mod.ts";
import { type Command, CommandError, EXIT, type Invocation, usageError } from "./command.ts";
import { writeMeshFile, writeOutput, type Written } from "./files.ts";
import { WRITE_OPTIONS, writeOptionsOf } from "./mesh_options.ts";
import { call, type Query, roomOf, type Server, SERVER_OPTIONS } from "./server.ts";

interface Job {
  server: Server;
  room: string;
  path: string;
  options: WriteOptions;
}

/** Written here rather than downloaded, so that an OBJ gets its `.mtl` and its textures. */
async function exportPresent({ server, room: name, path, options }: Job): Promise<Written> {
  const room = await connect(server.url, name, { token: server.token, name: "Command line" });
  // The room stays open while the file is written, since that fetches its textures.
  try {
    const { mesh, sealed, status } = room.document;
    if (status !== "ready") {
      throw new CommandError(status, `Cannot read the room: its document is "${status}".`);
    }
    if (sealed.number === 0) {
      throw new CommandError("room-not-found", `There is no room "${name}".`, EXIT.notFound);
    }
    return await writeMeshFile(path, mesh, options);
  } finally {
    room.close();
  }
}

/** Only the server has the past. */
async function exportPast({ server, room, path, options }: Job, state: Query): Promise<Written> {
  const { format, encoding, triangulate, kerf, section } = options;
  if (options.unit || options.upAxis) {
    throw usageError("--unit and --up-axis work only on the present state.");
  }
  const plane = section && [...section.point, ...section.normal].join();
  const query = { ...state, format, encoding, triangulate, kerf, section: plane };
  const response = await call(server, `rooms/${room}/export`, { query });
  const bytes = await response.bytes();
  await writeOutput(path, bytes);
  const warnings = JSON.parse(decodeURIComponent(response.headers.get("meshloom-warnings") ?? "[]"));
  return { files: [path], bytes: bytes.length, warnings };
}

export const exportFile: Command = {
  name: "export",
  summary: "Write a room's mesh, or a past state of it, to a file or to standard output",
  arguments: ["<room>", "[file]"],
  options: {
    ...SERVER_OPTIONS,
    ...WRITE_OPTIONS,
    seal: { value: "NUMBER", help: "The state at this seal" },
    version: { value: "NAME", help: "The state that has this name" },
    at: { value: "TIME", help: "The state at this time, as in 2030-01-31T09:00:00Z" },
    edit: { value: "ID", help: "The mesh as this edit's author saw it just afterwards" },
  },
  async run(invocation: Invocation): Promise<void> {
    const path = invocation.arguments[1] ?? "-";
    const job = { ...roomOf(invocation), path, options: writeOptionsOf(invocation, path) };
    const state = {
      seal: invocation.number("seal"),
      version: invocation.text("version"),
      at: invocation.text("at"),
      edit: invocation.text("edit"),
    };
    const isPast = Object.values(state).some((value) => value !== undefined);
    const written = await (isPast ? exportPast(job, state) : exportPresent(job));
    for (const warning of written.warnings) invocation.warn(warning);
    if (path === "-") return;
    const result = { room: job.room, format: job.options.format, ...written };
    invocation.print(result, `Wrote ${written.files.join(" and ")}.`);
  },
};
