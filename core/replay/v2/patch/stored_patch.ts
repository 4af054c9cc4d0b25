/**
 * A patch as it is stored: the result of a tool that its author ran, said in terms of the mesh that the author saw.
 *
 * A corner is a number. It counts through the listed `vertices` and then on through the new `points`. New point `i` and
 * new face `i` have local index `i`.
 */
import type { Vec2, Vec3 } from "../../../geometry/vector.ts";
import type { FaceStyle } from "../../../mesh/attributes.ts";
import type { ElementId } from "../../../mesh/ids.ts";
import type { Color } from "../../../mesh/polygons.ts";
import * as codec from "../../codec.ts";
import { index, type IndexLoops } from "../../regions/authored_region.ts";
import { MAX_REFERENCES, MAX_TOOL_NAME } from "../limits.ts";

/** Where a new point is: at `t` on an edge, at a weighted mean of vertices, or free in the patch's reference frame. */
export type Place =
  | { from: number; to: number; t: number }
  | { weights: readonly { entry: number; weight: number }[] }
  | { position: Vec3 };

export interface StoredPoint {
  place: Place;
  /** Overrides the colour that it would get from the vertices around. */
  color: Color | undefined;
}

/** A face that the patch replaces, as its author saw it. */
export interface OldFace {
  id: ElementId;
  loops: IndexLoops;
  /** Each group keeps its outline towards the others, so any of them can be left out. */
  group: number;
}

/**
 * What a new face is to its source: the `same` face under the same id, a `piece` of it, a face that covers parts of
 * several (`mixed`), or `new` surface that only takes its attributes from it.
 */
export const RELATIONS = ["piece", "same", "mixed", "new"] as const;
export type Relation = typeof RELATIONS[number];

export interface StoredCorner {
  point: number;
  /** Whether the way to the next corner runs along an edge that the author saw, and takes in what peers put there. */
  onEdge: boolean;
  /** Overrides the UV that it would get from the source. */
  uv: Readonly<Vec2> | undefined;
}

export interface NewFace {
  loops: readonly (readonly StoredCorner[])[];
  group: number;
  /** The face that it takes its attributes from, as they are when the patch is applied. */
  source: ElementId | undefined;
  relation: Relation;
  /** What it has here overrides the source's. */
  style: FaceStyle | undefined;
}

export interface StoredPatch {
  /** The name under which history shows it. */
  tool: string;
  vertices: readonly ElementId[];
  /** A few listed vertices where the author saw them. Free points and moves go with them. */
  frame: readonly { entry: number; position: Vec3 }[];
  /** Listed vertices of another part, where the author saw them. The patch is refused if one has left the frame. */
  fixed: readonly { entry: number; position: Vec3 }[];
  points: readonly StoredPoint[];
  oldFaces: readonly OldFace[];
  newFaces: readonly NewFace[];
  /** A vertex or point that is no longer at `from` moves by the same step instead. */
  moves: readonly { point: number; from: Vec3; to: Vec3 }[];
  /** Every face at the listed vertex uses `into` from then on. */
  merges: readonly { entry: number; into: number }[];
  /** Whether the author saw it part a face that stays from its neighbour. If not, replay never lets it. */
  opens: boolean;
}

const { list, optional, record } = codec;

const placeCodecs: readonly codec.Codec<Place>[] = [
  record<Extract<Place, { t: number }>>({ from: index, to: index, t: codec.fraction }),
  record<Extract<Place, { weights: unknown }>>({
    weights: list(record<{ entry: number; weight: number }>({ entry: index, weight: codec.number }), 1),
  }),
  record<Extract<Place, { position: Vec3 }>>({ position: codec.vec3 }),
];

const pointCodec: codec.Codec<StoredPoint> = {
  write(writer, { place, color }): void {
    const form = "t" in place ? 0 : "weights" in place ? 1 : 2;
    writer.uint(form * 2 + (color ? 1 : 0));
    placeCodecs[form].write(writer, place);
    if (color) codec.color.write(writer, color);
  },
  read(reader): StoredPoint {
    const head = reader.uint(5);
    return {
      place: placeCodecs[head >> 1].read(reader),
      color: head & 1 ? codec.color.read(reader) : undefined,
    };
  },
};

const cornerCodec: codec.Codec<StoredCorner> = {
  write(writer, { point, onEdge, uv }): void {
    writer.uint(point * 4 + (onEdge ? 2 : 0) + (uv ? 1 : 0));
    if (uv) writer.numbers(uv);
  },
  read(reader): StoredCorner {
    const head = reader.uint(2 ** 30);
    return { point: head >> 2, onEdge: (head & 2) !== 0, uv: head & 1 ? codec.vec2.read(reader) : undefined };
  },
};

const relationCodec: codec.Codec<Relation> = {
  write: (writer, relation) => writer.uint(RELATIONS.indexOf(relation)),
  read: (reader) => RELATIONS[reader.uint(RELATIONS.length - 1)],
};

export const storedPatchCodec: codec.Codec<StoredPatch> = codec.checked(
  record<StoredPatch>({
    tool: codec.text(MAX_TOOL_NAME),
    vertices: codec.ids,
    frame: list(record<StoredPatch["frame"][number]>({ entry: index, position: codec.vec3 })),
    fixed: list(record<StoredPatch["fixed"][number]>({ entry: index, position: codec.vec3 })),
    points: list(pointCodec),
    oldFaces: list(record<OldFace>({ id: codec.id, loops: list(list(index, 3), 1), group: index })),
    newFaces: list(record<NewFace>({
      loops: list(list(cornerCodec, 3), 1),
      group: index,
      source: optional(codec.id),
      relation: relationCodec,
      style: optional(codec.style),
    })),
    moves: list(record<StoredPatch["moves"][number]>({ point: index, from: codec.vec3, to: codec.vec3 })),
    merges: list(record<StoredPatch["merges"][number]>({ entry: index, into: index })),
    opens: codec.flag,
  }),
  "a part of a patch",
  isWellFormed,
);

/** The listed vertices that a place is given by. */
export function entriesOf(place: Place): number[] {
  return "t" in place
    ? [place.from, place.to]
    : "weights" in place
    ? place.weights.map(({ entry }) => entry)
    : [];
}

function isWellFormed(
  { tool, vertices, frame, fixed, points, oldFaces, newFaces, moves, merges }: StoredPatch,
): boolean {
  const isListed = (entry: number): boolean => entry < vertices.length;
  const isCorner = (point: number): boolean => point < vertices.length + points.length;
  return /^[a-zA-Z][\w.-]*$/.test(tool) && frame.length <= MAX_REFERENCES &&
    [...frame, ...fixed].every(({ entry }) => isListed(entry)) &&
    points.every(({ place }) => entriesOf(place).every(isListed)) &&
    oldFaces.every(({ loops }) => loops.every((loop) => loop.every(isListed))) &&
    newFaces.every(({ loops }) => loops.every((loop) => loop.every(({ point }) => isCorner(point)))) &&
    moves.every(({ point }) => isCorner(point)) &&
    merges.every(({ entry, into }) => isListed(entry) && isCorner(into));
}
