import { type Signal, signal } from "@preact/signals";
import type { Anchor, MeshDocument, Pin } from "../../../core/mod.ts";

/** The room's pins, and which of them is open. */
export class PinState {
  readonly list: Signal<Pin[]>;
  /** The id of the pin whose note is open, or the anchor of a new pin whose note is being written. */
  readonly open: Signal<string | Anchor | undefined> = signal();

  constructor({ pins }: MeshDocument) {
    this.list = signal(pins.list());
    pins.on("change", () => this.list.value = pins.list());
  }
}
