/** Where the server is. It may be under a path of its host, such as `https://example.com/mesh`. */

/** The page's script, or in the service worker that worker's own. Both are served from `assets/` under that path. */
const script =
  globalThis.document?.querySelector<HTMLScriptElement>("script[src$='/assets/editor.js']")?.src ??
    globalThis.location?.href;

/** That path, without a slash at its end, and so empty at the root. */
export const SITE_PATH: string = script ? new URL("..", script).pathname.slice(0, -1) : "";

export const LOBBY_PATH: string = `${SITE_PATH}/`;

export function roomPath(room: string): string {
  return `${SITE_PATH}/r/${room}`;
}

export function assetPath(name: string): string {
  return `${SITE_PATH}/assets/${name}`;
}

/** What the address bar names as the room, or `undefined` in the lobby. */
export function roomInAddress(): string | undefined {
  const { pathname } = location;
  // Past the proxy, the server also answers without its path.
  const path = pathname.startsWith(LOBBY_PATH) ? pathname.slice(SITE_PATH.length) : pathname;
  return /^\/r\/(.*)/.exec(path)?.[1];
}

/** The name under which the browser keeps something. Two servers on one host must not share their rooms or tokens. */
export function storageName(key: string): string {
  return `meshloom${SITE_PATH}.${key}`;
}
