/** The images of a room's materials, which are stored beside its log under their SHA-256. */
import { type Context, Hono } from "hono";
import { sha256 } from "../storage/rows.ts";
import { type Env, roomFor, type Site, type Uploads } from "./request.ts";
import { RequestError } from "./request_error.ts";

/** Only these are served under their type. Anything else, SVG above all, could run as a page. */
const IMAGE_TYPES: [signature: RegExp, mediaType: string][] = [
  [/^89504e47/, "image/png"],
  [/^ffd8ff/, "image/jpeg"],
  [/^52494646.{8}57454250/, "image/webp"],
];

function hashIn(context: Context): string {
  const hash = context.req.param("hash")!;
  if (/^[0-9a-f]{64}$/.test(hash)) return hash;
  throw new RequestError(
    "invalid-request",
    "A texture is named by its SHA-256, in 64 lower-case hexadecimal digits.",
  );
}

/** The routes of textures, under `/api/rooms`. A room need not have an edit yet. */
export function textureRoutes(site: Site, uploads: Uploads): Hono<Env> {
  const { storage, rooms, gate } = site;
  return new Hono<Env>()
    .get("/:room/textures", async (context) => {
      return context.json({ textures: await storage.blobs(roomFor(context, site, "viewer")) });
    })
    .get("/:room/textures/:hash", async (context) => {
      const bytes = await storage.blob(roomFor(context, site, "viewer"), hashIn(context));
      if (!bytes) {
        throw new RequestError("not-found", "The room has no such texture. Its author may still be offline.");
      }
      const start = bytes.subarray(0, 12).toHex();
      return context.body(bytes as Uint8Array<ArrayBuffer>, 200, {
        "Content-Type": IMAGE_TYPES.find(([signature]) => signature.test(start))?.[1] ??
          "application/octet-stream",
        "Content-Disposition": "attachment",
      });
    })
    .delete("/:room/textures/:hash", async (context) => {
      if (await rooms.deleteBlob(roomFor(context, site, "owner"), hashIn(context))) {
        return context.body(null, 204);
      }
      throw new RequestError("not-found", "The room has no such texture.");
    })
    .put("/:room/textures/:hash", (context) => {
      const room = roomFor(context, site, "editor");
      const hash = hashIn(context);
      return uploads.use(context.req.raw, async (bytes) => {
        if (sha256(bytes) !== hash) {
          throw new RequestError(
            "invalid-request",
            "The body does not have the SHA-256 that its address names.",
          );
        }
        await gate.requireRoom(context.get("grant"), "room-not-found");
        return context.json(await rooms.saveBlob(room, bytes));
      });
    });
}
