/** Makes new edits: checks what a caller asked for, runs it as every peer will, and gives the bytes to store. */
import { Refusal } from "../mesh/refusal.ts";
import { Authoring } from "./authoring.ts";
import { encodeOperation, MAX_BATCH, type Member, nameOfBody, readBody, writeBody } from "../replay/body.ts";
import { type ByteWriter, MalformedError } from "../replay/bytes.ts";
import { EditContext, type EditHeader } from "../replay/context.ts";
import { EditError } from "./edit_error.ts";
import type { Operation } from "../replay/operation.ts";
import { OPERATIONS } from "./registry.ts";
import { runMember, sentence } from "../replay/replay.ts";
import type { ReplayState } from "../replay/state.ts";

/** An operation with input that its `prepare` can take. */
export interface Request {
  operation: Operation;
  input: unknown;
}

const byName = new Map(
  OPERATIONS.filter(({ schema }) => schema).map((operation) => [operation.name, operation]),
);

function invalid(message: string): EditError {
  return new EditError("invalid-input", message);
}

/** Checks the form of an edit, an array of them or a batch, and flattens it. Throws {@linkcode EditError}. */
export function parseRequests(given: unknown): Request[] {
  const requests: Request[] = [], open = [given];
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
  const operation = byName.get(given?.op as string);
  if (!operation) {
    const what = typeof given?.op === "string"
      ? `There is no operation ${JSON.stringify(given.op)}`
      : "An edit needs an op";
    throw invalid(`${what}. Use one of: ${[...byName.keys(), "batch"].sort().join(", ")}.`);
  }
  const parsed = operation.schema!.safeParse(given);
  if (parsed.success) return { operation, input: parsed.data };
  const [{ path, message }] = parsed.error.issues, why = message.replace(/^Invalid input: /, "");
  throw invalid(
    sentence(
      operation,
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

/** Runs the requests and writes their body. When it throws, usually an {@linkcode EditError}, the caller rolls back. */
export function compose(
  state: ReplayState,
  header: EditHeader,
  requests: readonly Request[],
  writer: ByteWriter,
): Composed {
  const edit = new EditContext(state, header, 0), author = new Authoring(state);
  const members: (Member & { bytes: Uint8Array })[] = [];
  let merged = true;
  for (const { operation, input } of requests) {
    try {
      const bytes = encodeOperation(header, operation, edit.exempt(() => operation.prepare(input, author)));
      // The author runs what was stored, not what was meant, and so cannot come to differ from the other peers.
      const member = { ...readBody(header, bytes, 0)[0], indexBase: edit.indicesUsed, bytes };
      edit.size += bytes.length;
      merged = runMember(edit, member) && merged;
      members.push(member);
    } catch (error) {
      if (!(error instanceof Refusal || error instanceof MalformedError)) throw error;
      const { code, why } = error instanceof Refusal ? error : new Refusal("invalid-input", error.message);
      const where = requests.length > 1 && operation.schema
        ? ` (edit ${members.length + 1} of the batch)`
        : "";
      throw new EditError(code, sentence(operation, why + where));
    }
  }
  writeBody(writer, members);
  return { edit, op: nameOfBody(members), merged };
}
