import { nearestOnSegment } from "../geometry/triangle_tree.ts";
import { mix, type ReadonlyVec3, type Vec2 } from "../geometry/vector.ts";
import { NONE } from "../mesh/element_table.ts";
import type { Edge } from "../mesh/ids.ts";
import { whyNotCollapse } from "../mesh/operators/collapse_edge.ts";
import { halfEdgeLoops, outgoing } from "../mesh/traversal.ts";
import type { Authoring } from "./authoring.ts";
import type { Patch, PatchCorner } from "./patch.ts";
import { PatchBuilder } from "./patch_builder.ts";

/** A collapse whose survivor goes to any position. UVs are those of the nearest point on the edge. */
export function collapseTo(edge: Edge, position: ReadonlyVec3, author: Authoring): Patch {
  const { kernel } = author;
  const [a, b] = author.edge(edge);
  const halfEdge = kernel.findEdge(a, b);
  const refusal = whyNotCollapse(kernel, halfEdge);
  if (refusal) throw refusal;
  const patch = new PatchBuilder(author.mesh, "collapseEdge");
  patch.mergeVertex(edge[1], edge[0]);
  patch.moveVertex(edge[0], position);

  // A corner follows the face on the edge whose UV it shares, so corners across a seam keep theirs.
  const uvs = new Map<number, Vec2>();
  for (const side of [halfEdge, kernel.twin(halfEdge)].filter((side) => side !== NONE)) {
    const ends = [side, kernel.next(side)];
    const [from, to] = ends.map((corner) => kernel.corner(corner));
    if (!from.uv || !to.uv) continue;
    const t = nearestOnSegment(kernel.position(from.vertex), kernel.position(to.vertex), position);
    const uv: Vec2 = [mix(from.uv[0], to.uv[0], t), mix(from.uv[1], to.uv[1], t)];
    for (const end of ends) {
      for (const out of outgoing(kernel, kernel.origin(end))) {
        if (kernel.uvs.equals(out, end)) uvs.set(out, uv);
      }
    }
  }
  for (const face of kernel.faces.ordered([...uvs.keys()].map((corner) => kernel.face(corner)))) {
    const [outline, ...holes] = halfEdgeLoops(kernel, face).map((loop) =>
      loop.map((corner): PatchCorner => {
        const point = kernel.vertices.name(kernel.origin(corner));
        return uvs.has(corner) ? { point, uv: uvs.get(corner)! } : point;
      })
    );
    patch.reshapeFace(kernel.faces.name(face), outline, holes);
  }
  return patch.build();
}
