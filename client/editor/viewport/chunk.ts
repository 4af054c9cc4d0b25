/**
 * A chunk's buffers are an array of slots, one triangle in each. A new triangle is appended. A removed one is
 * overwritten with the last, so there are no gaps and an edit uploads only the slots that it changed:
 *
 *     slot      0  1  2  3  4                   0  1  2
 *     face      A  B  B  C  D    remove B ->    A  C  D
 */
import {
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  DynamicDrawUsage,
  Ray,
  type TypedArray,
  Vector3,
} from "three";
import { MeshBVH } from "three-mesh-bvh";
import type { Vec3, VertexId } from "../../../core/mod.ts";

/** A face, or a loose vertex (one without faces), and where it is stored. */
export interface DrawnElement {
  /** The face, or the vertex if `loose`. */
  readonly id: string;
  readonly loose: boolean;
  readonly chunk: Chunk;
  /** The slots that hold its triangles. */
  readonly slots: number[];
}

/** One triangle of a face. Side `i` runs from corner `i` to the next. */
export interface Triangle {
  ids: VertexId[];
  points: Vec3[];
  /** Bit `i` is set where side `i` is an edge of the mesh, and clear where it is a diagonal. */
  sides: number;
}

/** `position` has three numbers for each corner, and the others four. materials.ts says what they mean. */
const ATTRIBUTES = {
  position: Float32Array,
  facing: Float32Array,
  tint: Uint8Array,
  sideMarks: Uint8Array,
  cornerMarks: Uint8Array,
};
type AttributeName = keyof typeof ATTRIBUTES;
const NAMES = Object.keys(ATTRIBUTES) as AttributeName[];

const localRay = new Ray();

/**
 * The triangles of some hundreds of neighbouring faces, packed without gaps, with a picking tree of their own.
 * Positions are relative to `origin`, so float32 is enough however far the model is from zero.
 */
export class Chunk {
  readonly origin: Vector3 = new Vector3();
  geometry: BufferGeometry = new BufferGeometry();
  /** For each slot, the element that its triangle belongs to. */
  readonly elements: DrawnElement[] = [];
  /** For each slot, {@linkcode Triangle.sides}. */
  readonly sides: number[] = [];
  /** For each slot, the three vertices at its triangle's corners. */
  readonly cornerIds: VertexId[] = [];
  /** Whether it has ever held a loose or highlighted vertex. Those are drawn as dots in every selection mode. */
  hasDots = false;
  #capacity = 0;
  #tree: MeshBVH | undefined;
  readonly #changedSlots = new Set<number>();

  constructor(capacity: number) {
    this.#allocate(capacity);
  }

  array(name: AttributeName): TypedArray {
    return this.geometry.attributes[name].array;
  }

  /** Appends a triangle to `element`. `facing` is its face's normal, then its face's size. */
  add(element: DrawnElement, { ids, points, sides }: Triangle, facing: number[]): void {
    const slot = this.elements.length;
    if (slot === 0) this.origin.fromArray(points[0]);
    if (slot === this.#capacity) this.#allocate(2 * slot);
    const positions = this.array("position");
    const facings = this.array("facing");
    for (let corner = 0; corner < 3; corner++) {
      const at = 3 * slot + corner;
      positions[3 * at] = points[corner][0] - this.origin.x;
      positions[3 * at + 1] = points[corner][1] - this.origin.y;
      positions[3 * at + 2] = points[corner][2] - this.origin.z;
      facings.set(facing, 4 * at);
      this.cornerIds.push(ids[corner]);
    }
    this.elements.push(element);
    this.sides.push(sides);
    element.slots.push(slot);
    this.touch(slot);
    this.#tree = undefined;
  }

  /** Removes an element, by moving the chunk's last triangle into each of its slots. */
  remove(element: DrawnElement): void {
    for (const slot of element.slots.sort((a, b) => b - a)) {
      const last = this.elements.length - 1;
      if (slot !== last) {
        const moved = this.elements[slot] = this.elements[last];
        moved.slots[moved.slots.lastIndexOf(last)] = slot;
        this.sides[slot] = this.sides[last];
        this.cornerIds.copyWithin(3 * slot, 3 * last);
        for (const name of NAMES) {
          const stride = 3 * this.geometry.attributes[name].itemSize;
          this.array(name).copyWithin(stride * slot, stride * last, stride * (last + 1));
        }
        this.touch(slot);
      }
      this.elements.length = this.sides.length = last;
      this.cornerIds.length = 3 * last;
    }
    this.#tree = undefined;
  }

  /** Notes that a slot must go to the GPU again. */
  touch(slot: number): void {
    this.#changedSlots.add(slot);
  }

  /** Tells three.js which ranges changed since the last call. */
  commit(): void {
    const count = this.elements.length;
    this.geometry.setDrawRange(0, 3 * count);
    const slots = [...this.#changedSlots].filter((slot) => slot < count);
    this.#changedSlots.clear();
    if (slots.length === 0) return;
    for (const name of NAMES) {
      const attribute = this.geometry.attributes[name] as BufferAttribute;
      const stride = 3 * attribute.itemSize;
      // Ranges pile up while a chunk is out of view, and beyond a few dozen one upload is cheaper.
      if (slots.length + attribute.updateRanges.length > 64) {
        attribute.clearUpdateRanges();
        attribute.addUpdateRange(0, stride * count);
      } else {
        for (const slot of slots) attribute.addUpdateRange(stride * slot, stride);
      }
      attribute.needsUpdate = true;
    }
  }

  /** Where a corner is in the model's space. */
  corner(index: number, target: Vector3): Vector3 {
    return target.fromArray(this.array("position"), 3 * index).add(this.origin);
  }

  /** The nearest face on the ray. The picking tree is rebuilt here, on demand, and not after each edit. */
  raycast(ray: Ray, far: number): { element: DrawnElement; distance: number } | undefined {
    if (this.elements.length === 0) return;
    this.#tree ??= new MeshBVH(this.geometry, {
      indirect: true,
      setBoundingBox: false,
      range: { start: 0, count: 3 * this.elements.length },
    });
    localRay.copy(ray).origin.sub(this.origin);
    const hit = this.#tree.raycastFirst(localRay, DoubleSide, 0, far);
    return hit ? { element: this.elements[hit.faceIndex!], distance: hit.distance } : undefined;
  }

  #allocate(capacity: number): void {
    const geometry = new BufferGeometry();
    for (const name of NAMES) {
      const itemSize = name === "position" ? 3 : 4;
      const array = new ATTRIBUTES[name](3 * itemSize * capacity);
      if (this.#capacity > 0) array.set(this.array(name));
      geometry.setAttribute(name, new BufferAttribute(array, itemSize).setUsage(DynamicDrawUsage));
    }
    // The old geometry may still be on screen. SurfaceObject frees it when it takes up the new one.
    this.geometry = geometry;
    this.#capacity = capacity;
  }
}
