/**
 * Draws a small picture of a mesh without a GPU.
 *
 * 1. Project the vertices along the editor's home direction, and fit them into the picture.
 * 2. Fill each face row by row under the even-odd rule, so that concave faces and holes need no triangulation. A depth
 *    buffer keeps the nearest.
 * 3. Average each block of samples into a pixel, and encode a PNG with a clear background, which suits both themes.
 */
import { Buffer } from "node:buffer";
import { crc32, deflateSync } from "node:zlib";
import { vec3 } from "gl-matrix";
import type { Polygons } from "../../core/mod.ts";

const WIDTH = 192;
const HEIGHT = 144;
/** Samples along each side of a pixel. */
const OVERSAMPLING = 2;
const COLUMNS = WIDTH * OVERSAMPLING;
const ROWS = HEIGHT * OVERSAMPLING;
/** The share of the picture's width or height that the model fills. */
const FILL = 0.9;
const YAW = 0.62;
const PITCH = 0.48;
const BASE_COLOR = [0.7, 0.74, 0.86];
/** Towards the light, with y down and z towards the eye. */
const LIGHT = vec3.normalize([0, 0, 0], [-0.42, -0.68, 0.6]);

/** Each vertex as its column, its row and its nearness to the eye, all in samples. */
function project({ positions, corners }: Polygons, up: "y" | "z"): Float64Array {
  const projected = new Float64Array(positions.length);
  for (let at = 0; at < positions.length; at += 3) {
    const x = positions[at];
    const y = up === "z" ? positions[at + 1] : -positions[at + 2];
    const z = up === "z" ? positions[at + 2] : positions[at + 1];
    const towardsEye = x * Math.sin(YAW) - y * Math.cos(YAW);
    projected[at] = x * Math.cos(YAW) + y * Math.sin(YAW);
    projected[at + 1] = towardsEye * Math.sin(PITCH) - z * Math.cos(PITCH);
    projected[at + 2] = towardsEye * Math.cos(PITCH) + z * Math.sin(PITCH);
  }
  const min = [Infinity, Infinity, Infinity];
  const max = [-Infinity, -Infinity, -Infinity];
  for (const vertex of corners) {
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], projected[3 * vertex + axis]);
      max[axis] = Math.max(max[axis], projected[3 * vertex + axis]);
    }
  }
  const scale = FILL * Math.min(COLUMNS / (max[0] - min[0]), ROWS / (max[1] - min[1]));
  const middle = [COLUMNS / 2, ROWS / 2, 0];
  return projected.map((value, at) => (value - (min[at % 3] + max[at % 3]) / 2) * scale + middle[at % 3]);
}

/** The face's own colour, or that of its first corner. */
function colorOf(polygons: Polygons, face: number): ArrayLike<number> {
  const vertex = polygons.corners[polygons.loopStarts[polygons.faceStarts[face]]];
  return [
    polygons.faceColors?.subarray(3 * face, 3 * face + 3),
    polygons.vertexColors?.subarray(3 * vertex, 3 * vertex + 3),
  ].find((color) => color && !Number.isNaN(color[0])) ?? BASE_COLOR;
}

/** Red, green, blue and alpha for each sample. */
function rasterize(polygons: Polygons, points: Float64Array): Uint8ClampedArray {
  const { corners, loopStarts, faceStarts } = polygons;
  const samples = new Uint8ClampedArray(4 * COLUMNS * ROWS);
  const nearest = new Float32Array(COLUMNS * ROWS).fill(-Infinity);
  for (let face = 0; face + 1 < faceStarts.length; face++) {
    /** By row, where the face's edges cross the line through the middles of the samples. */
    const crossings = new Map<number, { x: number; z: number }[]>();
    const normal: vec3 = [0, 0, 0];
    for (let loop = faceStarts[face]; loop < faceStarts[face + 1]; loop++) {
      for (let corner = loopStarts[loop]; corner < loopStarts[loop + 1]; corner++) {
        const a = 3 * corners[corner];
        const b = 3 * corners[corner + 1 < loopStarts[loop + 1] ? corner + 1 : loopStarts[loop]];
        // Newell's method.
        for (let axis = 0; axis < 3; axis++) {
          const u = (axis + 1) % 3;
          const v = (axis + 2) % 3;
          normal[axis] += (points[a + u] - points[b + u]) * (points[a + v] + points[b + v]);
        }
        const top = points[a + 1] < points[b + 1] ? a : b;
        const bottom = a + b - top;
        const end = Math.min(ROWS, Math.round(points[bottom + 1]));
        for (let row = Math.max(0, Math.round(points[top + 1])); row < end; row++) {
          const t = (row + 0.5 - points[top + 1]) / (points[bottom + 1] - points[top + 1]);
          const crossing = {
            x: points[top] + t * (points[bottom] - points[top]),
            z: points[top + 2] + t * (points[bottom + 2] - points[top + 2]),
          };
          if (!crossings.get(row)?.push(crossing)) crossings.set(row, [crossing]);
        }
      }
    }
    if (crossings.size === 0) continue;
    const lit = Math.sign(normal[2]) * vec3.dot(vec3.normalize(normal, normal), LIGHT);
    const color = [...Array.from(colorOf(polygons, face), (part) => 255 * part * (0.62 + 0.42 * lit)), 255];
    for (const [row, found] of crossings) {
      found.sort((a, b) => a.x - b.x);
      for (let i = 0; i + 1 < found.length; i += 2) {
        const [left, right] = [found[i], found[i + 1]];
        const end = Math.min(COLUMNS, Math.round(right.x));
        for (let column = Math.max(0, Math.round(left.x)); column < end; column++) {
          const z = left.z + (column + 0.5 - left.x) / (right.x - left.x) * (right.z - left.z);
          const sample = row * COLUMNS + column;
          if (z <= nearest[sample]) continue;
          nearest[sample] = z;
          samples.set(color, 4 * sample);
        }
      }
    }
  }
  return samples;
}

/** The rows of the picture as PNG wants them: each starts with a 0, for "no filter". */
function scanlines(samples: Uint8ClampedArray): Uint8Array {
  const stride = 1 + 4 * WIDTH;
  const lines = new Uint8Array(stride * HEIGHT);
  for (let y = 0; y < HEIGHT; y++) {
    for (let x = 0; x < WIDTH; x++) {
      const sums = [0, 0, 0, 0];
      for (let row = y * OVERSAMPLING; row < (y + 1) * OVERSAMPLING; row++) {
        const first = 4 * (row * COLUMNS + x * OVERSAMPLING);
        for (let i = 0; i < 4 * OVERSAMPLING; i++) sums[i % 4] += samples[first + i];
      }
      const covered = sums[3] / 255;
      if (covered === 0) continue;
      lines.set(sums.map((sum, i) => sum / (i < 3 ? covered : OVERSAMPLING ** 2)), y * stride + 1 + 4 * x);
    }
  }
  return lines;
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function pngChunk(type: string, ...data: Uint8Array[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...data]);
  return Buffer.concat([uint32(body.length - 4), body, uint32(crc32(body))]);
}

/** A PNG of 192 by 144 pixels. */
export function drawThumbnail(polygons: Polygons, up: "y" | "z"): Uint8Array<ArrayBuffer> {
  const eightBitRgba = Uint8Array.of(8, 6, 0, 0, 0);
  return new Uint8Array(Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    pngChunk("IHDR", uint32(WIDTH), uint32(HEIGHT), eightBitRgba),
    pngChunk("IDAT", deflateSync(scanlines(rasterize(polygons, project(polygons, up))))),
    pngChunk("IEND"),
  ]));
}
