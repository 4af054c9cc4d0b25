/** The default pose of a mesh: morph targets at their default weights, and then the skin with its joints at rest. */
import type { Accessor, GLTF } from "@gltf-transform/core";
import { composed, IDENTITY, type Matrix } from "../placement.ts";
import type { ReadContext } from "../reading.ts";
import type { Scene } from "./scene.ts";

/** Element `index` of an accessor, if it has one with `size` finite numbers or more. */
export function elementOf(accessor: Accessor | undefined, index: number, size: number): number[] | undefined {
  if (!accessor || index >= accessor.getCount() || accessor.getElementSize() < size) return undefined;
  const element = accessor.getElement(index, [] as number[]);
  for (let i = 0; i < size; i++) if (!Number.isFinite(element[i])) return undefined;
  return element;
}

/** The morph targets that the default pose uses, each with its weight. */
export function activeTargetsOf(
  { targets = [] }: GLTF.IMeshPrimitive,
  weights: number[] = [],
): { attributes: Record<string, number>; weight: number }[] {
  return targets.map((attributes, i) => ({ attributes, weight: weights[i] }))
    .filter(({ weight }) => Number.isFinite(weight) && weight !== 0);
}

/** The accessors of joints and of weights. Each pair gives a vertex four influences. */
export function influencesOf({ attributes }: GLTF.IMeshPrimitive): [joints: number, weights: number][] {
  const pairs: [number, number][] = [];
  for (let set = 0; `JOINTS_${set}` in attributes; set++) {
    pairs.push([attributes[`JOINTS_${set}`], attributes[`WEIGHTS_${set}`]]);
  }
  return pairs;
}

/** For each joint, the transform from the mesh to the world. `undefined` if the skin is damaged. */
export function jointMatricesOf(
  skin: GLTF.ISkin | undefined,
  { nodes }: Scene,
  accessors: Map<number, Accessor>,
): Matrix[] | undefined {
  if (!Array.isArray(skin?.joints) || skin.joints.length === 0) return undefined;
  const { inverseBindMatrices: binds } = skin;
  const matrices = skin.joints.map((node, joint) => {
    const world = nodes.get(node)?.matrix;
    const inverseBind = binds === undefined ? IDENTITY : elementOf(accessors.get(binds), joint, 16);
    return world && inverseBind && composed(world, inverseBind);
  });
  return matrices.every((matrix) => matrix !== undefined) ? matrices : undefined;
}

/** The weighted mean of a vertex's joints. A vertex with no usable weight follows the first joint. */
export function skinMatrixOf(
  file: ReadContext,
  joints: Matrix[],
  influences: (Accessor | undefined)[][],
  vertex: number,
): Matrix {
  const sum: Matrix = Array(16).fill(0);
  let total = 0;
  for (const [jointList, weightList] of influences) {
    const indices = elementOf(jointList, vertex, 4) ?? [];
    const weights = elementOf(weightList, vertex, 4) ?? [NaN];
    weights.forEach((weight, i) => {
      const joint = joints[indices[i]];
      if (weight === 0) return;
      if (!joint || !(weight > 0)) return file.leaveOutDamaged("joints or weights of a skin");
      for (let k = 0; k < 16; k++) sum[k] += weight * joint[k];
      total += weight;
    });
  }
  return total > 0 ? sum.map((value) => value / total) : joints[0];
}
