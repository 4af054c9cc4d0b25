/**
 * Plans an edit apart from the document that will hold it: in a worker, or in steps on the same thread.
 *
 * A plan is what a tool would store, and that says what its author saw. Applying it later therefore rebases it onto the
 * mesh of that moment, just as a peer's concurrent edit is rebased.
 */
import { decodeSnapshot } from "../diff/snapshot.ts";
import { Refusal } from "../mesh/refusal.ts";
import { vertexLoops } from "../mesh/traversal.ts";
import { Authoring } from "../operations/authoring.ts";
import { parseRequests, type Request } from "../operations/compose.ts";
import { EditError } from "../operations/edit_error.ts";
import type { Edit } from "../operations/public.ts";
import { TOOLS } from "../operations/registry.ts";
import { loadSolids, type SolidsOptions } from "../operations/solids/manifold.ts";
import type { SteppedTool, Steps } from "../operations/stepped_tool.ts";
import type { Plan } from "../operations/tool.ts";
import { sentence } from "../replay/replay.ts";
import type { ReplayState } from "../replay/state.ts";
import { patch } from "../replay/v2/patch/apply.ts";
import type { StoredPatch } from "../replay/v2/patch/stored_patch.ts";
import { operationOf, RULES_VERSION } from "../replay/versions.ts";

/** How to follow and to stop a long edit. */
export interface AsyncEditOptions extends SolidsOptions {
  /** Cancels it. The call then rejects with the signal's reason, and nothing is stored. */
  signal?: AbortSignal;
  /** Is told how far it is, rising from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** An edit that is worked out and not yet made. `postMessage` can carry it. Its fields are private to one release. */
export interface PlannedEdit {
  /** Completes "Cannot ...". */
  readonly verb: string;
  /** The code of the operation. */
  readonly code: number;
  /** The value to store. */
  readonly stored: unknown;
}

/** Planning lets other tasks run this often. */
const SLICE_MS = 25;

function steppedToolOf(edit: unknown): SteppedTool | undefined {
  return TOOLS.find((tool): tool is SteppedTool => "steps" in tool && tool.name === (edit as Edit)?.op);
}

function explained<Result>(request: Pick<Request, "verb">, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof Refusal ? new EditError(error.code, sentence(request, error.why)) : error;
  }
}

/** Runs a function that edits, and once more after loading WebAssembly if it turns out to need that. */
export async function withSolids<Result>(
  work: () => Result,
  options: AsyncEditOptions = {},
): Promise<Result> {
  options.signal?.throwIfAborted();
  try {
    return work();
  } catch (error) {
    if (!(error instanceof EditError && error.code === "not-loaded")) throw error;
  }
  await loadSolids(options);
  options.signal?.throwIfAborted();
  return work();
}

async function runSteps(request: Request, steps: Steps<Plan>, options: AsyncEditOptions): Promise<Plan> {
  for (let pausedAt = -Infinity;;) {
    options.signal?.throwIfAborted();
    const step = explained(request, () => steps.next());
    if (step.done) return step.value;
    if (Date.now() - pausedAt < SLICE_MS) continue;
    options.onProgress?.(step.value);
    await new Promise((resolve) => setTimeout(resolve));
    pausedAt = Date.now();
  }
}

/**
 * Works out one edit on the bytes of `doc.snapshot()`, for `doc.applyPlanned`. It needs no document, so it can run in a
 * worker. The edit must name elements by the ids that the mesh lists. Rejects with {@linkcode EditError}.
 *
 * ```ts
 * import { MeshDocument, planEdit } from "@meshloom/meshloom";
 *
 * const doc = new MeshDocument();
 * doc.edit({ op: "addPrimitive", shape: "sphere" });
 * const planned = await planEdit(doc.snapshot(), { op: "decimate", faceCount: 200 });
 * doc.applyPlanned(planned);
 * console.log(doc.mesh.faceCount); // 200
 * ```
 */
export async function planEdit(
  snapshot: Uint8Array,
  edit: Edit,
  options: AsyncEditOptions = {},
): Promise<PlannedEdit> {
  const [request, ...rest] = parseRequests(edit);
  if (rest.length > 0) {
    throw new EditError("invalid-input", "A batch cannot be planned; plan its edits in turn.");
  }
  const author = new Authoring(decodeSnapshot(snapshot), RULES_VERSION);
  const tool = steppedToolOf(edit);
  const { operation, stored } = tool
    ? await runSteps(request, tool.steps(tool.schema.parse(edit), author), options)
    : await withSolids(() => explained(request, () => request.plan(author)), options);
  options.onProgress?.(1);
  options.signal?.throwIfAborted();
  return { verb: request.verb, code: operation.code, stored };
}

/** If an edit is one that is planned in steps, the same with the ids that the mesh lists, since a snapshot knows no others. */
export function steppedEdit(state: ReplayState, edit: Edit | readonly Edit[]): Edit | undefined {
  if (!steppedToolOf(edit)) return undefined;
  const [request] = parseRequests(edit);
  const author = new Authoring(state, RULES_VERSION);
  const { faces, vertices } = state.kernel;
  const listed = { ...edit as Edit };
  explained(request, () => {
    if ("faces" in listed && listed.faces) listed.faces = faces.names(author.faces(listed.faces as string[]));
    if ("sharpEdges" in listed && listed.sharpEdges) {
      listed.sharpEdges = listed.sharpEdges.map((edge) =>
        vertices.names(author.edge(edge)) as [string, string]
      );
    }
  });
  return listed;
}

/** Replay would leave out the parts of a patch that no longer fit. An author who can plan again is better told. */
function checkFacesAsSeen({ kernel }: Authoring, { vertices, oldFaces }: StoredPatch): void {
  for (const { id, loops } of oldFaces) {
    const face = kernel.faces.find(id);
    const seen = loops.map((loop) => loop.map((entry) => kernel.vertices.find(vertices[entry])));
    if (kernel.faces.isLive(face) && vertexLoops(kernel, face).join(" ") === seen.join(" ")) continue;
    throw new Refusal("changed", "one of the faces has been changed since it was planned; run it again");
  }
}

export function requestOfPlanned(planned: PlannedEdit): Request {
  const operation = operationOf(RULES_VERSION, planned?.code);
  if (!operation) throw new EditError("invalid-input", "This is not a result of planEdit.");
  const { verb, stored } = planned;
  return {
    verb,
    fromCaller: false,
    plan(author): Plan {
      if (operation === patch) checkFacesAsSeen(author, stored as StoredPatch);
      return { operation, stored };
    },
  };
}
