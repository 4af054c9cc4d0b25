/** Edits that arrive by HTTP. */
import type { EditErrorCode } from "../../core/mod.ts";
import type { Grant } from "../access/tokens.ts";
import type { WorkerMesh } from "../workers/pool.ts";
import type { Authored, MeshJobs } from "../workers/worker.ts";
import { RequestError } from "./request_error.ts";
import type { Site } from "./request.ts";

type Outcome = ReturnType<MeshJobs["outcome"]>;
type Saved<T> = T & { seal: number; outcome: Outcome };

/**
 * Has a worker make some edits, and answers once they are saved, when their outcomes are final. `base` is the seal of the
 * state that they are made on, if that is not the present one.
 */
export function saveEdits<T>(
  { rooms, meshes, gate }: Site,
  name: string,
  grant: Grant,
  job: (mesh: WorkerMesh) => Promise<Authored<T>>,
  idsOf: (result: T) => string[],
  base?: number,
): Promise<{ result: T; seal: number; outcomes: Outcome[] }> {
  return rooms.useCurrent(name, async (room) => {
    // The room may have been deleted while the body was on its way.
    await gate.requireRoom(grant, "room-not-found");
    // A past state may be of an older rules version than the room, and the newer one merges better.
    const version = base &&
      await meshes.run(room.ledger, ({ thread, key }) => thread.call("rulesVersion", [key]));
    const author = { ...grant, rateLimiter: room.rateLimiterOf(grant.id) };
    const result = await room.author(author, async (mesh) => {
      if (version) await mesh.thread.call("preferVersion", [mesh.key, version]);
      const authored = await job(mesh);
      try {
        for (const file of authored.textures ?? []) await rooms.saveBlob(name, file);
      } catch (error) {
        // The worker's mesh has the edit, which the room will never get.
        meshes.forget(room.ledger);
        throw error;
      }
      return authored;
    }, base);
    const { seal } = room.ledger.head;
    const outcomes = await meshes.run(
      room.ledger,
      ({ thread, key }) => Promise.all(idsOf(result).map((id) => thread.call("outcome", [key, id]))),
    );
    return { result, seal, outcomes };
  });
}

/** As {@linkcode saveEdits}, for one edit. */
export async function saveEdit<T extends { id: string }>(
  site: Site,
  name: string,
  grant: Grant,
  job: (mesh: WorkerMesh) => Promise<Authored<T>>,
  base?: number,
): Promise<Saved<T>> {
  const { result, seal, outcomes } = await saveEdits(site, name, grant, job, ({ id }) => [id], base);
  return { ...result, seal, outcome: outcomes[0] };
}

/** For routes whose answer has no outcome: an edit that lost to a concurrent one is an error. */
export function requireApplied<T>({ outcome, ...result }: Saved<T>): Omit<Saved<T>, "outcome"> {
  if (outcome.status !== "skipped") return result;
  // Only an edit that was not skipped has the codes "merged" and "forgotten".
  throw new RequestError(outcome.code as EditErrorCode, outcome.reason ?? "The edit was skipped.");
}
