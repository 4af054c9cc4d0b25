import { Vector2, Vector3 } from "three";
import { pickPoint } from "./picking.ts";
import type { Pose } from "./view.ts";
import type { Viewport } from "./viewport.ts";

/** Where an event happened, in the canvas's CSS pixels. */
export function pixelOf(viewport: Viewport, event: MouseEvent): Vector2 {
  const { left, top } = viewport.canvas.getBoundingClientRect();
  return new Vector2(event.clientX - left, event.clientY - top);
}

/** Whether dragging from this press moves the camera. A touch does, though a tap still selects. */
export function navigates(event: PointerEvent): boolean {
  return event.pointerType === "touch" || event.button !== 0 || event.altKey;
}

/**
 * Browsers do not say what a wheel event came from. A wheel has notches and one axis; a trackpad sends small
 * steps, and soon a sideways one.
 */
function isTrackpad(event: WheelEvent): boolean {
  return event.deltaMode === WheelEvent.DOM_DELTA_PIXEL && !event.shiftKey && event.deltaX !== 0;
}

/** Orbits, pans and zooms with a mouse, a trackpad or fingers. `onMove` is told of each step that the user makes. */
export function attachNavigation(viewport: Viewport, stage: HTMLElement, onMove: () => void): void {
  const pointers = new Map<number, Vector2>();
  let trackpadSeen = -Infinity;

  function go(pose: Pose): void {
    onMove();
    viewport.jumpTo(pose);
  }

  function zoom(factor: number, pixel: Vector2): void {
    const view = viewport.view.value;
    const hit = pickPoint(viewport.surface, view, pixel);
    go(view.zoomed(factor, hit ? new Vector3(...hit.point) : view.unproject(pixel)));
  }

  viewport.canvas.addEventListener("pointerdown", (event) => {
    if (!navigates(event)) return;
    pointers.set(event.pointerId, pixelOf(viewport, event));
    viewport.canvas.setPointerCapture(event.pointerId);
  });
  viewport.canvas.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = pixelOf(viewport, event);
    const { x, y } = now.clone().sub(before);
    pointers.set(event.pointerId, now);
    const other = [...pointers.values()].find((pixel) => pixel !== now);
    if (other) {
      go(viewport.view.value.panned(x / 2, y / 2));
      zoom(
        Math.max(1, before.distanceTo(other)) / Math.max(1, now.distanceTo(other)),
        now.clone().lerp(other, 0.5),
      );
    } else if (event.shiftKey) go(viewport.view.value.panned(x, y));
    else if (event.ctrlKey) go(viewport.view.value.zoomed(Math.exp(y * 0.006)));
    else go(viewport.view.value.orbited(x, y));
  });
  viewport.canvas.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
  stage.addEventListener("contextmenu", (event) => event.preventDefault());
  stage.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pinch = event.ctrlKey || event.metaKey;
    if (isTrackpad(event) || event.timeStamp - trackpadSeen < 400) trackpadSeen = event.timeStamp;
    const scale = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 32;
    const x = event.deltaX * scale;
    const y = event.deltaY * scale;
    if (event.shiftKey) go(viewport.view.value.panned(-x, -y));
    else if (!pinch && trackpadSeen === event.timeStamp) go(viewport.view.value.orbited(-x, -y));
    else {zoom(
        Math.exp(Math.max(-0.25, Math.min(0.25, y * (pinch ? 0.01 : 0.0018)))),
        pixelOf(viewport, event),
      );}
  }, { passive: false });
}
