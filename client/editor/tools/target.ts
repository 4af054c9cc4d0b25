import { Vector3 } from "three";
import type { Edge, FaceId, Mesh, Vec3, VertexId } from "../../../core/mod.ts";
import { type Elements, inMode, type Mode, PLURAL, sizeOf } from "../elements.ts";

/** Thrown by a tool that cannot act on the selection. Its message is what the greyed-out button says. */
export class Unsuitable extends Error {}

/** Rounds a length down to 1, 2 or 5 times a power of ten, for a field's initial value. */
export function roundish(length: number): number {
  const power = 10 ** Math.floor(Math.log10(length > 0 ? length : 1));
  return Number(((length / power >= 5 ? 5 : length / power >= 2 ? 2 : 1) * power).toPrecision(1));
}

/** What a tool acts on: the selection, as whichever kind of element the tool asks for. */
export class Target {
  /** `clicked` is where the surface was last clicked. */
  constructor(
    readonly mesh: Mesh,
    readonly mode: Mode,
    readonly selection: Elements,
    readonly clicked?: { face: FaceId; point: Vec3 },
  ) {}

  get isEmpty(): boolean {
    return sizeOf(this.selection) === 0;
  }

  #some<Kind extends Mode>(kind: Kind, exactly?: number): Elements[typeof PLURAL[Kind]] {
    const found = inMode(this.mesh, kind, this.selection)[PLURAL[kind]];
    if (exactly === undefined ? found.length > 0 : found.length === exactly) return found;
    const wanted = exactly === undefined
      ? `one or more ${PLURAL[kind]}`
      : exactly === 1
      ? `one ${kind}`
      : `two ${PLURAL[kind]}`;
    throw new Unsuitable(`Select ${wanted}.`);
  }

  vertices(exactly?: 1 | 2): VertexId[] {
    return this.#some("vertex", exactly);
  }

  edges(exactly?: 1 | 2): Edge[] {
    return this.#some("edge", exactly);
  }

  faces(exactly?: 1): FaceId[] {
    return this.#some("face", exactly);
  }

  /** The selection as an edit's `vertices`, `edges` or `faces`, whichever the mode is. */
  elements(): Partial<Elements> {
    return { [PLURAL[this.mode]]: this.#some(this.mode) };
  }

  /** The mean normal of the selected faces; where they cancel out, that of the first. */
  normal(): Vec3 {
    const { mesh } = this;
    const faces = this.faces();
    const sum = new Vector3();
    for (const face of faces) sum.add(new Vector3(...mesh.normal(face)));
    return sum.length() > 1e-6 ? sum.normalize().toArray() : mesh.normal(faces[0]);
  }

  /** About how wide the narrowest selected face is. */
  narrowest(): number {
    const { mesh } = this;
    return this.faces().reduce(
      (least, face) => Math.min(least, 4 * mesh.area(face) / mesh.perimeter(face)),
      Infinity,
    );
  }
}
