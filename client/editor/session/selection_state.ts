import { batch, type Signal, signal } from "@preact/signals";
import type { Vector2 } from "three";
import type { FaceId, MeshDocument, Selection, Vec3 } from "../../../core/mod.ts";
import { type Elements, elementsOf, existing, inMode, type Mode, NOTHING } from "../elements.ts";
import type { ShownMesh } from "./shown_mesh.ts";

/** What this user has selected. It is kept as anchors, so it follows everyone's edits. */
export class SelectionState {
  readonly mode: Signal<Mode> = signal("face");
  /** Only elements of the mode's kind. Change it through {@linkcode SelectionState.set}. */
  readonly elements: Signal<Elements> = signal(NOTHING);
  /** The anchors behind `elements`. */
  readonly anchored: Selection;
  /** Whether each click adds or removes an element, as with Shift held. */
  readonly multiple: Signal<boolean> = signal(false);
  /** Two opposite corners of the selection box that is being dragged, in pixels. */
  readonly box: Signal<[Vector2, Vector2] | undefined> = signal();
  /** Where the surface was last clicked. */
  readonly clicked: Signal<{ face: FaceId; point: Vec3 } | undefined> = signal();
  readonly #document: MeshDocument;
  readonly #shown: ShownMesh;

  constructor(document: MeshDocument, shown: ShownMesh) {
    this.#document = document;
    this.#shown = shown;
    this.anchored = document.selection();
    this.anchored.on("change", () => this.elements.value = elementsOf(this.anchored));
  }

  /** Selects the elements, converted to the mode's kind. Nothing can be selected in a past state. */
  set(elements: Elements): void {
    const { mesh } = this.#document;
    this.anchored.set(
      this.#shown.past.peek() ? NOTHING : inMode(mesh, this.mode.peek(), existing(mesh, elements)),
    );
  }

  /** Changes the mode, and converts the selection to it. */
  setMode(mode: Mode): void {
    batch(() => {
      this.mode.value = mode;
      this.set(this.elements.value);
    });
  }
}
