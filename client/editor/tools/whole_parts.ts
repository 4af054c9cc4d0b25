/** The connected parts behind a selection, for the tools that act on solids. */
import type { FaceId, Mesh } from "../../../core/mod.ts";

/** An edit that reads or makes more faces than this runs in a worker, without a preview. */
export const MAX_LIGHT_FACES = 2000;

/** The faces and those joined to them, nearest first. It stops once there are more than {@linkcode MAX_LIGHT_FACES}. */
export function facesJoinedTo(mesh: Mesh, faces: readonly FaceId[]): FaceId[] {
  const reached = new Set(faces);
  for (const face of reached) {
    if (reached.size > MAX_LIGHT_FACES) break;
    for (const next of mesh.neighborsOfFace(face)) reached.add(next);
  }
  return [...reached];
}

export function areLargeParts(mesh: Mesh, faces: readonly FaceId[]): boolean {
  return facesJoinedTo(mesh, faces).length > MAX_LIGHT_FACES;
}

/** Whether a face's part is closed. Of a large part, it looks only at the faces nearby. */
export function seemsClosed(mesh: Mesh, face: FaceId): boolean {
  return mesh.isClosed() ||
    !facesJoinedTo(mesh, [face]).some((each) =>
      mesh.edgesOfFace(each).some((edge) => mesh.isBoundaryEdge(edge))
    );
}

/** The volume within a closed part; negative for a cavity. */
export function volumeOf(mesh: Mesh, part: readonly FaceId[]): number {
  const origin = mesh.centroid(part[0]);
  let volume = 0;
  for (const face of part) {
    const center = mesh.centroid(face);
    const height = mesh.normal(face).reduce(
      (sum, along, axis) => sum + along * (center[axis] - origin[axis]),
      0,
    );
    volume += mesh.area(face) * height / 3;
  }
  return volume;
}
