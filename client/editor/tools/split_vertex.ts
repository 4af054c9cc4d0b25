import { Vector3 } from "three";
import { dot, glyph } from "../ui/icon.tsx";
import { Unsuitable } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

export const splitVertex: Tool = tool({
  label: "Split vertex",
  about: "Opens two edges that meet into two new triangles: the reverse of a collapse.",
  icon: glyph("M12 3l-5 9 5 9 5-9zM2 12h5M17 12h5", `M7 12h10${dot(7, 12)}${dot(17, 12)}`),
  keys: ["V"],
  section: "topology",
  selects: "vertex",
  edit({ mesh, selection: { edges } }) {
    const vertex = edges.length === 2 ? edges[0].find((end) => edges[1].includes(end)) : undefined;
    if (!vertex) throw new Unsuitable("Select two edges that meet at a vertex.");
    const [left, right] = edges.map(([a, b]) => a === vertex ? b : a);
    // The new vertex goes a little way into the faces that it takes along, so that it can be told apart.
    const middle = new Vector3();
    const from = new Vector3(...mesh.position(vertex));
    let count = 0;
    for (let spoke: string | undefined = left; spoke && spoke !== right; count++) {
      const face = mesh.faceOfHalfEdge([vertex, spoke]);
      middle.add(face ? new Vector3(...mesh.centroid(face)) : from);
      spoke = mesh.previous([vertex, spoke])?.[0];
    }
    const to = from.lerp(middle.divideScalar(count), 0.5).toArray();
    return { op: "splitVertex", vertex, between: [left, right], to };
  },
});
