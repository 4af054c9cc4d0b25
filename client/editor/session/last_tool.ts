import { type Signal, signal } from "@preact/signals";
import type { EditResult, MeshChange, MeshDocument } from "../../../core/mod.ts";
import { cornersOf, type Elements, existing, type Mode, sizeOf, union, verticesOf } from "../elements.ts";
import type { ToolSpec } from "../tools/spec.ts";
import type { Target } from "../tools/target.ts";
import type { Fields, ValuesOf } from "../ui/fields.tsx";

/** One use of a tool that has options. */
export interface ToolUse {
  spec: ToolSpec;
  fields: Fields;
  values: ValuesOf<Fields>;
  /** What it acted on. Undo brings these ids back. */
  target: Target;
  result: EditResult;
  /** What it left selected. */
  after: { mode: Mode; elements: Elements };
}

/**
 * Remembers the last use of a tool for as long as it is safe to take back and make again: until this user's next
 * edit or undo, or until someone else changes what it made.
 */
export class LastTool {
  readonly use: Signal<ToolUse | undefined> = signal();
  /** Counts this user's edits of every kind, pins and undos included. */
  ownEdits = 0;
  readonly #document: MeshDocument;
  readonly #vertices = new WeakMap<ToolUse, Set<string>>();

  constructor(document: MeshDocument) {
    this.#document = document;
    document.ydoc.on("update", (_update, _origin, _ydoc, { local }) => {
      if (!local) return;
      this.ownEdits++;
      this.#forgetLater(this.use.peek());
    });
    document.on("change", (change) => {
      const use = this.use.peek();
      if (use && (change.edits.some(({ local }) => local) || this.#touches(change, use))) {
        this.#forgetLater(use);
      }
    });
  }

  /** Deferred, since the page must not be drawn before selections have followed the change. */
  #forgetLater(use: ToolUse | undefined): void {
    if (use) queueMicrotask(() => this.use.peek() === use && (this.use.value = undefined));
  }

  #touches({ reset, vertices, faces }: MeshChange, use: ToolUse): boolean {
    const { mesh } = this.#document;
    const { result, after } = use;
    const made = union(after.elements, {
      vertices: [...result.vertices],
      edges: [],
      faces: [...result.faces],
    });
    if (reset || sizeOf(existing(mesh, made)) < sizeOf(made)) return true;
    const own = this.#vertices.get(use) ?? verticesOf(mesh, made);
    this.#vertices.set(use, own);
    const corners = [...faces.added, ...faces.changed].flatMap((face) => cornersOf(mesh, face));
    return [...vertices.changed, ...vertices.removed, ...corners].some((vertex) => own.has(vertex));
  }
}
