/** Edits that arrive by HTTP. */
import type { EditErrorCode } from "../../core/mod.ts";
import type { Grant } from "../access/tokens.ts";
import type { WorkerMesh } from "../workers/pool.ts";
import type { Authored, MeshJobs } from "../workers/worker.ts";
import { RequestError } from "./request_error.ts";
import type { Site } from "./request.ts";

type Saved<T> = T & { seal: number; outcome: ReturnType<MeshJobs["outcome"]> };

/** Has a worker make an edit, and answers once it is saved, when its outcome is final. */
export function saveEdit<T extends { id: string }>(
  { rooms, meshes, gate }: Site,
  name: string,
  grant: Grant,
  job: (mesh: WorkerMesh) => Promise<Authored<T>>,
): Promise<Saved<T>> {
  return rooms.useCurrent(name, async (room) => {
    // The room may have been deleted while the body was on its way.
    await gate.requireRoom(grant, "room-not-found");
    const result = await room.author({ ...grant, rateLimiter: room.rateLimiterOf(grant.id) }, job);
    const { seal } = room.ledger.head;
    const outcome = await meshes.run(
      room.ledger,
      ({ thread, key }) => thread.call("outcome", [key, result.id]),
    );
    return { ...result, seal, outcome };
  });
}

/** For routes whose answer has no outcome: an edit that lost to a concurrent one is an error. */
export function requireApplied<T>({ outcome, ...result }: Saved<T>): Omit<Saved<T>, "outcome"> {
  if (outcome.status !== "skipped") return result;
  // Only an edit that was not skipped has the codes "merged" and "forgotten".
  throw new RequestError(outcome.code as EditErrorCode, outcome.reason ?? "The edit was skipped.");
}
