/**
 * A service worker that lets the editor's page load while the server is out of reach. The network always comes
 * first, so an upgrade is never hidden. It keeps no room data: that is in IndexedDB.
 */

import { assetPath, LOBBY_PATH, roomPath } from "./site.ts";

/** What this needs of a `FetchEvent`, whose types cannot be loaded beside the DOM's. */
interface WorkerEvent extends Event {
  request: Request;
  respondWith(response: Promise<Response>): void;
  waitUntil(work: Promise<unknown>): void;
}

const CACHE = "meshloom";
const KEPT = [LOBBY_PATH, ...["editor.js", "editor.css", "file_worker.js", "icon.svg"].map(assetPath)];
/** Kept only once they have been needed. */
const KEPT_WHEN_USED = [assetPath("draco.wasm"), assetPath("manifold.wasm")];

async function freshOrKept(event: WorkerEvent, key: string): Promise<Response> {
  const fresh = await fetch(event.request).catch(() => Response.error());
  if (fresh.ok) {
    const copy = fresh.clone();
    event.waitUntil(caches.open(CACHE).then((cache) => cache.put(key, copy)));
  }
  // Behind a proxy, a server that is down shows as an error status and not as a failed request.
  const isDown = fresh.type === "error" || fresh.status >= 502;
  return isDown && await caches.match(key) || fresh;
}

addEventListener("install", (event) => {
  (event as WorkerEvent).waitUntil(caches.open(CACHE).then((cache) => cache.addAll(KEPT)));
});

// Otherwise what the page loads later in its first visit would pass this worker by, and not be kept.
addEventListener("activate", (event) => {
  const { clients } = globalThis as unknown as { clients: { claim(): Promise<void> } };
  (event as WorkerEvent).waitUntil(clients.claim());
});

addEventListener("fetch", (event) => {
  const fetching = event as WorkerEvent;
  const { pathname } = new URL(fetching.request.url);
  const key = pathname.startsWith(roomPath("")) ? LOBBY_PATH : pathname;
  if ([...KEPT, ...KEPT_WHEN_USED].includes(key)) fetching.respondWith(freshOrKept(fetching, key));
});
