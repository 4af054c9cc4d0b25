import { whyNotChannels } from "../mesh/channel_arrays.ts";
import type { Polygons } from "../mesh/polygons.ts";
import { RepairError } from "./report.ts";

function refuse(message: string): never {
  throw new RepairError("malformed", message);
}

function checkStarts(name: string, starts: Uint32Array, total: number): void {
  let rising = starts[0] === 0 && starts[starts.length - 1] === total;
  for (let i = 1; i < starts.length && rising; i++) rising = starts[i - 1] <= starts[i];
  if (!rising) refuse(`${name} must rise from 0 to ${total}.`);
}

/** Throws a {@linkcode RepairError} unless the arrays agree with each other and every position is finite. */
export function validatePolygons(polygons: Polygons): void {
  const { positions, corners, loopStarts, faceStarts, groups } = polygons;
  if (positions.length % 3 !== 0) {
    refuse(`positions has ${positions.length} numbers, but needs three a vertex.`);
  }
  checkStarts("loopStarts", loopStarts, corners.length);
  checkStarts("faceStarts", faceStarts, loopStarts.length - 1);
  const vertices = positions.length / 3, faces = faceStarts.length - 1;
  for (let i = 0; i < positions.length; i++) {
    if (!Number.isFinite(positions[i])) {
      refuse(`Vertex ${Math.floor(i / 3)} has the coordinate ${positions[i]}, which is not finite.`);
    }
  }
  for (let corner = 0; corner < corners.length; corner++) {
    if (!(corners[corner] < vertices)) {
      refuse(`Corner ${corner} uses vertex ${corners[corner]}, but there are ${vertices} vertices.`);
    }
  }
  const attributes: [string, ArrayLike<number> | undefined, number][] = [
    ["uvs", polygons.uvs, 2 * corners.length],
    ["vertexColors", polygons.vertexColors, 3 * vertices],
    ["faceColors", polygons.faceColors, 3 * faces],
    ["groups.ofFace", groups?.ofFace, faces],
    ["locked", polygons.locked, faces],
  ];
  for (const [name, values, length] of attributes) {
    if (values && values.length !== length) {
      refuse(`${name} has ${values.length} numbers, but needs ${length}.`);
    }
  }
  const flaw = whyNotChannels(polygons);
  if (flaw) refuse(flaw);
  const stray = groups?.ofFace.findIndex((group) => group < -1 || group >= groups.names.length) ?? -1;
  if (stray >= 0) refuse(`Face ${stray} is in group ${groups?.ofFace[stray]}, which has no name.`);
}
