/** Ways to make replay go wrong on purpose. */
import { bindingOf } from "../../../core/document/internals.ts";
import { Kernel } from "../../../core/mesh/kernel.ts";
import type { MeshDocument } from "../../../core/mod.ts";

/** Replaces a method until the end of the block. */
export function replacing<T, Key extends keyof T>(owner: T, key: Key, wrap: (original: T[Key]) => T[Key]) {
  const original = owner[key];
  owner[key] = wrap(original);
  return { [Symbol.dispose]: () => void (owner[key] = original) };
}

/** Makes replay throw wherever a vertex is moved to the height 7, after moving it. */
export function faultyMove() {
  return replacing(Kernel.prototype, "moveVertex", (original) =>
    function (this: Kernel, vertex, position) {
      original.call(this, vertex, position);
      if (position[2] === 7) throw new TypeError("no such function");
    });
}

/** Moves a vertex behind the journal's back. */
export function corrupt(doc: MeshDocument, vertex: string) {
  const { kernel } = bindingOf(doc);
  kernel.positions.values[kernel.vertices.findName(vertex) * 3 + 2] = 99;
}
