import type { Vec2, Vec3 } from "../geometry/vector.ts";
import { Channel, SparseValues, Styles } from "./attributes.ts";
import type { Attributes, LoopAttributes } from "./channels.ts";
import { Connectivity } from "./connectivity.ts";
import type { Color } from "./polygons.ts";

/** One corner of a loop. */
export interface Corner {
  vertex: number;
  uv?: Readonly<Vec2>;
}

/** A face's outline, then its holes. */
export type Loops = readonly (readonly Corner[])[];

/** All that a vertex holds. */
export interface VertexImage {
  position: Vec3;
  color?: Color;
  attributes?: Attributes;
}

/** All that a face holds. */
export interface FaceImage {
  loops: Loops;
  style: number;
  /** In the order of the canonical loops, wherever `loops` start. */
  attributes?: LoopAttributes;
}

/** Connectivity with positions and attributes: what queries read. */
export class Store extends Connectivity {
  readonly positions: Channel = new Channel(3);
  readonly vertexColors: Channel = new Channel(3);
  /** A half-edge stands for the corner of its face at its origin. */
  readonly uvs: Channel = new Channel(2);
  readonly styles: Styles = new Styles();
  /** The vertex channels, by slot. */
  readonly vertexAttributes: SparseValues<Attributes> = new SparseValues();
  /** The corner and edge channels, by face. While an operation runs they are out of date; `carryChannels` renews them. */
  readonly loopAttributes: SparseValues<LoopAttributes> = new SparseValues();

  /** False if no vertex, corner or edge has a value in any channel. */
  get hasChannels(): boolean {
    return this.vertexAttributes.size + this.loopAttributes.size > 0;
  }

  position(vertex: number): Vec3 {
    const { values } = this.positions;
    return [values[vertex * 3], values[vertex * 3 + 1], values[vertex * 3 + 2]];
  }

  vertexColor(vertex: number): Color | undefined {
    return this.vertexColors.get(vertex) as Color | undefined;
  }

  corner(halfEdge: number): Corner {
    return { vertex: this.origin(halfEdge), uv: this.uvs.get(halfEdge) as Vec2 | undefined };
  }

  style(face: number): number {
    return this.faces.extra(face);
  }

  isLocked(face: number): boolean {
    return this.styles.anyLocked && this.styles.get(this.style(face)).locked === true;
  }
}
