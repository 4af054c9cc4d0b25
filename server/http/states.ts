/** A room's present state, and its past ones. */
import { z } from "zod";
import { parseEditId } from "../../core/protocol.ts";
import { label } from "../access/tokens.ts";
import type { MeshHandle, WorkerMesh } from "../workers/pool.ts";
import { RequestError } from "./request_error.ts";
import { Ledger } from "../rooms/ledger.ts";
import { noSuchRoom } from "../rooms/rooms.ts";
import type { RoomRecord } from "../storage/storage.ts";
import type { Site } from "./request.ts";
import { storedLog } from "./stored_log.ts";

export const wholeNumber: z.ZodType<number> = z.union([z.number(), z.string().min(1).transform(Number)])
  .pipe(z.int().min(0));
export const time: z.ZodType<number> = z
  .union([z.iso.datetime({ offset: true }), z.iso.date()], "Expected a time such as 2030-01-31T09:00:00Z")
  .transform(Date.parse);

/** Names a past state by one of these, or the present by none. */
export const stateName = z.strictObject({ seal: wholeNumber, version: label, at: time }).partial();

export type StateName = z.output<typeof stateName>;

export const editId: z.ZodType<string> = z.string().refine((id) => {
  try {
    return parseEditId(id).author < 2 ** 32;
  } catch {
    return false;
  }
}, "Expected the id of an edit");

/** Names a state, or what the author of an edit saw just afterwards. */
export const viewName = stateName.extend({ edit: editId.optional() });

export async function recordOf({ storage }: Site, room: string): Promise<RoomRecord> {
  const record = await storage.room(room);
  if (!record) throw noSuchRoom(room);
  return record;
}

/** The number of the seal that is named, or `undefined` if none is. */
export async function sealNamed(
  site: Site,
  record: RoomRecord,
  state: StateName,
): Promise<number | undefined> {
  const { seal, version, at } = state;
  if ([seal, version, at].filter((given) => given !== undefined).length > 1) {
    throw new RequestError("invalid-request", "Give only one of seal, version and at.");
  }
  const { prunedBefore = 1 } = record;
  const pruned = new RequestError(
    "state-not-found",
    `That state was pruned. Before seal ${prunedBefore}, the room keeps only its named versions.`,
  );
  if (version !== undefined) {
    const found = (await site.storage.versions(record.name)).find(({ name }) => name === version);
    if (!found) throw new RequestError("state-not-found", `The room has no version "${version}".`);
    return found.seal;
  }
  if (at !== undefined) {
    const [last] = await site.storage.history(record.name, { to: at, limit: 1 });
    if (prunedBefore > 1 && at >= record.created && (last?.seal ?? 0) < prunedBefore) throw pruned;
    if (!last) throw new RequestError("state-not-found", "The room did not exist at that time.");
    return last.seal;
  }
  if (seal !== undefined && (seal < 1 || seal > record.seal)) {
    throw new RequestError("state-not-found", `The room has seals 1 to ${record.seal}, and no seal ${seal}.`);
  }
  if (seal !== undefined && seal < prunedBefore) {
    if (!(await site.storage.versions(record.name)).some((version) => version.seal === seal)) throw pruned;
  }
  return seal;
}

/** The seal of the state that a request's edits were made on, or `undefined` if it names none. */
export async function baseNamed(
  site: Site,
  room: string,
  { seal, version, at }: StateName,
): Promise<number | undefined> {
  if (seal === undefined && version === undefined && at === undefined) return undefined;
  return await sealNamed(site, await recordOf(site, room), { seal, version, at });
}

/** Runs a job on the mesh as it was at a seal, rebuilt from the nearest checkpoints. */
export async function withPastState<T>(
  { storage, meshes }: Site,
  room: string,
  seal: number,
  job: (mesh: WorkerMesh) => Promise<T>,
): Promise<T> {
  // It is read only when a worker is free, so that waiting requests hold no copy of the room.
  return await meshes.runOnce(async () => {
    const ledger = await Ledger.load(storage, room, seal);
    if (ledger.head.seal !== seal) throw noSuchRoom(room);
    return ledger;
  }, job);
}

/** Runs a job on the named state, or on everything saved so far. */
export async function withState<T>(
  site: Site,
  record: RoomRecord,
  state: StateName,
  job: (mesh: WorkerMesh) => Promise<T>,
): Promise<T> {
  const seal = await sealNamed(site, record, state);
  if (seal !== undefined) return await withPastState(site, record.name, seal, job);
  return await site.rooms.useCurrent(record.name, ({ ledger }) => site.meshes.run(ledger, job));
}

/** As `withState`, for a state that may be one which only an edit's author has seen. */
export function withView<T>(
  site: Site,
  record: RoomRecord,
  { edit, ...state }: z.output<typeof viewName>,
  job: (mesh: MeshHandle) => Promise<T>,
): Promise<T> {
  if (edit === undefined) return withState(site, record, state, job);
  if (Object.values(state).some((given) => given !== undefined)) {
    throw new RequestError("invalid-request", "Give only one of edit, seal, version and at.");
  }
  return site.meshes.runAsSeenBy(edit, () => storedLog(site, record.name, edit), job);
}
