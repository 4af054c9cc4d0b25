import { effect, type Signal, signal } from "@preact/signals";
import type { Bounds, ReviewedEdit, Vec3 } from "../../../core/mod.ts";
import type { Pose } from "../viewport/view.ts";
import type { Viewport } from "../viewport/viewport.ts";
import type { ShownMesh } from "./shown_mesh.ts";

/** Where this user's camera looks, and why. */
export class ViewState {
  /** The id of the peer whose camera this one follows. */
  readonly following: Signal<number | undefined> = signal();
  /** The marked place of a skipped edit. */
  readonly skipMarker: Signal<Vec3 | undefined> = signal();
  /** This user's edits whose places are marked as needing a look. */
  readonly reviews: Signal<readonly ReviewedEdit[]> = signal([]);
  readonly #viewport: Viewport;
  readonly #shown: ShownMesh;
  #hasFramed = false;

  /** `upAxis` is `null` until the user, a file or a peer has chosen one. Z is then up. */
  constructor(viewport: Viewport, shown: ShownMesh, readonly upAxis: Signal<Pose["up"] | null>) {
    this.#viewport = viewport;
    this.#shown = shown;
    effect(() => viewport.jumpTo({ ...viewport.pose.peek(), up: upAxis.value === "y" ? "y" : "z" }));
  }

  /** Moves the camera, and stops following anyone. */
  look(pose: Pose, animate: boolean = true): void {
    this.following.value = undefined;
    if (animate) this.#viewport.animateTo(pose);
    else this.#viewport.jumpTo(pose);
  }

  /** Fits a box, or else the whole mesh, into the view. */
  frame(bounds: Bounds | undefined = this.#shown.mesh.bounds()): void {
    if (bounds) this.look(this.#viewport.view.value.framing(bounds));
  }

  /** Frames the live mesh the first time that there is one and the canvas is on the page. */
  frameOnce(): void {
    const viewport = this.#viewport;
    const bounds = !this.#hasFramed && viewport.canvas.isConnected && viewport.live.mesh.bounds();
    if (!bounds) return;
    this.#hasFramed = true;
    viewport.jumpTo(viewport.view.value.framing(bounds));
  }

  /** Centres a point in the view. With `markAsSkipped`, it also gets the marker of a skipped edit. */
  showPlace(place: Vec3, markAsSkipped: boolean = false): void {
    if (markAsSkipped) this.skipMarker.value = place;
    this.frame({ min: place, max: place });
  }
}
