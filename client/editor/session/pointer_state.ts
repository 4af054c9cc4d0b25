import { type Signal, signal } from "@preact/signals";
import type { Vector2 } from "three";
import type { Vec3 } from "../../../core/mod.ts";

/** Where this user's pointer is. stage/pointer_input.ts keeps it up to date. */
export class PointerState {
  /** Set while the pointer is over the stage. */
  pixel: Vector2 | undefined;
  /** The point of the mesh under the pointer. Peers see it as a cursor. */
  readonly onSurface: Signal<Vec3 | undefined> = signal();
}
