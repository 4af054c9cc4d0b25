/** Mirrors a solid across faces of its own. Those faces go, and the two halves share their rims. */
import type { Plane } from "../../geometry/plane.ts";
import { add, dot, scale, subtract } from "../../geometry/vector.ts";
import type { FaceId, VertexId } from "../../mesh/ids.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { unitDirection } from "../../replay/regions/offsets.ts";
import type { Authoring } from "../authoring.ts";
import type { Patch, PatchCorner, PatchVertex } from "../patch.ts";
import { PatchBuilder } from "../patch_builder.ts";

/** A vertex lies in the mirror if it is this near, as a share of the furthest one's distance. */
const IN_PLANE = 1e-6;

/** `undefined` if none of the faces lies in the mirror. */
export function joinedMirror(given: readonly FaceId[], plane: Plane, author: Authoring): Patch | undefined {
  const { mesh } = author;
  const faces = author.kernel.faces.names(author.faces(given));
  const normal = unitDirection(plane.normal);
  const loopsOf = (face: FaceId): VertexId[][] => [mesh.verticesOfFace(face), ...mesh.holesOfFace(face)];
  const heightOf = (vertex: VertexId): number => dot(subtract(mesh.position(vertex), plane.point), normal);
  const heights = faces.flatMap((face) => loopsOf(face).flat()).map(heightOf);
  const slack = IN_PLANE * heights.reduce((most, height) => Math.max(most, Math.abs(height)), 0);
  const isInMirror = (vertex: VertexId): boolean => Math.abs(heightOf(vertex)) <= slack;
  const inner = new Set(faces.filter((face) => loopsOf(face).flat().every(isInMirror)));
  if (inner.size === 0) return undefined;
  if (inner.size === faces.length) throw new Refusal("degenerate", "all the faces lie in the mirror");
  if (heights.some((height) => height > slack) && heights.some((height) => height < -slack)) {
    throw new Refusal(
      "outside",
      "the faces reach through the mirror; mirror without join, then unite the halves",
    );
  }

  const patch = new PatchBuilder(mesh, "mirror");
  const images = new Map<VertexId, PatchVertex>([...inner].flatMap(loopsOf).flat().map((id) => [id, id]));
  const imageOf = (vertex: VertexId): PatchVertex => {
    if (!images.has(vertex)) {
      const isShared = isInMirror(vertex) && mesh.isBoundaryVertex(vertex);
      const position = add(mesh.position(vertex), scale(normal, -2 * heightOf(vertex)));
      images.set(vertex, isShared ? vertex : patch.pointNear(vertex, position));
    }
    return images.get(vertex)!;
  };
  for (const face of faces) {
    if (inner.has(face)) {
      patch.removeFace(face);
      continue;
    }
    const [outline, ...holes] = loopsOf(face).map((loop) =>
      loop.toReversed().map((vertex): PatchCorner => {
        const uv = mesh.uv(face, vertex);
        return uv ? { point: imageOf(vertex), uv } : imageOf(vertex);
      })
    );
    patch.addFace({ outline, holes, source: face, relation: "new" });
  }
  return patch.build();
}
