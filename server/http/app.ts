/** Every route, and what holds for all of them: origin checks, tokens, the form of errors, logs. */
import { type Context, Hono } from "hono";
import { cors } from "hono/cors";
import { routePath } from "hono/route";
import { getPath } from "hono/utils/url";
import { sitePath, withoutSitePath } from "../access/addresses.ts";
import { checkLocal, checkOrigin } from "../access/origins.ts";
import { ALL_ROOMS, requireRole } from "../access/tokens.ts";
import { archiveRoutes } from "./archive_routes.ts";
import { authorRoutes } from "./author_routes.ts";
import { conflictRoutes } from "./conflict_routes.ts";
import { editorRoutes } from "./editor_routes.ts";
import { eventRoutes } from "./event_routes.ts";
import { internalFault, RequestError } from "./request_error.ts";
import { shuttingDown } from "../rooms/rooms.ts";
import { finishesWithin } from "../rooms/serial_queue.ts";
import { historyRoutes } from "./history_routes.ts";
import { bearerOf, type Env, type Site } from "./request.ts";
import { roomRoutes } from "./room_routes.ts";
import type { Sockets } from "./sockets.ts";
import { statusRoutes } from "./status_routes.ts";
import { threadRoutes } from "./thread_routes.ts";
import { thumbnailRoutes } from "./thumbnail_routes.ts";
import { tokenRoutes } from "./token_routes.ts";
import { trashRoutes } from "./trash_routes.ts";

const READY_MS = 2000;
/** The routes that the link of a deleted room may still call, so that its owner can find the room in the trash. */
const OPEN_TO_DELETED_ROOMS = /^\/api\/(me|rooms|trash(\/[^/]+)?|rooms\/[^/]+\/undelete)$/;

const DATA_HEADERS = {
  "Cache-Control": "no-store",
  "Content-Security-Policy": "default-src 'none'; sandbox",
  "Referrer-Policy": "no-referrer",
  "X-Content-Type-Options": "nosniff",
};

export function createApp(site: Site, sockets: Sockets): Hono<Env> {
  const { gate, rooms, storage, settings, metrics, log } = site;
  const path = sitePath(settings);
  const app = new Hono<Env>({ getPath: (request) => withoutSitePath(getPath(request), path) });

  function refuse(error: unknown, context: Context): Response {
    const requestError = error instanceof RequestError
      ? error
      : rooms.isClosing
      ? shuttingDown()
      : internalFault();
    const { code, message, status } = requestError;
    if (code === "internal") log("error", "request-failed", { route: routePath(context, -1), error });
    metrics.refusals.inc({ code });
    if (status === 401) context.header("WWW-Authenticate", "Bearer");
    if (status === 429 || code === "busy") context.header("Retry-After", "1");
    return context.json({ error: { code, message } }, status);
  }
  app.onError(refuse);
  app.notFound((context) => refuse(new RequestError("not-found", "There is no such route."), context));

  // Probes come from supervisors and load balancers, under any name.
  app.get("/healthz", (context) => context.json({ status: "ok" }));
  app.get("/readyz", async (context) => {
    if (rooms.isClosing) throw shuttingDown();
    if (!await finishesWithin(READY_MS, storage.ping()).catch(() => false)) {
      throw new RequestError("unavailable", "The storage cannot be reached.");
    }
    // Without the fan-out a server is slower, but taking every server out of service would be worse.
    return context.json({ status: site.fanout?.connected === false ? "degraded" : "ok" });
  });

  function checkCaller({ headers }: Request): void {
    if (!gate.requiresTokens) checkLocal(headers);
    checkOrigin(headers, settings, log);
  }

  // Before the middleware, which would change the headers of a response that must go out as it is.
  app.get("/sync/:room{.*}", (context) => {
    checkCaller(context.req.raw);
    return sockets.upgrade(context.req.raw, context.req.param("room"));
  });

  app.use(async (context, next) => {
    const started = performance.now();
    await next();
    // Only the route's pattern: a path or a query holds whatever the caller put there.
    const route = routePath(context, -1);
    const { status } = context.res;
    metrics.requests.inc({ route, status });
    const ms = Math.round(performance.now() - started);
    const { method } = context.req;
    const level = method === "GET" && status < 400 ? "debug" : "info";
    log(level, "request", { method, route, status, ms, name: context.get("grant")?.name || undefined });
  });
  app.use((context, next) => {
    checkCaller(context.req.raw);
    return next();
  });
  app.use(
    "/api/*",
    cors({
      origin: settings.origins,
      allowHeaders: ["Authorization", "Content-Type", "Last-Event-ID"],
      exposeHeaders: ["Content-Disposition", "Meshloom-Warnings"],
      maxAge: 600,
    }),
  );
  for (const pattern of ["/api/*", "/metrics"]) {
    app.use(pattern, async (context, next) => {
      for (const [name, value] of Object.entries(DATA_HEADERS)) context.header(name, value);
      const grant = await gate.identify(bearerOf(context.req.raw.headers));
      context.set("grant", grant);
      if (!OPEN_TO_DELETED_ROOMS.test(context.req.path)) await gate.requireRoom(grant, "room-not-found");
      const room = context.req.path.match(/^\/api\/rooms\/([^/]+)/)?.[1];
      const isRead = context.req.method === "GET" || context.req.method === "HEAD";
      await site.meshes.onBehalfOf({ caller: grant.id, room, isRead }, next);
    });
  }

  app.get("/metrics", async (context) => {
    requireRole(context.get("grant"), "viewer", ALL_ROOMS);
    const { open } = rooms;
    const text = await metrics.scrape({
      rooms: open.length,
      connections: sockets.connections.size,
      unsavedEdits: open.reduce((sum, { ledger }) => sum + ledger.unsealed.length, 0),
    });
    return context.body(text, 200, { "Content-Type": metrics.contentType });
  });
  app.route("/api", tokenRoutes(site));
  app.route("/api/rooms", roomRoutes(site));
  app.route("/api/rooms", historyRoutes(site));
  app.route("/api/rooms", eventRoutes(site));
  app.route("/api/rooms", authorRoutes(site));
  app.route("/api/rooms", statusRoutes(site));
  app.route("/api/rooms", threadRoutes(site));
  app.route("/api/rooms", thumbnailRoutes(site));
  app.route("/api/rooms", archiveRoutes(site));
  app.route("/api", trashRoutes(site));
  app.route("/api/rooms", conflictRoutes(site));
  app.route("/", editorRoutes(settings.origins, path));
  return app;
}
