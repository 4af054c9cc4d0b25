/**
 * Checks the form of a large body of edits without holding it parsed. Only a body that passes goes to a worker, which
 * parses it whole and has the last word.
 */
import { EditError } from "../../core/mod.ts";
import { MAX_BATCH, parseRequests, TOOLS } from "../../core/protocol.ts";
import { fieldsOf, issueOf } from "./json_form.ts";
import { checkSyntax, LargeValue, readJson } from "./json_pieces.ts";
import { RequestError } from "./request_error.ts";

/** A body up to this size takes little memory, whatever it holds. */
const SMALL_BYTES = 64 * 1024;
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];

function invalid(message: string): RequestError {
  return new RequestError("invalid-input", message);
}

/** Throws a `RequestError` if the body is not JSON, or not in the form of edits. */
export async function checkLargeEdits(body: Uint8Array): Promise<void> {
  if (body.length <= SMALL_BYTES) return;
  const edits = readJson(BYTE_ORDER_MARK.every((byte, i) => body[i] === byte) ? body.subarray(3) : body);
  await checkSyntax(edits);
  try {
    // Counting them takes far less memory than checking each.
    await checkEdits(edits, { edits: 0, steps: 0, onlyCounts: true });
    await checkEdits(edits, { edits: 0, steps: 0, onlyCounts: false });
  } catch (error) {
    throw error instanceof EditError ? invalid(error.message) : error;
  }
}

/** Follows `parseRequests`: an edit, an array of them, or a batch. */
async function checkEdits(
  value: unknown,
  seen: { edits: number; steps: number; onlyCounts: boolean },
): Promise<void> {
  if (seen.edits >= MAX_BATCH || seen.steps++ > 2 * MAX_BATCH) {
    throw invalid(`A batch holds at most ${MAX_BATCH} edits.`);
  }
  if (Array.isArray(value) || (value instanceof LargeValue && value.isArray)) {
    for await (const piece of Array.isArray(value) ? [value] : value.pieces()) {
      for (const member of piece as unknown[]) await checkEdits(member, seen);
    }
    return;
  }
  const fields = value instanceof LargeValue
    ? await fieldsOf(value)
    : value as Record<string, unknown> | null;
  if (fields?.op === "batch" && (Array.isArray(fields.edits) || (fields.edits as LargeValue)?.isArray)) {
    // A small body may have other fields here, which are ignored. In a large one they could hold anything.
    const other = Object.keys(fields).find((key) => key !== "op" && key !== "edits");
    if (other !== undefined) {
      throw invalid(`A batch has only op and edits, and no ${JSON.stringify(other.slice(0, 50))}.`);
    }
    return await checkEdits(fields.edits, seen);
  }
  seen.edits++;
  if (seen.onlyCounts) return;
  const tool = value instanceof LargeValue && TOOLS.find(({ name }) => name === fields!.op);
  if (!tool) return void parseRequests(fields);
  const issue = await issueOf(tool.schema, value);
  if (issue) throw invalid(`Cannot ${tool.verb}: ${issue.path.join(".") || "the edit"}: ${issue.message}.`);
}
