/** Matrices for `transform`, made without the library's own geometry. */
import type { Vec3 } from "../../core/mod.ts";
import { cross, dot, length, minus, plus, times } from "./shape_checker.ts";

export type Motion = (point: Vec3) => Vec3;

export function moving(offset: Vec3): Motion {
  return (point) => plus(point, offset);
}

export function scaling(factor: number, pivot: Vec3): Motion {
  return (point) => plus(pivot, times(minus(point, pivot), factor));
}

/** By Rodrigues' formula. */
export function turning(axis: Vec3, degrees: number, pivot: Vec3 = [0, 0, 0]): Motion {
  const unit = times(axis, 1 / length(axis));
  const cosine = Math.cos(degrees * Math.PI / 180);
  const sine = Math.sin(degrees * Math.PI / 180);
  return (point) => {
    const arm = minus(point, pivot);
    const along = times(unit, dot(unit, arm) * (1 - cosine));
    return [pivot, times(arm, cosine), times(cross(unit, arm), sine), along].reduce(plus);
  };
}

/** Column-major. */
export function matrixOf(motion: Motion): number[] {
  const origin = motion([0, 0, 0]);
  const axes: Vec3[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  return [...axes.flatMap((axis) => [...minus(motion(axis), origin), 0]), ...origin, 1];
}
