/** Faces that are like others. */
import type { FaceId } from "../mesh/ids.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { angleBetween } from "./fans.ts";
import { listedFace } from "./paths.ts";

/** One degree. */
const DEFAULT_ANGLE = Math.PI / 180;

/** The faces that hang together with a face and whose normals are within `angle` (one degree) of its own. */
export function coplanarFaces(mesh: Mesh, face: FaceId, angle: number = DEFAULT_ANGLE): FaceId[] {
  const normal = mesh.normal(face);
  const found = new Set([listedFace(mesh, face)]);
  for (const member of found) {
    for (const other of mesh.neighborsOfFace(member)) {
      if (!found.has(other) && angleBetween(normal, mesh.normal(other)) <= angle) found.add(other);
    }
  }
  return [...found];
}

/** What {@linkcode similarFaces} compares. */
export type FaceTrait = "area" | "perimeter" | "normal" | "corners" | "color" | "group";

/**
 * Every face of the mesh that is like one of `faces`. `tolerance` is a share for an area or a perimeter (0.01), an angle
 * for a normal (one degree), and a difference in each part for a colour (0).
 */
export function similarFaces(
  mesh: Mesh,
  faces: readonly FaceId[],
  trait: FaceTrait,
  tolerance?: number,
): FaceId[] {
  const matching = <Value>(
    read: (face: FaceId) => Value,
    alike: (a: Value, b: Value) => boolean,
  ): FaceId[] => {
    const wanted = faces.map(read);
    return mesh.faces().filter((face) => {
      const value = read(face);
      return wanted.some((other) => alike(value, other));
    });
  };
  switch (trait) {
    case "area":
    case "perimeter":
      return matching((face) => mesh[trait](face), (a, b) => Math.abs(a - b) <= (tolerance ?? 0.01) * b);
    case "normal":
      return matching(
        (face) => mesh.normal(face),
        (a, b) => angleBetween(a, b) <= (tolerance ?? DEFAULT_ANGLE),
      );
    case "corners":
      return matching((face) => mesh.edgesOfFace(face).length, Object.is);
    case "group":
      return matching((face) => mesh.faceGroup(face), Object.is);
    case "color":
      return matching(
        (face) => mesh.faceColor(face),
        (a, b) => a && b ? a.every((part, i) => Math.abs(part - b[i]) <= (tolerance ?? 0)) : a === b,
      );
    default:
      throw new RangeError(
        `Faces cannot be compared by ${
          JSON.stringify(trait)
        }. Use area, perimeter, normal, corners, color or group.`,
      );
  }
}
