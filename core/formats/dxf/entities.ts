/** The curves of the entities that have an outline, in the coordinates of their block. */
// @ts-types="./library.d.ts"
import { parseString } from "dxf";
import type { Curve } from "../../geometry/curves.ts";
import { distanceBetween, isSamePoint, type ReadonlyVec2 } from "../../geometry/outline.ts";
import { applyMatrix, IDENTITY, type Matrix2, rotation } from "../../geometry/outline_edits.ts";
import { type Nurbs, splineThrough } from "../../geometry/splines.ts";
import type { Subpath } from "../drawing/lines.ts";
import type { ReadContext } from "../reading.ts";
import type { Entity, Point } from "./library.d.ts";
import { type DxfRecord, numberOf } from "./records.ts";

export const CURVE_TYPES: ReadonlySet<string> = new Set([
  "LINE",
  "ARC",
  "CIRCLE",
  "ELLIPSE",
  "LWPOLYLINE",
  "POLYLINE",
  "SPLINE",
]);

const FULL_TURN = 2 * Math.PI;
/** AutoCAD's own limit is 10, and Rhino's 11. */
const MAX_DEGREE = 11;
/** The flag of a vertex that only steers a smoothed polyline. */
const SPLINE_FRAME = 16;
const POLYLINE_3D = 8;

/** The fields of one entity, as the library reads them. */
export function entityOf(record: DxfRecord): Entity {
  const vertices = (record.vertices ?? []).filter((vertex) => !((numberOf(vertex, 70) ?? 0) & SPLINE_FRAME));
  const text = [record, ...vertices].map(({ type, groups }) => {
    // The library fails on a y or a bulge that comes before any x.
    const firstX = groups.findIndex(([code]) => code === 10);
    const isListed = type === "LWPOLYLINE" || type === "SPLINE";
    const usable = groups.filter(([code], i) =>
      !isListed || ![20, 30, 42].includes(code) || (firstX >= 0 && i > firstX)
    );
    return `0\n${type}\n${usable.map((group) => `${group[0]}\n${spelled(group)}\n`).join("")}`;
  });
  return parseString(`0\nSECTION\n2\nENTITIES\n${text.join("")}0\nENDSEC`).entities[0];
}

/** The library would read a count of `1e3` as 1. */
function spelled([code, value]: DxfRecord["groups"][number]): string | number {
  return code >= 60 && code < 100 ? Number(value) : value;
}

export function pointOf({ x = 0, y = 0 }: Point = {}): ReadonlyVec2 {
  return [x, y];
}

/**
 * Many entities have coordinates of their own, set by a normal. Mirroring in a CAD program often turns the normal
 * down, which reverses x. Gives `undefined` for an entity that is not parallel to the XY plane.
 */
export function planeOf(record: DxfRecord, entity: Entity): Matrix2 | undefined {
  const { extrusionX = 0, extrusionY = 0, extrusionZ = 1 } = entity;
  const is3d = record.type === "POLYLINE" && ((numberOf(record, 70) ?? 0) & POLYLINE_3D) !== 0;
  if (record.type === "LINE" || is3d) return IDENTITY;
  if (Math.hypot(extrusionX, extrusionY) > 1e-3 * Math.abs(extrusionZ)) return undefined;
  return extrusionZ < 0 && record.type !== "ELLIPSE" && record.type !== "SPLINE"
    ? [-1, 0, 0, 1, 0, 0]
    : IDENTITY;
}

export function curveOf(record: DxfRecord, entity: Entity, file: ReadContext): Subpath | Nurbs {
  const { r = 0, startAngle = 0, endAngle = FULL_TURN } = entity;
  switch (record.type) {
    case "LINE":
      return { start: pointOf(entity.start), curves: [{ to: pointOf(entity.end) }], isClosed: false };
    case "CIRCLE":
      return ellipticArc(pointOf(entity), [r, 0], 1, 0, FULL_TURN);
    case "ARC":
      return ellipticArc(pointOf(entity), [r, 0], 1, startAngle, endAngle);
    case "ELLIPSE": {
      const { majorX = 0, majorY = 0, axisRatio = 1, extrusionZ = 1 } = entity;
      const ratio = extrusionZ < 0 ? -axisRatio : axisRatio;
      return ellipticArc(pointOf(entity), [majorX, majorY], ratio, startAngle, endAngle);
    }
    case "SPLINE":
      return spline(record, entity, file);
    default:
      return polyline(entity.vertices ?? [], entity.closed ?? false);
  }
}

/** Runs counter-clockwise, or clockwise for a negative ratio, in pieces of at most a quarter turn. */
function ellipticArc(
  center: ReadonlyVec2,
  [x, y]: ReadonlyVec2,
  ratio: number,
  from: number,
  to: number,
): Subpath {
  const rest = ((to - from) % FULL_TURN + FULL_TURN) % FULL_TURN;
  // Files round a full turn to 6.283185 or the like.
  const isClosed = Math.min(rest, FULL_TURN - rest) < 1e-4 && Math.abs(to - from) > 1;
  const sweep = isClosed ? FULL_TURN : rest;
  const at = (angle: number): ReadonlyVec2 => {
    const [cosine, sine] = rotation(angle);
    return applyMatrix([x, y, -ratio * y, ratio * x, ...center], [cosine, sine]);
  };
  const pieces = Math.ceil(sweep / (Math.PI / 2));
  const major = Math.hypot(x, y);
  const curves = Array.from({ length: pieces }, (_, i): Curve => ({
    to: at(isClosed && i === pieces - 1 ? from : from + sweep * (i + 1) / pieces),
    radius: [major, major * ratio],
    rotation: Math.atan2(y, x),
    clockwise: ratio < 0,
  }));
  return { start: at(from), curves, isClosed };
}

/** A vertex's bulge is the tangent of a quarter of the angle of the arc to the next; clockwise if negative. */
function polyline(vertices: readonly Point[], isClosed: boolean): Subpath {
  const curves = vertices.slice(0, isClosed ? undefined : -1).map((vertex, i): Curve => {
    const { bulge = 0 } = vertex;
    const to = pointOf(vertices[(i + 1) % vertices.length]);
    if (Math.abs(bulge) < 1e-9) return { to };
    const radius = distanceBetween(pointOf(vertex), to) * (1 + bulge * bulge) / (4 * Math.abs(bulge));
    return { to, radius, large: Math.abs(bulge) > 1, clockwise: bulge < 0 };
  });
  return { start: pointOf(vertices[0]), curves, isClosed };
}

function spline(record: DxfRecord, entity: Entity, file: ReadContext): Subpath | Nurbs {
  const { controlPoints = [], knots = [], weights, degree = 3, closed = false } = entity;
  if (controlPoints.length === 0) return fittedSpline(record, closed);
  const isSound = degree >= 1 && degree <= MAX_DEGREE && controlPoints.length > degree &&
    knots.length === controlPoints.length + degree + 1 && !knots.some((knot, i) => knot < knots[i - 1]) &&
    knots[degree] < knots[controlPoints.length] &&
    (weights === undefined ||
      (weights.length === controlPoints.length && weights.every((weight) => weight > 0)));
  if (isSound) return { degree, controls: controlPoints.map((point) => pointOf(point)), knots, weights };
  const cause =
    "the spline's degree, knots, weights and control points do not fit together. Convert it to a polyline.";
  return file.fail(cause, { line: record.line });
}

/** A spline that is given only by points to pass through, which the library does not read. */
function fittedSpline(record: DxfRecord, isClosed: boolean): Subpath {
  const pointsAt = (code: number): ReadonlyVec2[] => {
    const [xs, ys] = [code, code + 10].map((wanted) => record.groups.filter(([each]) => each === wanted));
    return xs.map(([, x], i) => [Number(x), Number(ys[i]?.[1] ?? 0)]);
  };
  const points = pointsAt(11).filter((point, i, all) => i === 0 || !isSamePoint(point, all[i - 1]));
  if (isClosed && points.length > 1 && isSamePoint(points[0], points.at(-1)!)) points.pop();
  const [first, last] = [12, 13].map((code) =>
    pointsAt(code).find((direction) => Math.hypot(...direction) > 0)
  );
  const curves = points.length < 2 ? [] : splineThrough(points, isClosed, [first, last]);
  return { start: points[0] ?? [0, 0], curves, isClosed };
}
