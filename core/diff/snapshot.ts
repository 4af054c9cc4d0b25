/** A snapshot is a rules version, and then a checkpoint of that version without any history. */
import { EditError } from "../operations/edit_error.ts";
import { ByteReader, ByteWriter, MalformedError } from "../replay/bytes.ts";
import { decodeCheckpoint, encodeCheckpoint } from "../replay/checkpoint.ts";
import { ReplayState } from "../replay/state.ts";
import { RULES_VERSION } from "../replay/versions.ts";

export function encodeSnapshot(state: ReplayState): Uint8Array {
  const { timeline, lineage, inverses } = new ReplayState();
  const writer = new ByteWriter();
  writer.uint(state.version);
  writer.raw(encodeCheckpoint({ ...state, timeline, lineage, inverses }, []));
  return writer.finish();
}

/** Throws {@linkcode EditError}. */
export function decodeSnapshot(bytes: Uint8Array): ReplayState {
  try {
    if (!(bytes instanceof Uint8Array)) throw new MalformedError("it is not a Uint8Array");
    const reader = new ByteReader(bytes);
    const version = reader.uint();
    if (version < 1 || version > RULES_VERSION) {
      throw new MalformedError(`it starts with the unknown version ${version}`);
    }
    return decodeCheckpoint(version, bytes.subarray(reader.offset)).state;
  } catch (error) {
    if (!(error instanceof MalformedError)) throw error;
    throw new EditError(
      "invalid-input",
      `This is not a snapshot that this Meshloom can read: ${error.message}.`,
    );
  }
}
