import { type Signal, signal } from "@preact/signals";
import type { Mesh, MeshDocument } from "../../../core/mod.ts";
import type { PastState } from "./past_state.ts";

/** Which mesh is on screen: the live one, or a past state. */
export class ShownMesh {
  /** Change it through `Editor.showPast`. */
  readonly past: Signal<PastState | undefined> = signal();
  /** Goes up with each change of the shown mesh. Read it in a component to be drawn again after each. */
  readonly revision: Signal<number> = signal(0);
  readonly #document: MeshDocument;

  constructor(document: MeshDocument) {
    this.#document = document;
  }

  get mesh(): Mesh {
    return this.past.value?.mesh ?? this.#document.mesh;
  }
}
