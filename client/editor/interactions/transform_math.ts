import { Matrix4, Plane, type Ray, Vector3 } from "three";
import type { select, Vec3 } from "../../../core/mod.ts";

export type TransformKind = "move" | "rotate" | "scale";

/** A transform in the numbers that a person would give. `amounts` are the offsets or factors along X, Y and Z. */
export type TransformStep =
  & ({ kind: "move" | "scale"; amounts: Vec3 } | { kind: "rotate"; axis: Vector3; degrees: number })
  & {
    pivot: Vector3;
    /** The axes of `amounts`, if they are not the global ones. */
    basis?: Matrix4;
    /** Whether each connected piece of the selection has its own middle for a pivot. */
    eachPart?: boolean;
    /** With this, nearby vertices go along. */
    falloff?: select.FalloffOptions;
  };

/** Keeps a transform to an axis, or to the plane square to it. */
export interface Constraint {
  axis: number;
  plane: boolean;
}

export function unitAxis(axis: number, basis?: Matrix4): Vector3 {
  return basis ? new Vector3().setFromMatrixColumn(basis, axis) : new Vector3().setComponent(axis, 1);
}

/** 1 for each axis along which the constraint lets things move. */
export function freeAxes(constraint: Constraint | undefined): Vector3 {
  if (!constraint) return new Vector3(1, 1, 1);
  return constraint.plane ? new Vector3(1, 1, 1).sub(unitAxis(constraint.axis)) : unitAxis(constraint.axis);
}

/** How far the pointer's ray has travelled on a plane through `pivot`; zero if the plane is seen edge on. */
export function travelOnPlane(from: Ray, to: Ray, pivot: Vector3, normal: Vector3): Vector3 {
  const plane = new Plane().setFromNormalAndCoplanarPoint(normal, pivot);
  const start = from.intersectPlane(plane, new Vector3());
  const end = to.intersectPlane(plane, new Vector3());
  return start && end && Math.abs(normal.dot(from.direction)) > 0.01 ? end.sub(start) : new Vector3();
}

/** How far the pointer's ray has travelled along a line through `pivot`. */
export function travelAlong(from: Ray, to: Ray, pivot: Vector3, direction: Vector3): number {
  const facing = from.direction.clone().projectOnPlane(direction).normalize();
  return travelOnPlane(from, to, pivot, facing).dot(direction);
}

export function snapped(value: number, step: number): number {
  return Number((Math.round(value / step) * step).toPrecision(12)) + 0;
}

function about(pivot: Vector3, matrix: Matrix4): Matrix4 {
  return matrix.setPosition(pivot.clone().sub(pivot.clone().applyMatrix4(matrix)));
}

/** Quarter turns about X, Y or Z are exact, so that flat faces stay flat. */
function rotation(pivot: Vector3, axis: Vector3, degrees: number): Matrix4 {
  const matrix = new Matrix4().makeRotationAxis(axis, degrees * Math.PI / 180);
  return about(
    pivot,
    matrix.fromArray(matrix.elements.map((x) => Math.abs(x - Math.round(x)) < 1e-14 ? Math.round(x) + 0 : x)),
  );
}

export function matrixOf(step: TransformStep): Matrix4 {
  if (step.kind === "rotate") return rotation(step.pivot, step.axis, step.degrees);
  const { amounts, basis = new Matrix4() } = step;
  if (step.kind === "move") return new Matrix4().makeTranslation(new Vector3(...amounts).applyMatrix4(basis));
  return about(step.pivot, basis.clone().scale(new Vector3(...amounts)).multiply(basis.clone().transpose()));
}
