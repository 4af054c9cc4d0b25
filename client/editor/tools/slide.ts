import { Vector3 } from "three";
import type { Mesh, VertexId } from "../../../core/mod.ts";
import type { Field, NumberField } from "../ui/fields.tsx";
import { dot, glyph } from "../ui/icon.tsx";
import { type Target, Unsuitable } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

/** A share of the way to the next loop or vertex. All of the way would leave faces without area. */
export const SLIDE: Field & NumberField = {
  label: "Slide",
  initial: 0,
  min: -0.999,
  max: 0.999,
  quantity: "number",
};

/** The vector from one vertex to another. */
export function railOf(mesh: Mesh, from: VertexId, to: VertexId): Vector3 {
  return new Vector3(...mesh.position(to)).sub(new Vector3(...mesh.position(from)));
}

export const edgeSlide: Tool = tool({
  label: "Slide edges",
  about: "Slides edges towards the next loop, keeping the shape. Also G, then G again.",
  icon: glyph("M3.5 5h17v14h-17z", "M9 5v14M12 12h5M15 9.5l2.5 2.5-2.5 2.5"),
  keys: [],
  section: "cut",
  fields: () => ({ slide: SLIDE, correctUvs: { label: "Keep the texture in place", initial: true } }),
  defaultsMayFail: true,
  preview: "around",
  modal: {
    field: "slide",
    rails(target) {
      const { mesh } = target;
      const [[from, to]] = target.edges();
      const left = mesh.previous([from, to]);
      return [left ? railOf(mesh, from, left[0]) : railOf(mesh, mesh.previous([to, from])![0], to)];
    },
  },
  edit: (target, { slide, correctUvs }) => ({ op: "edgeSlide", edges: target.edges(), t: slide, correctUvs }),
});

/** The selected vertex's neighbours, in an order that a preview's copy shares. */
function neighborsOf(target: Target): VertexId[] {
  const { mesh } = target;
  const neighbors = mesh.neighborsOfVertex(target.vertices(1)[0]);
  if (neighbors.length === 0) throw new Unsuitable("The vertex has no edge to slide along.");
  return neighbors.toSorted((a, b) => railOf(mesh, b, a).toArray().find((part) => part !== 0) ?? 0);
}

export const vertexSlide: Tool = tool({
  label: "Slide vertex",
  about: "Slides a vertex along the edge that you move the pointer towards.",
  icon: glyph("M3 18L21 6", `${dot(9, 14)}M12 17l6-4`),
  keys: ["Shift+V"],
  section: "cut",
  fields: (target) => ({
    slide: SLIDE,
    edge: { label: "Along edge", initial: 1, whole: true, min: 1, max: neighborsOf(target).length },
  }),
  defaultsMayFail: true,
  preview: "around",
  modal: {
    field: "slide",
    rails: (target) => neighborsOf(target).map((to) => railOf(target.mesh, target.vertices(1)[0], to)),
    railNumber: "edge",
  },
  edit: (target, { slide, edge }) => (
    { op: "vertexSlide", vertex: target.vertices(1)[0], toward: neighborsOf(target)[edge - 1], t: slide }
  ),
});
