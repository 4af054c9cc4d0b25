/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import { Box } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { RoomSummary, ServerApi } from "../server_api.ts";

/** While people edit a room, its picture is fetched at most this often. */
const REFRESH_DELAY_MS = 30_000;

/** Pictures are fetched one at a time, which leaves the browser's other connections to the list and to opening a room. */
let queue: Promise<unknown> = Promise.resolve();

/**
 * A room's picture, fetched while its row is in view. It is drawn on a canvas: an `<img>` cannot send the token in a
 * header, and a token in an address would reach the logs of proxies.
 */
export function Thumbnail({ api, room }: { api: ServerApi; room: RoomSummary }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const isInView = useSignal(false);
  const isDrawn = useSignal(false);
  const last = useRef({ updated: "", at: -Infinity });

  useEffect(() => {
    const observer = new IntersectionObserver((entries) => isInView.value = entries.at(-1)!.isIntersecting);
    observer.observe(canvas.current!);
    return () => observer.disconnect();
  }, []);

  async function draw(): Promise<void> {
    if (!canvas.current || !isInView.peek() || last.current.updated === room.updated) return;
    last.current.at = performance.now();
    const response = await api.request("GET", `rooms/${room.name}/thumbnail`);
    const picture = response.status === 200 ? await createImageBitmap(await response.blob()) : null;
    canvas.current?.getContext("bitmaprenderer")?.transferFromImageBitmap(picture);
    last.current.updated = room.updated;
    isDrawn.value = picture !== null;
  }

  // A room that is not counted yet may be too large for a picture.
  const isWanted = isInView.value && room.faces !== null;
  useEffect(() => {
    if (!isWanted) return;
    // After a failure the icon stays. The list says what is wrong with the server.
    const timer = setTimeout(
      () => queue = queue.then(draw).catch(() => {}),
      Math.max(0, last.current.at + REFRESH_DELAY_MS - performance.now()),
    );
    return () => clearTimeout(timer);
  }, [isWanted, room.updated]);

  return (
    <span class={`thumbnail ${isDrawn.value ? "drawn" : ""}`} aria-hidden="true">
      <canvas ref={canvas} width={192} height={144} />
      {!isDrawn.value && <Box size={20} />}
    </span>
  );
}
