/**
 * Which elements are highlighted, and for whom.
 *
 * A layer is one set of highlighted elements with one colour: what is hovered over, this user's selection, or a
 * peer's. An element's mark is the number that the shaders get: the lowest selection layer that holds it (0 for
 * none), plus `LAYER_COUNT` if it is hovered over. So 33 means "selected by this user, and hovered over".
 */
import type { Edge, FaceId, VertexId } from "../../../core/mod.ts";
import { edgeKey, type Elements } from "../elements.ts";

export const HOVER_LAYER = 0;
export const OWN_LAYER = 1;
/** The two versions of the conflict that is being compared. */
export const THEIRS_LAYER = 2;
export const MINE_LAYER = 3;
/** What changed between the two states of the history that are being compared. */
export const ADDED_LAYER = 4;
export const MOVED_LAYER = 5;
export const REMOVED_LAYER = 6;
export const FIRST_PEER_LAYER = 7;
export const LAYER_COUNT = 32;

/** The layers that hold each element of one kind, as a bit mask under the element's key. */
class Membership<Value> {
  readonly #bits = new Map<string, number>();
  readonly #layers: Map<string, Value>[] = [];

  markOf(key: string): number {
    const bits = this.isEmpty ? 0 : this.#bits.get(key) ?? 0;
    const above = bits & ~1;
    return (above ? 31 - Math.clz32(above & -above) : 0) + (bits & 1) * LAYER_COUNT;
  }

  get isEmpty(): boolean {
    return this.#bits.size === 0;
  }

  /** Replaces a layer's members. Returns those that entered or left it. */
  set(layer: number, members: Map<string, Value>): Value[] {
    const before = this.#layers[layer] ?? new Map<string, Value>();
    const changed: Value[] = [];
    for (const [from, to] of [[before, members], [members, before]]) {
      for (const [key, value] of from) {
        if (to.has(key)) continue;
        const bits = (this.#bits.get(key) ?? 0) ^ (1 << layer);
        if (bits) this.#bits.set(key, bits);
        else this.#bits.delete(key);
        changed.push(value);
      }
    }
    this.#layers[layer] = members;
    return changed;
  }
}

function byId(ids: Iterable<string>): Map<string, string> {
  return new Map(Array.from(ids, (id) => [id, id]));
}

/** Who hovers over, has selected or is dragging which elements. */
export class Marks {
  readonly vertices: Membership<VertexId> = new Membership();
  readonly edges: Membership<Edge> = new Membership();
  readonly faces: Membership<FaceId> = new Membership();
  readonly dragged: Membership<VertexId> = new Membership();

  /** Returns the elements that must be painted again. */
  select(layer: number, { vertices, edges, faces }: Elements): Elements {
    return {
      vertices: this.vertices.set(layer, byId(vertices)),
      edges: this.edges.set(layer, new Map(edges.map((edge) => [edgeKey(...edge), edge]))),
      faces: this.faces.set(layer, byId(faces)),
    };
  }

  /** Returns the vertices that must be painted again. */
  drag(layer: number, vertices: Iterable<VertexId>): VertexId[] {
    return this.dragged.set(layer, byId(vertices));
  }
}
