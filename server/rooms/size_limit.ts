/**
 * The way out of a full room. An ordinary edit must fit under `roomBytes`. A delete, an undo or a restore need not, or
 * a full room would stay full. Two bounds keep those from being a way around the limit:
 *
 * - While the log since the last checkpoint is over the limit, a client is told to come back after compaction.
 * - A client can put anything into an undo. So its undos are refused once the checkpoint is a whole limit larger than
 *   ordinary edits had made it. Deletes, and restores that the server makes itself, cannot be misused in this way.
 */
import { decodeEntry, type EditEntry, firstOperationOf, operationsOf } from "../../core/protocol.ts";
import { RequestError } from "../http/request_error.ts";
import type { PlacedEntry } from "./commit.ts";
import type { Ledger } from "./ledger.ts";

const DELETES = new Set(["removeFaces", "removeVertices", "removePin", "removeResource"]);
/** A larger batch would take the main thread too long to look into. */
const MAX_BATCH_BYTES = 1024 * 1024;

export interface SizedEdit extends PlacedEntry {
  op: string;
  /** The server made it, to restore a state or to prepare a checkpoint. */
  isWayOut?: boolean;
}

/** A restore is stored as an undo. Any `op` but "batch" means that all of an edit's operations are alike. */
function kindOf({ op, bytes }: SizedEdit): "delete" | "undo" | "ordinary" {
  if (op === "batch" && bytes.length > MAX_BATCH_BYTES) return "ordinary";
  const entry = decodeEntry(bytes) as EditEntry;
  const names = op === "batch" ? operationsOf(entry) : [firstOperationOf(entry) ?? ""];
  if (names.every((name) => DELETES.has(name))) return "delete";
  return names.every((name) => name === "undo" || DELETES.has(name)) ? "undo" : "ordinary";
}

export class SizeLimit {
  readonly #ledger: Ledger;
  readonly #limit: number;
  /** The largest checkpoint that ordinary edits have led to. It can be over the limit: a small edit may subdivide. */
  #ordinaryBytes: number;
  /** The place of the last ordinary edit. It is measured by the first checkpoint that covers it. */
  #ordinaryEdits: number;
  #hasMeasured = false;

  constructor(ledger: Ledger, limit: number) {
    this.#ledger = ledger;
    this.#limit = this.#ordinaryBytes = limit;
    this.#ordinaryEdits = ledger.head.edits;
  }

  /** Why the room cannot take this edit, if it cannot. `otherBytes` is what counts besides the ledger. */
  refusalOf(edit: SizedEdit, otherBytes: number, isFromClient: boolean): RequestError | undefined {
    const ledger = this.#ledger;
    const limit = this.#limit;
    const checkpointBytes = ledger.checkpoint?.bytes ?? 0;
    if (!this.#hasMeasured) {
      this.#ordinaryBytes = Math.max(this.#ordinaryBytes, checkpointBytes);
      this.#hasMeasured = (ledger.checkpoint?.coveredEdits ?? 0) >= this.#ordinaryEdits;
    }
    if (ledger.bytes + otherBytes + edit.bytes.length <= limit) {
      this.#ordinaryEdits = ledger.head.edits + ledger.unsealed.length + 1;
      this.#hasMeasured = false;
      return undefined;
    }
    const kind = kindOf(edit);
    if (!edit.isWayOut && kind === "ordinary") {
      return new RequestError(
        "room-full",
        `The edit would take the room over its limit of ${limit} bytes. Delete, undo or restore to make space.`,
      );
    }
    if (!isFromClient) return undefined;
    if (kind === "undo" && checkpointBytes > this.#ordinaryBytes + limit) {
      return new RequestError(
        "room-full",
        `Undos have taken the room far over its limit of ${limit} bytes. Delete faces, or restore a version.`,
      );
    }
    if (ledger.recentBytes <= limit) return undefined;
    return new RequestError("busy", "The room is full, and is being compacted. Try again soon.");
  }
}
