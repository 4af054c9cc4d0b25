/** Finds the faces that some half-edges in a plane enclose. */
import { signedArea } from "../../geometry/outline.ts";
import { windingNumber } from "../../geometry/outline_queries.ts";
import { type PlaneFrame, toPlane } from "../../geometry/plane.ts";
import { triangulateLoops } from "../../geometry/triangulate.ts";
import type { Vec2, Vec3 } from "../../geometry/vector.ts";
import { groupBy } from "../../mesh/group_by.ts";
import { Refusal } from "../../mesh/refusal.ts";

/**
 * The regions on the left of the half-edges, each as its outline and then its holes. As many half-edges must leave each
 * node as arrive. A region that touches itself cannot be one face, and comes as triangles.
 */
export function regionsOf<Node extends { position: Vec3 }>(
  frame: PlaneFrame,
  halfEdges: readonly (readonly [Node, Node])[],
): Node[][][] {
  const place = ({ position }: Node): Vec2 => toPlane(frame, position);
  const heading = (from: Node, to: Node): number =>
    Math.atan2(place(to)[1] - place(from)[1], place(to)[0] - place(from)[0]);
  const leaving = groupBy(halfEdges, ([from]) => from);
  const unused = new Set(halfEdges);
  const loops: { nodes: Node[]; area: number }[] = [];
  for (let edge of unused) {
    const nodes: Node[] = [];
    while (unused.delete(edge)) {
      const [from, at] = edge;
      nodes.push(from);
      // The sharpest left turn is the first half-edge clockwise from the way back.
      const turn = ([, to]: readonly Node[]): number =>
        to === from ? Infinity : (heading(at, from) - heading(at, to) + 2 * Math.PI) % (2 * Math.PI);
      edge = leaving.get(at)!.reduce((best, other) => turn(other) < turn(best) ? other : best);
    }
    loops.push({ nodes, area: signedArea(nodes.map(place)) });
  }
  const regions = loops.filter(({ area }) => area > 0).sort((a, b) => a.area - b.area).map((
    { nodes },
  ) => [nodes]);
  for (const { nodes } of loops.filter(({ area }) => !(area > 0))) {
    const around = regions.find(([outline]) =>
      !outline.includes(nodes[0]) && windingNumber(outline.map(place), place(nodes[0])) !== 0
    );
    if (!around) throw new Refusal("degenerate", "the cut meets faces that cross each other or have no area");
    around.push(nodes);
  }
  return regions.flatMap((region) => {
    const nodes = region.flat();
    if (new Set(nodes).size === nodes.length) return [region];
    const corners = triangulateLoops(region.map((loop) => loop.map(({ position }) => position))).map((i) =>
      nodes[i]
    );
    return Array.from({ length: corners.length / 3 }, (_, i) => corners.slice(3 * i, 3 * i + 3))
      .filter((triangle) => new Set(triangle).size === 3).map((triangle) => [triangle]);
  });
}
