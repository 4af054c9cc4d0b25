import { Hono } from "hono";
import { z } from "zod";
import { formats } from "../../core/mod.ts";
import { MAX_COMMENT_BYTES } from "../../core/protocol.ts";
import { ALL_ROOMS, coversIncarnation, hasRole, requireRole } from "../access/tokens.ts";
import { RequestError } from "./request_error.ts";
import { checkRoomName } from "../rooms/room_name.ts";
import { noSuchRoom } from "../rooms/rooms.ts";
import type { RoomRecord } from "../storage/storage.ts";
import { exportOptions, importOptions, pushOptions } from "./format_options.ts";
import { checkLargeEdits } from "./large_edits.ts";
import { isStale, Lobby } from "./lobby.ts";
import { type Env, formOf, isoTime, queryOf, roomFor, type Site, Uploads } from "./request.ts";
import { requireApplied, saveEdit, saveEdits } from "./saving.ts";
import { baseNamed, recordOf, stateName, viewName, withView } from "./states.ts";
import { textureRoutes } from "./texture_routes.ts";

/** Proxies refuse long headers. */
const WARNINGS_HEADER_LENGTH = 3000;

/** Parsed JSON can take twenty times its size, and a worker that runs out of memory may end the process. */
const EDITS_BYTES = 32 * 1024 * 1024;

const deleteQuery = z.object({ purge: z.stringbool().optional() });
const exportQuery = exportOptions.extend(viewName.shape);
const editsQuery = z.object(stateName.shape);
const pushQuery = pushOptions.extend(stateName.shape);
const copyForm = z.strictObject({ to: z.string() });

/** A text format's reader would take a form's boundaries for part of the file. */
function refuseForm({ headers }: Request): void {
  if (/^multipart\//i.test(headers.get("content-type") ?? "")) {
    throw new RequestError(
      "invalid-request",
      "The body must be the file itself, not a form. With curl, use --data-binary @FILE.",
    );
  }
}

function warningsHeader(warnings: string[]): string {
  const encode = (list: string[]): string => encodeURIComponent(JSON.stringify(list));
  let header = encode(warnings);
  for (let kept = warnings.length - 1; header.length > WARNINGS_HEADER_LENGTH; kept--) {
    header = encode([...warnings.slice(0, kept), `${warnings.length - kept} more warnings are left out.`]);
  }
  return header;
}

/** The routes under `/api/rooms`, but for history. */
export function roomRoutes(site: Site): Hono<Env> {
  const { storage, rooms, settings, log } = site;
  const lobby = new Lobby(site);
  const uploads = new Uploads(settings.uploadBytes);
  const describe = (record: RoomRecord): object => ({
    name: record.name,
    created: isoTime(record.created),
    updated: isoTime(record.updated),
    edits: record.edits,
    seal: record.seal,
    peers: rooms.peersIn(record.name),
    oldest: record.prunedBefore,
    damaged: rooms.damageOf(record),
  });

  return new Hono<Env>()
    .route("/", textureRoutes(site, uploads))
    .get("/", async (context) => {
      const grant = context.get("grant");
      const scope = grant.room;
      const [records, peersIn] = await Promise.all([
        lobby.list(async () =>
          scope === ALL_ROOMS
            ? await storage.rooms()
            : [await storage.room(scope) ?? []].flat().filter((room) =>
              coversIncarnation(grant, room.incarnation)
            )
        ),
        rooms.countPeers(scope),
      ]);
      return context.json({
        rooms: records.map((record) => {
          const { vertices = null, edges = null, faces = null } = record.figures ?? {};
          const peers = peersIn(record.name);
          return { ...describe(record), peers, vertices, edges, faces, stale: isStale(record) };
        }),
      });
    })
    .get("/:room", async (context) => {
      const record = await recordOf(site, roomFor(context, site, "viewer"));
      const { summary, head: { seal, edits, time } } = await lobby.count(record);
      return context.json({ ...describe({ ...record, seal, edits, updated: time }), ...summary });
    })
    .get("/:room/mesh", async (context) => {
      const record = await recordOf(site, roomFor(context, site, "viewer"));
      const state = queryOf(context, viewName);
      const json = await withView(site, record, state, ({ thread, key }) => thread.call("json", [key]));
      return context.body(json, 200, { "Content-Type": "application/json" });
    })
    .get("/:room/export", async (context) => {
      const record = await recordOf(site, roomFor(context, site, "viewer"));
      const { seal, version, at, edit, format = "obj", ...options } = queryOf(context, exportQuery);
      const { mediaType, extensions } = formats.find(({ name }) => name === format)!;
      const name = record.name + extensions[0];
      const { bytes, warnings } = await withView(
        site,
        record,
        { seal, version, at, edit },
        async ({ thread, key }) => {
          const images = new Map<string, Uint8Array>();
          for (const hash of await thread.call("textureHashes", [key])) {
            const file = await storage.blob(record.name, hash);
            if (file) images.set(hash, file);
          }
          return await thread.call("exportFile", [key, { ...options, format, name }, images]);
        },
      );
      const damage = [seal, version, at, edit].every((given) => given === undefined) &&
        rooms.damageOf(record);
      if (damage) warnings.unshift(damage);
      return context.body(bytes, 200, {
        "Content-Type": mediaType,
        "Content-Disposition": `attachment; filename="${name}"`,
        "Meshloom-Warnings": warningsHeader(warnings),
      });
    })
    .post("/:room/import", (context) => {
      const room = roomFor(context, site, "editor");
      const options = queryOf(context, importOptions);
      refuseForm(context.req.raw);
      return uploads.use(context.req.raw, async (file) => {
        const saved = await saveEdit(
          site,
          room,
          context.get("grant"),
          ({ thread, key }) => thread.call("importFile", [key, file, options], [file.buffer]),
        );
        return context.json(requireApplied(saved));
      });
    })
    .post("/:room/push", async (context) => {
      const room = roomFor(context, site, "editor");
      const { format, name, rounding, triangulated, ...state } = queryOf(context, pushQuery);
      refuseForm(context.req.raw);
      const base = await baseNamed(site, room, state);
      if (base === undefined) {
        throw new RequestError(
          "invalid-request",
          "Name the state that the file was exported from: seal, version or at.",
        );
      }
      // A surface that faces inward was exported so, and turning it would be a change.
      const reading = { format, name, keepInsideOut: true };
      return uploads.use(context.req.raw, async (file) => {
        const { result: { ids, ...result }, seal, outcomes } = await saveEdits(
          site,
          room,
          context.get("grant"),
          ({ thread, key }) =>
            thread.call("push", [key, file, reading, { tolerance: rounding, triangulated }], [file.buffer]),
          ({ ids }) => ids,
          base,
        );
        const open = await withView(
          site,
          await recordOf(site, room),
          {},
          ({ thread, key }) => thread.call("conflicts", [key]),
        );
        const conflicts = open.filter(({ edits, cause }) =>
          ids.some((id) => id === cause || edits.includes(id))
        );
        const edits = ids.map((id, i) => ({ id, outcome: outcomes[i] }));
        return context.json({ seal, edits, conflicts: conflicts.map(({ id }) => id), ...result });
      });
    })
    .post("/:room/edits", async (context) => {
      const room = roomFor(context, site, "commenter");
      const base = await baseNamed(site, room, queryOf(context, editsQuery));
      const isCommenter = !hasRole(context.get("grant"), "editor");
      return uploads.use(context.req.raw, async (json) => {
        await checkLargeEdits(json);
        const saved = await saveEdit(
          site,
          room,
          context.get("grant"),
          ({ thread, key }) =>
            thread.unlessAborted(
              context.req.raw,
              () => thread.call("edit", [key, json, isCommenter], [json.buffer]),
            ),
          base,
        );
        return context.json(saved);
      }, isCommenter ? MAX_COMMENT_BYTES : EDITS_BYTES);
    })
    .post("/:room/copy", async (context) => {
      const room = roomFor(context, site, "owner");
      requireRole(context.get("grant"), "owner", ALL_ROOMS);
      const { to } = await formOf(context, copyForm);
      checkRoomName(to, settings.roomNameLength);
      await rooms.copy(room, to);
      log("info", "room-copied", { room, to, by: context.get("grant").name });
      return context.json({ name: to }, 201);
    })
    .delete("/:room", async (context) => {
      const room = roomFor(context, site, "owner");
      const options = { by: context.get("grant").name, ...queryOf(context, deleteQuery) };
      if (!await rooms.delete(room, options)) throw noSuchRoom(room);
      log("info", "room-deleted", { room, ...options });
      return context.body(null, 204);
    });
}
