/**
 * Merges vertices by position, but never those of two objects:
 *
 * 1. Find vertices at exactly the same position, with a hash table.
 * 2. Find vertices within the tolerance of an earlier one, with a grid of cells.
 * 3. Renumber the corners, and keep what colours can be kept.
 */
import type { Polygons } from "../mesh/polygons.ts";
import { boundsOf } from "./bounds.ts";
import { EdgeTable } from "./edge_table.ts";
import { faceCountOf, firstCorner, gather, withVertices } from "./face_list.ts";
import { GrowableArray } from "../mesh/growable_array.ts";
import type { Findings } from "./report.ts";

/** The width of a grid cell, in tolerances: wide enough that most searches stay in one cell, yet a cell holds few vertices. */
const CELL_WIDTH = 8;

/**
 * Merges vertices at the same place, then those within `reach` of an earlier one. With `seamsOnly`, the second
 * step takes only vertices on a boundary, so that fine detail in a large model is not collapsed.
 */
export function weld(polygons: Polygons, reach: number, seamsOnly: boolean, findings: Findings): Polygons {
  polygons = merge(polygons, equalVertices(polygons), findings);
  if (reach === 0) return polygons;
  const movable = seamsOnly
    ? boundaryVertices(polygons)
    : new Uint8Array(polygons.positions.length / 3).fill(1);
  return merge(polygons, nearVertices(polygons, movable, reach), findings);
}

/**
 * Undoes what a format with UVs or normals on its vertices forces on a writer: a copy of the vertex for each UV
 * and normal. Such copies lie on a boundary, and have exactly the same position and colour.
 */
export function closeSeams(polygons: Polygons, findings: Findings): Polygons {
  const onBoundary = boundaryVertices(polygons);
  if (!onBoundary.includes(1)) return polygons;
  const firstOfKind = new Map<number | string, number>();
  const targets = equalVertices(polygons).map((place, vertex) => {
    if (!onBoundary[vertex]) return vertex;
    const color = polygons.vertexColors?.subarray(3 * vertex, 3 * vertex + 3);
    const kind = color ? `${place} ${color}` : place;
    if (!firstOfKind.has(kind)) firstOfKind.set(kind, vertex);
    return firstOfKind.get(kind)!;
  });
  return merge(polygons, targets, findings);
}

function boundaryVertices(polygons: Polygons): Uint8Array {
  const { corners } = polygons;
  const edges = new EdgeTable(polygons);
  const onBoundary = new Uint8Array(polygons.positions.length / 3);
  for (let half = 0; half < corners.length; half++) {
    if (edges.isBoundary(half)) onBoundary[corners[half]] = onBoundary[corners[edges.next[half]]] = 1;
  }
  return onBoundary;
}

/** One step of a hash over 32-bit words. */
export function mixHash(hash: number, word: number): number {
  hash = Math.imul(hash ^ word, 0x9e3779b1);
  hash = Math.imul(hash ^ hash >>> 15, 0x85ebca6b);
  return hash ^ hash >>> 13;
}

function emptyTable(entries: number): Int32Array {
  return new Int32Array(2 ** Math.ceil(Math.log2(1.5 * entries + 2))).fill(-1);
}

/** For each vertex, a number for the object of its faces; nothing if the polygons have no objects. */
function objectsOfVertices(polygons: Polygons): Int32Array | undefined {
  const channel = polygons.channels?.find(({ name, domain, texts }) =>
    name === "object" && domain === "face" && texts
  );
  if (!channel) return undefined;
  const objects = new Int32Array(polygons.positions.length / 3);
  channel.values.forEach((object, face) => {
    for (let corner = firstCorner(polygons, face); corner < firstCorner(polygons, face + 1); corner++) {
      objects[polygons.corners[corner]] = object + 1 || 0;
    }
  });
  return objects;
}

/** For each vertex, the first one of its object at exactly its position. */
function equalVertices(polygons: Polygons): Uint32Array {
  const { positions } = polygons;
  const objects = objectsOfVertices(polygons);
  const targets = new Uint32Array(positions.length / 3);
  const table = emptyTable(targets.length), mask = table.length - 1;
  const point = new Float64Array(3), words = new Int32Array(point.buffer);
  for (let vertex = 0; vertex < targets.length; vertex++) {
    // Adding 0 turns -0 into 0.
    for (let axis = 0; axis < 3; axis++) point[axis] = positions[3 * vertex + axis] + 0;
    let hash = objects ? mixHash(0, objects[vertex]) : 0;
    for (let i = 0; i < 6; i++) hash = mixHash(hash, words[i]);
    for (let slot = hash & mask;; slot = slot + 1 & mask) {
      if (table[slot] < 0) table[slot] = vertex;
      const at = 3 * table[slot];
      if (positions[at] !== point[0] || positions[at + 1] !== point[1] || positions[at + 2] !== point[2]) {
        continue;
      }
      if (objects && objects[table[slot]] !== objects[vertex]) continue;
      targets[vertex] = table[slot];
      break;
    }
  }
  return targets;
}

/** For each movable vertex, the nearest earlier one within reach that stays. Chains therefore never form. */
function nearVertices(polygons: Polygons, movable: Uint8Array, reach: number): Uint32Array {
  const { positions } = polygons;
  const objects = objectsOfVertices(polygons);
  const targets = new Uint32Array(movable.length);
  const table = emptyTable(movable.length), mask = table.length - 1;
  const nextInSlot = new Int32Array(movable.length);
  const { min } = boundsOf(positions);
  const cellOf = (value: number, axis: number): number =>
    Math.floor(Math.min((value - min[axis]) / reach / CELL_WIDTH + 0.5, 2 ** 52));
  const slotOf = (seed: number, i: number, j: number, k: number): number =>
    mixHash(mixHash(mixHash(seed, i), j), k) & mask;
  for (let vertex = 0; vertex < targets.length; vertex++) {
    targets[vertex] = vertex;
    if (!movable[vertex]) continue;
    const x = positions[3 * vertex], y = positions[3 * vertex + 1], z = positions[3 * vertex + 2];
    const i0 = cellOf(x, 0), j0 = cellOf(y, 1), k0 = cellOf(z, 2);
    const i1 = Math.min(i0 + 1, cellOf(x + reach, 0)), j1 = Math.min(j0 + 1, cellOf(y + reach, 1));
    const k1 = Math.min(k0 + 1, cellOf(z + reach, 2));
    const seed = objects ? mixHash(0, objects[vertex]) : 0;
    let nearest = 1;
    for (let i = Math.max(i0 - 1, cellOf(x - reach, 0)); i <= i1; i++) {
      for (let j = Math.max(j0 - 1, cellOf(y - reach, 1)); j <= j1; j++) {
        for (let k = Math.max(k0 - 1, cellOf(z - reach, 2)); k <= k1; k++) {
          for (let other = table[slotOf(seed, i, j, k)]; other >= 0; other = nextInSlot[other]) {
            const dx = (positions[3 * other] - x) / reach, dy = (positions[3 * other + 1] - y) / reach;
            const dz = (positions[3 * other + 2] - z) / reach;
            const apart = dx * dx + dy * dy + dz * dz;
            if (apart > nearest || objects && objects[other] !== objects[vertex]) continue;
            nearest = apart;
            targets[vertex] = other;
          }
        }
      }
    }
    if (targets[vertex] !== vertex) continue;
    const slot = slotOf(seed, i0, j0, k0);
    nextInSlot[vertex] = table[slot];
    table[slot] = vertex;
  }
  return targets;
}

function merge(polygons: Polygons, targets: Uint32Array, findings: Findings): Polygons {
  const kept = new GrowableArray(new Uint32Array(256));
  const renumbered = new Uint32Array(targets.length);
  for (let vertex = 0; vertex < targets.length; vertex++) {
    renumbered[vertex] = targets[vertex] === vertex ? kept.length : renumbered[targets[vertex]];
    if (targets[vertex] === vertex) kept.push(vertex);
  }
  if (kept.length === targets.length) return polygons;
  findings.report.weldedVertices += targets.length - kept.length;
  const merged = withVertices(polygons, kept.toArray(), polygons.corners.map((vertex) => renumbered[vertex]));
  if (polygons.vertexColors) mergeColors(polygons, merged, renumbered, findings);
  return merged;
}

function sameColor(left: Float64Array, a: number, right: Float64Array, b: number): boolean {
  return Object.is(left[3 * a], right[3 * b]) && Object.is(left[3 * a + 1], right[3 * b + 1]) &&
    Object.is(left[3 * a + 2], right[3 * b + 2]);
}

/** Unwelded files colour a face through its own vertices. Welding would smear that, so it becomes a face colour. */
function mergeColors(before: Polygons, merged: Polygons, renumbered: Uint32Array, findings: Findings): void {
  const colors = before.vertexColors!, result = merged.vertexColors!;
  let conflicts = 0, first: number | undefined;
  renumbered.forEach((target, vertex) => {
    if (Number.isNaN(colors[3 * vertex]) || sameColor(colors, vertex, result, target)) return;
    if (Number.isNaN(result[3 * target])) {
      return result.set(colors.subarray(3 * vertex, 3 * vertex + 3), 3 * target);
    }
    conflicts++;
    first ??= vertex;
  });
  if (conflicts === 0) return;
  const firstVertices = new Uint32Array(faceCountOf(before));
  let flat = before.faceColors === undefined;
  for (let face = 0; face < firstVertices.length && flat; face++) {
    const corners = before.corners.subarray(firstCorner(before, face), firstCorner(before, face + 1));
    firstVertices[face] = corners[0];
    flat = corners.every((vertex) => sameColor(colors, vertex, colors, corners[0]));
  }
  if (!flat) return findings.note("conflictingColors", before, first, conflicts);
  merged.faceColors = gather(colors, 3, firstVertices);
  delete merged.vertexColors;
}
