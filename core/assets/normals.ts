/**
 * The normals to draw or export.
 *
 * 1. A face with custom normals also holds where its corners were when those were set. If it has since only been moved,
 *    turned, mirrored, reversed or scaled evenly, its normals go with it. Otherwise they give way.
 * 2. Any other corner gets the angle-weighted mean of the faces that it is smooth with. Two faces are smooth across an
 *    edge that is not sharp if they meet at no more than the smoothing angle of each.
 */
import { add, cross, dot, length, normalize, scale, subtract, type Vec3 } from "../geometry/vector.ts";
import type { Domain } from "../mesh/channels.ts";
import type { PolygonChannel, Polygons } from "../mesh/polygons.ts";
import { carryNormals, type CustomFace, normalOf } from "./custom_normals.ts";
import { CHANNELS } from "./model.ts";

/** The smoothing angle of a face whose curved custom normals have given way. */
const FALLBACK_ANGLE = 60;

/** The channel of polygons with a name and a domain, if it holds that many numbers, or texts. */
export function findChannel(
  polygons: Polygons,
  name: string,
  domain: Domain,
  type: number | "text",
): PolygonChannel | undefined {
  return polygons.channels?.find((channel) =>
    channel.name === name && channel.domain === domain && (channel.texts ? "text" : channel.width) === type
  );
}

function vectorAt(values: Float64Array, index: number): Vec3 {
  return [values[index * 3], values[index * 3 + 1], values[index * 3 + 2]];
}

/**
 * A unit normal for each corner of polygons, three numbers each; zero on a face without area. `smoothAngle` is for the
 * faces that have neither an angle nor custom normals, which are flat by default.
 */
export function cornerNormals(
  polygons: Polygons,
  { smoothAngle = 0 }: { smoothAngle?: number } = {},
): Float64Array {
  const { positions, corners, loopStarts, faceStarts } = polygons;
  const custom = findChannel(polygons, CHANNELS.normal, "corner", 3)?.values;
  const rest = findChannel(polygons, CHANNELS.restPosition, "corner", 3)?.values;
  const ownAngles = findChannel(polygons, CHANNELS.smoothAngle, "face", 1)?.values;
  const result = new Float64Array(corners.length * 3);
  const faces: Shaded[] = [];
  const customFaces: (CustomFace & { face: number })[] = [];
  for (let face = 0; face + 1 < faceStarts.length; face++) {
    const first = loopStarts[faceStarts[face]];
    const outlineSize = loopStarts[faceStarts[face] + 1] - first;
    const indices = Array.from({ length: loopStarts[faceStarts[face + 1]] - first }, (_, i) => first + i);
    const points = indices.map((corner) => vectorAt(positions, corners[corner]));
    const stored = custom && indices.map((corner) => normalize(vectorAt(custom, corner)));
    const usable = stored?.every((normal) => length(normal) > 0.5) ? stored : undefined;
    const before = usable && rest && indices.map((corner) => vectorAt(rest, corner));
    const normal = normalOf(points.slice(0, outlineSize));
    for (const corner of indices) result.set(normal, corner * 3);
    if (usable) {
      const vertices = indices.map((corner) => corners[corner]);
      const known = before?.every(([x]) => !Number.isNaN(x)) ? before : points;
      customFaces.push({ face, vertices, normals: usable, rest: known, now: points, outlineSize });
    }
    const wasCurved = usable?.some((other) => dot(other, usable[0]) < 1 - 1e-6);
    const fallback = usable ? (wasCurved ? FALLBACK_ANGLE : 0) : smoothAngle;
    const angle = ownAngles && !Number.isNaN(ownAngles[face]) ? ownAngles[face] : fallback;
    faces.push({ normal, angle, isCustom: false });
  }
  carryNormals(customFaces).forEach((normals, i) => {
    const { face } = customFaces[i];
    faces[face].isCustom = normals !== undefined;
    if (normals) result.set(normals.flat(), loopStarts[faceStarts[face]] * 3);
  });
  if (faces.some(({ angle, isCustom }) => angle > 0 && !isCustom)) smooth(polygons, faces, result);
  return result;
}

interface Shaded {
  normal: Vec3;
  angle: number;
  isCustom: boolean;
}

/** Groups the corners of each vertex across smooth edges, and gives each group its mean normal. */
function smooth(polygons: Polygons, faces: readonly Shaded[], result: Float64Array): void {
  const { positions, corners, loopStarts, faceStarts } = polygons;
  const sharp = findChannel(polygons, CHANNELS.sharp, "edge", 1)?.values;
  const next = new Uint32Array(corners.length);
  const faceOf = new Uint32Array(corners.length);
  faces.forEach((_, face) => {
    for (let loop = faceStarts[face]; loop < faceStarts[face + 1]; loop++) {
      for (let corner = loopStarts[loop]; corner < loopStarts[loop + 1]; corner++) {
        next[corner] = corner + 1 < loopStarts[loop + 1] ? corner + 1 : loopStarts[loop];
        faceOf[corner] = face;
      }
    }
  });
  const groups = corners.map((_, corner) => corner);
  const groupOf = (corner: number): number => {
    while (groups[corner] !== corner) corner = groups[corner] = groups[groups[corner]];
    return corner;
  };
  const unpaired = new Map<number, number>();
  const vertexCount = positions.length / 3;
  corners.forEach((from, corner) => {
    const to = corners[next[corner]];
    const twin = unpaired.get(to * vertexCount + from);
    if (twin === undefined) return void unpaired.set(from * vertexCount + to, corner);
    unpaired.delete(to * vertexCount + from);
    const [left, right] = [faces[faceOf[corner]], faces[faceOf[twin]]];
    const limit = Math.min(left.angle, right.angle, 180);
    if (limit <= 0 || (sharp && (sharp[corner] > 0 || sharp[twin] > 0))) return;
    if (dot(left.normal, right.normal) < Math.cos(limit * Math.PI / 180) - 1e-9) return;
    groups[groupOf(corner)] = groupOf(next[twin]);
    groups[groupOf(twin)] = groupOf(next[corner]);
  });
  const sums = new Float64Array(result.length);
  next.forEach((corner, before) => {
    const [a, b, c] = [before, corner, next[corner]].map((one) => vectorAt(positions, corners[one]));
    const { normal } = faces[faceOf[corner]];
    const turn = Math.atan2(
      dot(cross(subtract(c, b), subtract(a, b)), normal),
      dot(subtract(c, b), subtract(a, b)),
    );
    const group = groupOf(corner);
    sums.set(add(vectorAt(sums, group), scale(normal, turn < 0 ? turn + 2 * Math.PI : turn)), group * 3);
  });
  faceOf.forEach((face, corner) => {
    const mean = normalize(vectorAt(sums, groupOf(corner)));
    if (!faces[face].isCustom && length(mean) > 0) result.set(mean, corner * 3);
  });
}

/** If polygons have any shading, their `normal` channel then holds the normals to draw, and there are no rest positions. */
export function withDrawnNormals<T extends Polygons>(polygons: T): T {
  if (
    !findChannel(polygons, CHANNELS.normal, "corner", 3) &&
    !findChannel(polygons, CHANNELS.smoothAngle, "face", 1)
  ) {
    return polygons;
  }
  const others = polygons.channels!.filter(({ name, domain }) =>
    domain !== "corner" || (name !== CHANNELS.normal && name !== CHANNELS.restPosition)
  );
  const values = cornerNormals(polygons);
  return {
    ...polygons,
    channels: [...others, {
      name: CHANNELS.normal,
      domain: "corner",
      interpolation: "normalized",
      width: 3,
      values,
    }],
  };
}

/** The polygons with the present positions as the rest positions of their custom normals, unless they have some. */
export function withRestPositions(polygons: Polygons): Polygons {
  const normals = findChannel(polygons, CHANNELS.normal, "corner", 3);
  if (!normals || findChannel(polygons, CHANNELS.restPosition, "corner", 3)) return polygons;
  const { positions, corners, channels = [] } = polygons;
  const values = normals.values.map((part, i) =>
    Number.isNaN(part) ? NaN : positions[corners[Math.floor(i / 3)] * 3 + i % 3]
  );
  return {
    ...polygons,
    channels: [...channels, { ...normals, name: CHANNELS.restPosition, interpolation: "linear", values }],
  };
}
