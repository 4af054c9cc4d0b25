/** Moves vertices over the surface, so that a texture stays where it is. */
import { distance, type Vec2, type Vec3 } from "../../geometry/vector.ts";
import type { FaceId, VertexId } from "../../mesh/ids.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { type Draft, hasUvs, loopsOfFace, uvAt } from "./drawing_tool.ts";

/**
 * Moves vertices to their targets. With `correctUvs`, their faces are drawn again under their own ids, with the UVs of the
 * places that the corners slide to.
 */
export function slideVertices(draft: Draft, targets: ReadonlyMap<VertexId, Vec3>, correctUvs: boolean): void {
  const { mesh, patch } = draft;
  if ([...targets].every(([vertex, to]) => mesh.position(vertex).every((value, i) => value === to[i]))) {
    throw new Refusal("nothing-to-do", "nothing would move");
  }
  for (const [vertex, to] of targets) patch.moveVertex(vertex, to);
  if (!correctUvs) return;
  for (const face of draft.faces([...targets.keys()].flatMap((vertex) => mesh.facesOfVertex(vertex)))) {
    if (!hasUvs(mesh, face)) continue;
    const [outline, ...holes] = loopsOfFace(mesh, face).map((loop) =>
      loop.map((vertex) =>
        targets.has(vertex)
          ? { point: vertex, uv: uvAfter(draft, face, vertex, targets.get(vertex)!) }
          : vertex
      )
    );
    patch.reshapeFace(face, outline, holes);
  }
}

/** Corners that have one UV keep having one: that of the face among theirs over which the vertex slides. */
function uvAfter({ mesh }: Draft, face: FaceId, vertex: VertexId, to: Vec3): Vec2 {
  const uv = String(mesh.uv(face, vertex));
  const alike = mesh.facesOfVertex(vertex).filter((other) => String(mesh.uv(other, vertex)) === uv);
  const from = mesh.position(vertex);
  const approach = alike.map((other) =>
    distance(mesh.centroid(other), to) - distance(mesh.centroid(other), from)
  );
  return uvAt(mesh, alike[approach.indexOf(Math.min(...approach))], to) ?? mesh.uv(face, vertex)!;
}
