/**
 * Keeps the way out of a full disk open. Deleting and revoking are writes too, so a file holds some space for them.
 * Such a write that finds the disk full empties the file, tries again, and takes back what is left. Other writes are
 * refused until the file is whole again.
 */
import { randomBytes } from "node:crypto";
import { appendFileSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../http/request_error.ts";
import { diskFull } from "../tables.ts";

const SPARE_BYTES = 2 * 1024 * 1024;

/** SQLite reports a quota, and a lack of space for its shared memory, as an I/O error. */
function mayBeFull(error: unknown): boolean {
  return /disk is full|disk I\/O error|no space|quota|unable to open/i.test(messageOf(error));
}

function reported(error: unknown): unknown {
  return /disk is full/.test(messageOf(error)) ? diskFull() : error;
}

export class SpareSpace {
  readonly #path: string;
  #isWhole = false;

  constructor(folder: string) {
    this.#path = join(folder, "meshloom.spare");
  }

  /** Runs a write that must leave the spare space alone. `tidy` may make other space. */
  keep<T>(write: () => T, tidy: () => void): T {
    if (!this.#refill()) tidy();
    if (!this.#refill()) throw diskFull();
    try {
      return write();
    } catch (error) {
      if (mayBeFull(error)) tidy();
      throw reported(error);
    }
  }

  /** Runs a write that may use the spare space. It may run twice, with `tidy` between. */
  lend<T>(write: () => T, tidy?: () => void): T {
    try {
      return write();
    } catch (error) {
      if (!mayBeFull(error) || this.#size() === 0) throw reported(error);
      this.#isWhole = false;
      truncateSync(this.#path);
      tidy?.();
      try {
        return write();
      } catch (error) {
        throw reported(error);
      }
    } finally {
      this.#refill();
    }
  }

  #size(): number {
    return statSync(this.#path, { throwIfNoEntry: false })?.size ?? 0;
  }

  #refill(): boolean {
    if (this.#isWhole) return true;
    try {
      // Random, since a file system may compress.
      appendFileSync(this.#path, randomBytes(Math.max(0, SPARE_BYTES - this.#size())), { mode: 0o600 });
    } catch {
      // It keeps what it got.
    }
    return this.#isWhole = this.#size() >= SPARE_BYTES;
  }
}
