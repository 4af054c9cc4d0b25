import { createHash } from "node:crypto";
import { extname } from "node:path";
import { gzipSync } from "node:zlib";
import { type Context, Hono } from "hono";
import { loadEditorAssets } from "../editor_bundle.ts";

interface ServedFile {
  plain: Uint8Array<ArrayBuffer>;
  gzip: Uint8Array<ArrayBuffer>;
  etag: string;
}

const CONTENT_TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

let files: Promise<Map<string, ServedFile>> | undefined;

function servedFile(plain: Uint8Array<ArrayBuffer>): ServedFile {
  const etag = `W/"${createHash("sha256").update(plain).digest("base64url")}"`;
  return { plain, gzip: new Uint8Array(gzipSync(plain)), etag };
}

/** The page, with its links to the assets under the site's path. */
function pageUnder(sitePath: string, { plain }: ServedFile): ServedFile {
  const html = new TextDecoder().decode(plain).replaceAll('"/assets/', `"${sitePath}/assets/`);
  return servedFile(new TextEncoder().encode(html));
}

/** Loads the assets on the first request, once a process. A failure is tried again on the next. */
function servedFiles(): Promise<Map<string, ServedFile>> {
  return files ??= loadEditorAssets().then((assets) =>
    new Map([...assets].map(([name, plain]) => [name, servedFile(plain)]))
  ).catch((error: unknown) => {
    files = undefined;
    throw error;
  });
}

function contentSecurityPolicy(frameAncestors: readonly string[]): string {
  return [
    "default-src 'none'",
    // This lets WebAssembly be compiled, for the decoders of compressed glTF. It allows no `eval` of scripts.
    "script-src 'self' 'wasm-unsafe-eval'",
    "worker-src 'self' blob:",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    `frame-ancestors ${frameAncestors.join(" ") || "'none'"}`,
  ].join("; ");
}

/**
 * The lobby at `/`, the editor at `/r/:room`, and their assets. None holds data, so none needs a token.
 *
 * @param frameAncestors The origins that may show the editor in a frame.
 * @param sitePath The path under which browsers reach these routes.
 */
export function editorRoutes(frameAncestors: readonly string[] = [], sitePath: string = ""): Hono {
  const policy = contentSecurityPolicy(frameAncestors);
  let page: ServedFile | undefined;

  async function serve(context: Context, name: string): Promise<Response> {
    let file: ServedFile | undefined;
    try {
      file = (await servedFiles()).get(name);
    } catch (error) {
      return context.json({ error: { code: "editor-unavailable", message: (error as Error).message } }, 503);
    }
    if (!file) return context.notFound();
    if (name === "index.html") file = page ??= pageUnder(sitePath, file);
    const headers = {
      "Cache-Control": "no-cache",
      "Content-Security-Policy": policy,
      "Content-Type": CONTENT_TYPES[extname(name)],
      "ETag": file.etag,
      "Referrer-Policy": "no-referrer",
      "Service-Worker-Allowed": `${sitePath}/`,
      "Vary": "Accept-Encoding",
      "X-Content-Type-Options": "nosniff",
    };
    if (context.req.header("If-None-Match") === file.etag) return context.body(null, 304, headers);
    return /\bgzip\b/.test(context.req.header("Accept-Encoding") ?? "")
      ? context.body(file.gzip, 200, { ...headers, "Content-Encoding": "gzip" })
      : context.body(file.plain, 200, headers);
  }

  return new Hono()
    .get("/", (context) => serve(context, "index.html"))
    .get("/r/:room", (context) => serve(context, "index.html"))
    .get("/assets/:name", (context) => serve(context, context.req.param("name")));
}
