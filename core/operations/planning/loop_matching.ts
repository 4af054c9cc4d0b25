/** Pairs the corners of two loops that run the same way, so that the pairs are as short as they can be. */
import { distance, scale, subtract, type Vec3 } from "../../geometry/vector.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { meanOf } from "./drawing_tool.ts";

/** The most pairs of corners that are compared. */
const MAX_PAIRS = 25_000_000;

/** The loop about the origin, at a mean radius of 1. */
function normalized(loop: readonly Vec3[]): Vec3[] {
  const middle = meanOf(loop);
  const radius = loop.reduce((sum, point) => sum + distance(point, middle), 0) / loop.length;
  return loop.map((point) => scale(subtract(point, middle), 1 / radius));
}

function indexOfLeast(values: readonly number[]): number {
  return values.reduce((best, value, i) => value < values[best] ? i : best, 0);
}

/**
 * Pairs of indices, in order round the loops. From one pair to the next, both advance if the loops are equally long, and
 * otherwise one of them.
 */
export function matchLoops(
  first: readonly Vec3[],
  second: readonly Vec3[],
  twist: number,
): [number, number][] {
  const n = first.length;
  const m = second.length;
  if (n * m > MAX_PAIRS) throw new Refusal("too-large", `loops of ${n} and ${m} corners are too long`);
  const [a, b] = [first, second].map(normalized);
  const gap = (i: number, j: number): number => distance(a[i % n], b[j % m]);
  const turn = (twist % m + m) % m;
  if (n === m) {
    const shift = indexOfLeast(b.map((_, j) => a.reduce((sum, _, i) => sum + gap(i, i + j), 0)));
    return a.map((_, i) => [i, (i + shift + turn) % m]);
  }
  // The cheapest way through the table of all pairs, from the nearest pair once round both loops.
  const nearest = a.map((_, i) => indexOfLeast(b.map((_, j) => gap(i, j))));
  const startA = indexOfLeast(nearest.map((j, i) => gap(i, j)));
  const startB = nearest[startA];
  const advancedFirst = new Uint8Array((n + 1) * (m + 1));
  const costs = new Float64Array(m + 1).fill(Infinity);
  for (let i = 0; i <= n; i++) {
    for (let j = 0; j <= m; j++) {
      const viaSecond = j > 0 ? costs[j - 1] : i === 0 ? 0 : Infinity;
      advancedFirst[i * (m + 1) + j] = Number(costs[j] < viaSecond);
      costs[j] = Math.min(costs[j], viaSecond) + gap(startA + i, startB + j);
    }
  }
  const pairs: [number, number][] = [];
  for (let i = n, j = m; i + j > 0;) {
    pairs.push([(startA + i) % n, (startB + j + turn) % m]);
    if (advancedFirst[i * (m + 1) + j]) i--;
    else j--;
  }
  return pairs.reverse();
}
