import { connect, type Room } from "../mod.ts";
import { type Command, CommandError, EXIT, type Invocation, usageError } from "./command.ts";
import { readMeshFile } from "./files.ts";
import { READ_OPTIONS, readOptionsOf } from "./mesh_options.ts";
import { roomOf, SERVER_OPTIONS } from "./server.ts";
import { sizeOf } from "./wording.ts";

/** Long enough for a server to restart. A room itself would wait for ever. */
const OFFLINE_MS = 60_000;

async function savedOrGivenUp(room: Room): Promise<void> {
  const timeout = new AbortController();
  const message =
    "The server went away before it confirmed the import. Check with `info` before trying again.";
  let timer: ReturnType<typeof setTimeout> | undefined;
  room.on("status", (status) => {
    clearTimeout(timer);
    if (status !== "offline") return;
    timer = setTimeout(
      () => timeout.abort(new CommandError("unreachable", message, EXIT.unreachable)),
      OFFLINE_MS,
    );
  });
  await room.saved({ signal: timeout.signal });
}

/** The file is read here rather than uploaded, because only here are the files that it names, such as a `.mtl`. */
export const importFile: Command = {
  name: "import",
  summary: "Add a file's mesh to a room, which it creates if need be",
  arguments: ["<room>", "<file>"],
  options: {
    ...SERVER_OPTIONS,
    replace: { help: "Replace the room's mesh instead" },
    "keep-assets": { help: "Keep even a plain file's material names and smoothing" },
    "no-assets": { help: "Keep no objects, materials or normals, so that older releases can read the edit" },
    ...READ_OPTIONS,
  },
  async run(invocation: Invocation): Promise<void> {
    const { server, room: name } = roomOf(invocation);
    const { flag } = invocation;
    if (flag("keep-assets") && flag("no-assets")) {
      throw usageError("Give --keep-assets or --no-assets, not both.");
    }
    const keepAssets = flag("no-assets") ? false : flag("keep-assets") || undefined;
    const read = await readMeshFile(invocation.arguments[1], readOptionsOf(invocation));
    const room = await connect(server.url, name, { token: server.token, name: "Command line" });
    try {
      const made = room.document.import(read.polygons, { replace: flag("replace"), keepAssets });
      await savedOrGivenUp(room);
      await made.texturesStored;
      const { status, code, reason } = room.document.outcome(made.id);
      if (status === "skipped") throw new CommandError(code ?? status, `The import was skipped. ${reason}`);
      const warnings = [...new Set([...read.warnings, ...made.warnings])];
      const [vertices, faces] = [made.vertices.length, made.faces.length];
      for (const warning of warnings) invocation.warn(warning);
      invocation.print(
        { room: name, id: made.id, vertices, faces, warnings, format: read.format, report: read.report },
        `Imported ${sizeOf({ vertices, faces })} into ${name}.`,
      );
    } finally {
      room.close();
    }
  },
};
