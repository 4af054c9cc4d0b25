/**
 * The stored form of a patch: new faces that an author computed to replace some old ones. `apply_patch.ts`
 * applies it.
 */
import type { Vec2, Vec3 } from "../../geometry/vector.ts";
import type { FaceStyle } from "../../mesh/attributes.ts";
import type { Color } from "../../mesh/polygons.ts";
import * as codec from "../codec.ts";
import { type ReferenceFrame, referenceFrameCodec } from "./reference_frame.ts";
import { type AuthoredRegion, authoredRegionCodec, index } from "./authored_region.ts";

/** A new vertex on the seen edge between two listed vertices. */
export interface EdgePoint {
  from: number;
  to: number;
  t: number;
}

/** A new vertex where the author put it. */
export interface FreePoint {
  position: Vec3;
  color?: Color;
}

/** A new vertex at the mean of the outline of a seen face. */
export interface MiddlePoint {
  middleOf: number;
}

export type PatchPoint = EdgePoint | FreePoint | MiddlePoint;

export interface PatchCorner {
  /**
   * An index into `seen.vertices` followed by `points`: with four listed vertices, 4 is the first new point.
   */
  point: number;
  uv?: Readonly<Vec2>;
}

export interface PatchFace {
  loops: readonly (readonly PatchCorner[])[];
  /** A colour or group given here overrides the one inherited from the old face. */
  style?: FaceStyle;
}

/** New point `i` has local index `i`, and the new faces count up from 0 in order. */
export interface Patch {
  seen: AuthoredRegion;
  reference?: ReferenceFrame;
  points: readonly PatchPoint[];
  /** The faces that take the place of each seen face in turn. A single list takes the place of them all. */
  parts: readonly (readonly PatchFace[])[];
}

const edgePointCodec = codec.record<EdgePoint>({ from: index, to: index, t: codec.fraction });
export const freePointCodec: codec.Codec<FreePoint> = codec.record<FreePoint>({
  position: codec.vec3,
  color: codec.optional(codec.color),
});
export const uvCodec: codec.Codec<Readonly<Vec2> | undefined> = codec.optional<Readonly<Vec2>>(codec.vec2);

const pointCodec: codec.Codec<PatchPoint> = {
  write(writer, point): void {
    writer.uint("t" in point ? 0 : "position" in point ? 1 : 2 + point.middleOf);
    if ("t" in point) edgePointCodec.write(writer, point);
    else if ("position" in point) freePointCodec.write(writer, point);
  },
  read(reader): PatchPoint {
    const form = index.read(reader);
    return form >= 2 ? { middleOf: form - 2 } : [edgePointCodec, freePointCodec][form].read(reader);
  },
};

const faceCodec = codec.record<PatchFace>({
  loops: codec.list(codec.list(codec.record<PatchCorner>({ point: index, uv: uvCodec }), 3), 1),
  style: codec.optional(codec.style),
});

export const patchCodec: codec.Codec<Patch> = codec.checked(
  codec.record<Patch>({
    seen: authoredRegionCodec,
    reference: codec.optional(referenceFrameCodec),
    points: codec.list(pointCodec),
    parts: codec.list(codec.list(faceCodec, 1), 1),
  }),
  "a part of a patch",
  ({ seen: { vertices, faces }, points, parts }) =>
    (parts.length === 1 || parts.length === faces.length) &&
    points.every((point) =>
      "t" in point
        ? Math.max(point.from, point.to) < vertices.length
        : "position" in point || point.middleOf < faces.length
    ) &&
    parts.flat().every(({ loops }) =>
      loops.flat().every(({ point }) => point < vertices.length + points.length)
    ),
);
