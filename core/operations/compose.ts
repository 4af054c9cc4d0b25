/**
 * Turns what a caller passes to `doc.edit` into the bytes of a new entry.
 *
 * 1. `parseRequests` flattens batches, finds the tool for each `op`, and checks the input against the tool's
 *    schema.
 * 2. `compose` has each tool plan an operation and the value to store for it.
 * 3. It encodes that value, decodes it again and applies it, exactly as every other peer will. The next
 *    member of a batch is planned on the result.
 * 4. It writes the header and the members as one entry, at the lowest rules version that has all their
 *    operations.
 */
import { Refusal } from "../mesh/refusal.ts";
import { encodeOperation, type Member, nameOfBody, readBody, writeBody } from "../replay/body.ts";
import { ByteWriter, MalformedError } from "../replay/bytes.ts";
import { EditContext, type EditHeader } from "../replay/context.ts";
import { writeEditHeader } from "../replay/entry.ts";
import type { Operation } from "../replay/operation.ts";
import { runMember, sentence } from "../replay/replay.ts";
import type { ReplayState } from "../replay/state.ts";
import { MAX_BATCH } from "../replay/v1/limits.ts";
import { versionOf } from "../replay/versions.ts";
import { Authoring } from "./authoring.ts";
import { EditError } from "./edit_error.ts";
import { TOOLS } from "./registry.ts";
import { seenDamage } from "./review/review.ts";
import type { Plan } from "./tool.ts";

/** One member of an edit that is about to be made. */
export interface Request {
  /** Completes "Cannot ...". */
  verb: string;
  /** Whether a caller listed it, so that an error can say which member of their batch failed. */
  fromCaller: boolean;
  plan(author: Authoring): Plan;
}

/** A request whose stored value is known already, as for an import or an undo. */
export function requestFor<Stored>(operation: Operation<Stored>, stored: Stored): Request {
  return { verb: operation.verb, fromCaller: false, plan: () => ({ operation, stored }) };
}

const byName = new Map(TOOLS.map((tool) => [tool.name, tool]));

function invalid(message: string): EditError {
  return new EditError("invalid-input", message);
}

/** Checks the form of an edit, an array of them or a batch, and flattens it. Throws {@linkcode EditError}. */
export function parseRequests(given: unknown): Request[] {
  const requests: Request[] = [];
  const open = [given];
  for (let steps = 0; open.length > 0; steps++) {
    if (requests.length >= MAX_BATCH || steps > 2 * MAX_BATCH) {
      throw invalid(`A batch holds at most ${MAX_BATCH} edits.`);
    }
    const next = open.pop() as { op?: unknown; edits?: unknown } | null | undefined;
    const members = next?.op === "batch" ? next.edits : next;
    if (Array.isArray(members)) { for (let i = members.length - 1; i >= 0; i--) open.push(members[i]); }
    else if (next?.op === "batch") throw invalid("A batch needs an array of edits.");
    else requests.push(parseRequest(next));
  }
  if (requests.length === 0) throw invalid("A batch needs at least one edit.");
  return requests;
}

function parseRequest(given: { op?: unknown } | null | undefined): Request {
  const tool = byName.get(given?.op as string);
  if (!tool) {
    const what = typeof given?.op === "string"
      ? `There is no operation ${JSON.stringify(given.op)}`
      : "An edit needs an op";
    throw invalid(`${what}. Use one of: ${[...byName.keys(), "batch"].sort().join(", ")}.`);
  }
  const parsed = tool.schema.safeParse(given);
  if (parsed.success) {
    return {
      verb: tool.verb,
      fromCaller: true,
      plan: (author) => tool.plan(parsed.data, author),
    };
  }
  const [{ path, message }] = parsed.error.issues;
  const why = message.replace(/^Invalid input: /, "");
  throw invalid(
    sentence(
      tool,
      `${path.length > 0 ? `${path.join(".")}: ` : ""}${why[0].toLowerCase()}${why.slice(1)}`,
    ),
  );
}

/** An edit that has run on the state and is not yet in its timeline. */
export interface Composed {
  edit: EditContext;
  op: string;
  merged: boolean;
}

/**
 * Plans and runs the requests, and returns the entry to store, at the lowest version that holds them. When it throws,
 * usually an {@linkcode EditError}, the caller rolls back.
 */
export function compose(
  state: ReplayState,
  header: EditHeader,
  requests: readonly Request[],
  preferredVersion: number,
): Composed & { bytes: Uint8Array } {
  const mark = state.mark();
  const edit = new EditContext(state, header, 0);
  const author = new Authoring(state, preferredVersion);
  const members: (Member & { bytes: Uint8Array })[] = [];
  let merged = true;
  let version = 1;
  for (const request of requests) {
    try {
      const { operation, stored } = edit.exempt(() => request.plan(author));
      const bytes = encodeOperation(header, operation, stored);
      version = Math.max(version, versionOf(operation));
      // The author runs what was stored, not what was meant, and so cannot come to differ from the other peers.
      const member = { ...readBody(header, version, bytes, 0)[0], indexBase: edit.indicesUsed, bytes };
      edit.size += bytes.length;
      merged = runMember(edit, member) && merged;
      members.push(member);
    } catch (error) {
      if (!(error instanceof Refusal || error instanceof MalformedError)) throw error;
      const { code, why } = error instanceof Refusal ? error : new Refusal("invalid-input", error.message);
      const where = requests.length > 1 && request.fromCaller
        ? ` (edit ${members.length + 1} of the batch)`
        : "";
      throw new EditError(code, sentence(request, why + where));
    }
  }
  state.version = Math.max(state.version, version);
  const writer = new ByteWriter();
  const op = nameOfBody(members);
  writeEditHeader(writer, version, header, version > 1 ? seenDamage(state, mark, op) : undefined);
  writeBody(writer, members);
  return { edit, op, merged, bytes: writer.finish() };
}
