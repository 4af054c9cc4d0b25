/**
 * Moves the free vertices of a scratch copy to where the surface bends least, so that it runs on smoothly from the frozen
 * faces around. It minimises the sum of the squared cotangent Laplacians by conjugate gradients.
 */
import { cross, dot, length, subtract, type Vec3 } from "../../geometry/vector.ts";
import { triangleCorners } from "../../inspect/surface.ts";
import type { Steps } from "../stepped_tool.ts";
import type { Scratch } from "./scratch.ts";

const MAX_COTANGENT = 20;
const MAX_STEPS = 5000;

function inner(one: Float64Array, other: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < one.length; i++) sum += one[i] * other[i];
  return sum;
}

export function* fair(scratch: Scratch): Steps {
  const { kernel } = scratch;
  const count = scratch.pinned.length;
  const corners = triangleCorners(kernel, kernel.faces.live()).map((corner) => kernel.origin(corner));
  const following = corners.map((_, i) => corners[i % 3 === 2 ? i - 2 : i + 1]);
  const areas = new Float64Array(count);
  const weights = corners.map((vertex, i) => {
    const apex = kernel.position(corners[i % 3 === 0 ? i + 2 : i - 1]);
    const one = subtract(kernel.position(vertex), apex);
    const other = subtract(kernel.position(following[i]), apex);
    const area = length(cross(one, other));
    areas[vertex] += area;
    return Math.min(Math.max(dot(one, other) / area || 0, -1), MAX_COTANGENT);
  });
  const isFree = scratch.pinned.map((isPinned, vertex) => !isPinned && kernel.vertices.isLive(vertex));
  // The outer corners of the frozen faces lack some of their neighbours, so their curvature means nothing.
  const counts = areas.map((area, vertex) => area > 0 && !kernel.onBoundary(vertex) ? 1 / area : 0);
  const laplacian = (values: Float64Array): Float64Array => {
    const result = new Float64Array(count);
    for (let i = 0; i < corners.length; i++) {
      const flow = weights[i] * (values[corners[i]] - values[following[i]]);
      result[corners[i]] += flow;
      result[following[i]] -= flow;
    }
    return result;
  };
  const gradient = (values: Float64Array): Float64Array => {
    const bends = laplacian(values);
    for (let i = 0; i < count; i++) bends[i] *= counts[i];
    const result = laplacian(bends);
    for (let i = 0; i < count; i++) if (!isFree[i]) result[i] = 0;
    return result;
  };

  const solved: Float64Array[] = [];
  for (let axis = 0; axis < 3; axis++) {
    const values = areas.map((area, vertex) => area > 0 ? kernel.position(vertex)[axis] : 0);
    const residual = gradient(values);
    const direction = residual.slice();
    let size = inner(residual, residual);
    const goal = size * 1e-14;
    for (let step = 0; step < MAX_STEPS && size > goal; step++) {
      const change = gradient(direction);
      const stride = size / inner(direction, change);
      if (!(stride > 0 && stride < Infinity)) break;
      for (let i = 0; i < count; i++) {
        values[i] -= stride * direction[i];
        residual[i] -= stride * change[i];
      }
      const before = size;
      size = inner(residual, residual);
      for (let i = 0; i < count; i++) direction[i] = residual[i] + size / before * direction[i];
      if (step % 100 === 0) yield axis / 3;
    }
    solved.push(values);
  }
  isFree.forEach((moves, vertex) => {
    if (moves && areas[vertex] > 0) kernel.moveVertex(vertex, solved.map((values) => values[vertex]) as Vec3);
  });
}
