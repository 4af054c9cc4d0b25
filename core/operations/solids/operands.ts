/** The two sides of a boolean, as one list of float64 triangles that remember where they came from. */
import { pointAt } from "../../geometry/triangle_tree.ts";
import { triangulateLoops } from "../../geometry/triangulate.ts";
import { cross, normalize, subtract, type Vec3 } from "../../geometry/vector.ts";
import { formatPlace } from "../../inspect/printability.ts";
import { Shell, shellAround } from "../../inspect/shell.ts";
import { NONE } from "../../mesh/element_table.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Store } from "../../mesh/store.ts";
import { triangleCorners } from "../../inspect/surface.ts";
import { componentsOf, halfEdgesOf } from "../../mesh/traversal.ts";

/** A shell whose triangles are a range of the list. */
export class OperandShell extends Shell {
  readonly start: number;
  readonly end: number;

  constructor({ positions, corners }: Operands, start: number) {
    super(positions, corners.slice(start * 3));
    this.start = start;
    this.end = corners.length / 3;
  }
}

/** An outward shell, then its cavities. */
export type Body = OperandShell[];

export class Operands {
  readonly store: Store;
  readonly positions: number[] = [];
  /** Each vertex's slot in the mesh; NONE for a cutter's. */
  readonly slots: number[] = [];
  /** Three vertices a triangle. */
  readonly corners: number[] = [];
  /** Each triangle's face: a slot of the mesh, or a number below NONE for a cutter's. */
  readonly faces: number[] = [];
  readonly #indices: Int32Array;
  readonly #taken = new Set<number>();

  constructor(store: Store) {
    this.store = store;
    this.#indices = new Int32Array(store.vertices.size).fill(NONE);
  }

  position(vertex: number): Vec3 {
    return pointAt(this.positions, vertex);
  }

  verticesOf(triangle: number): number[] {
    return this.corners.slice(triangle * 3, triangle * 3 + 3);
  }

  pointsOf(triangle: number): Vec3[] {
    return this.verticesOf(triangle).map((vertex) => this.position(vertex));
  }

  normalOf(triangle: number): Vec3 {
    const [a, b, c] = this.pointsOf(triangle);
    return normalize(cross(subtract(b, a), subtract(c, a)));
  }

  /** Adds the whole parts that hold the faces. `role` names them in a refusal. */
  addParts(faces: readonly number[], role: string): OperandShell[] {
    return componentsOf(this.store, faces).map((part) => {
      if (this.#taken.has(part[0])) {
        throw new Refusal("invalid-input", "the faces and the tool must be separate parts");
      }
      const opening = this.#openingOf(part);
      if (opening === undefined) return this.#addPart(part);
      const { store } = this;
      const ends = [store.origin(opening), store.target(opening)];
      const [from, to] = ends.map((end) =>
        `${store.vertices.name(end)} at ${formatPlace(store.position(end))}`
      );
      throw new Refusal(
        "boundary",
        `${role} is open along the edge from ${from} to ${to}; fill its holes first`,
      );
    });
  }

  #openingOf(part: readonly number[]): number | undefined {
    const { store } = this;
    for (const face of store.boundaryCount > 0 ? part : []) {
      const open = halfEdgesOf(store, face).find((halfEdge) => store.twin(halfEdge) === NONE);
      if (open !== undefined) return open;
    }
  }

  #addPart(part: readonly number[]): OperandShell {
    const { store, corners } = this;
    const start = this.faces.length;
    const { values } = store.positions;
    this.#taken.add(part[0]);
    for (const halfEdge of triangleCorners(store, part)) {
      const slot = store.origin(halfEdge);
      if (this.#indices[slot] === NONE) {
        this.#indices[slot] = this.slots.push(slot) - 1;
        this.positions.push(values[slot * 3], values[slot * 3 + 1], values[slot * 3 + 2]);
      }
      if (corners.push(this.#indices[slot]) % 3 === 0) this.faces.push(store.face(halfEdge));
    }
    return new OperandShell(this, start);
  }

  /** Adds a closed surface that is not in the mesh. Its faces are loops of indices into `points`. */
  addCutter(points: readonly Vec3[], faces: readonly number[][][]): OperandShell {
    const start = this.faces.length;
    const first = this.slots.length;
    for (const point of points) {
      this.slots.push(NONE);
      this.positions.push(...point);
    }
    for (const loops of faces) {
      const face = NONE - 1 - this.faces.length;
      const vertices = loops.flat();
      for (const corner of triangulateLoops(loops.map((loop) => loop.map((vertex) => points[vertex])))) {
        if (this.corners.push(first + vertices[corner]) % 3 === 0) this.faces.push(face);
      }
    }
    return new OperandShell(this, start);
  }

  /** Sorts each side's shells into bodies. A cavity belongs to its solid, whether or not it was named. */
  bodiesOf(sides: readonly OperandShell[][]): Body[][] {
    const bodies = new Map(sides.flat().filter(({ volume }) => volume > 0).map((shell) => [shell, [shell]]));
    for (const side of sides) {
      for (const cavity of side.filter((shell) => !bodies.has(shell))) {
        const around = cavity.volume < 0 ? shellAround(cavity, side) : undefined;
        const part = `the part at ${formatPlace(this.position(this.corners[cavity.start * 3]))}`;
        if (around) bodies.get(around)!.push(cavity);
        else if (cavity.volume < 0) {
          throw new Refusal("orientation", `${part} is inside out; reverse it first`);
        } else throw new Refusal("degenerate", `${part} has no volume`);
      }
    }
    const solids = [...bodies.keys()].filter(({ start }) => this.faces[start] >= 0);
    const { store } = this;
    const hasOtherParts =
      this.slots.reduce((count, slot) => slot === NONE ? count : count + 1, 0) < store.vertices.liveCount;
    for (const part of hasOtherParts ? componentsOf(store, store.faces.live()) : []) {
      const corner = store.position(store.origin(store.faces.first(part[0])));
      const isNear = solids.some(({ min, max }) =>
        corner.every((at, axis) => at >= min[axis] && at <= max[axis])
      );
      if (!isNear || this.#taken.has(part[0]) || this.#openingOf(part) !== undefined) continue;
      const shell = new Shell(
        store.positions.values,
        triangleCorners(store, part).map((at) => store.origin(at)),
      );
      const around = shell.volume < 0 ? shellAround(shell, solids) : undefined;
      if (around) bodies.get(around)!.push(this.#addPart(part));
    }
    return sides.map((side) => side.filter((shell) => bodies.has(shell)).map((shell) => bodies.get(shell)!));
  }
}
