/** What a move, rotation or scaling turns about, runs along, snaps to and takes with it. */
import { type Signal, signal } from "@preact/signals";
import { Matrix4, Vector3 } from "three";
import type { Edge, Mesh, select, Vec3 } from "../../../core/mod.ts";
import { boundsOf, centerOf, type Elements, linked, touching, verticesOf } from "../elements.ts";
import { unitAxis } from "./transform_math.ts";

export const PIVOTS = {
  box: "middle of the selection",
  mean: "mean of its vertices",
  base: "middle of its base",
  parts: "each part's own middle",
  clicked: "last clicked point",
  origin: "origin",
};
export const AXES = { global: "global", local: "local", normal: "normal" };
export const SNAPS = { grid: "grid", vertex: "vertices", middle: "edge middles", face: "faces" };
export const FALLOFFS: Record<select.Falloff, string> = {
  smooth: "smooth",
  sphere: "sphere",
  root: "root",
  sharp: "sharp",
  linear: "linear",
  constant: "constant",
};

export class TransformSettings {
  readonly pivot: Signal<keyof typeof PIVOTS> = signal("box");
  readonly axes: Signal<keyof typeof AXES> = signal("global");
  readonly snapTo: Signal<keyof typeof SNAPS> = signal("grid");
  readonly proportional: Signal<boolean> = signal(false);
  readonly connected: Signal<boolean> = signal(false);
  readonly falloff: Signal<select.Falloff> = signal("smooth");
  /** How far proportional editing reaches. Its first use sets it from the view. */
  readonly radius: Signal<number | undefined> = signal();
}

/** The pivot of a selection that is not empty. For `"parts"` it is the point that the pointer is measured from. */
export function pivotOf(mesh: Mesh, elements: Elements, pivot: keyof typeof PIVOTS, clicked?: Vec3): Vector3 {
  if (pivot === "origin") return new Vector3();
  if (pivot === "clicked" && clicked) return new Vector3(...clicked);
  if (pivot === "mean") {
    const vertices = [...verticesOf(mesh, elements)];
    return vertices.reduce((sum, vertex) => sum.add(new Vector3(...mesh.position(vertex))), new Vector3())
      .divideScalar(vertices.length);
  }
  const center = new Vector3(...centerOf(mesh, elements)!);
  return pivot === "base" ? center.setZ(boundsOf(mesh, elements)!.min[2]) : center;
}

function greatest<Item>(items: readonly Item[], size: (item: Item) => number): Item {
  const sizes = items.map(size);
  return items[sizes.indexOf(sizes.reduce((a, b) => Math.max(a, b)))];
}

/** Three axes, with Z along `normal` and X along the longest of the edges as seen from there. */
function axesAlong(mesh: Mesh, normal: Vector3, edges: readonly Edge[]): Vector3[] | undefined {
  const directions = edges.map(([from, to]) =>
    new Vector3(...mesh.position(to)).sub(new Vector3(...mesh.position(from))).projectOnPlane(normal)
  );
  const x = greatest(directions, (direction) => direction.length())?.normalize();
  return normal.length() > 0.5 && x?.length() > 0.5 ? [x, normal.clone().cross(x), normal] : undefined;
}

/**
 * The rotation from the chosen axes to the global ones, or `undefined` where they are the global ones.
 *
 * - Normal: Z is the mean normal of the selection, and X runs along its longest edge.
 * - Local: a part stores no rotation, so its axes are read from its largest face and that face's longest edge. Each is
 *   named after the global axis nearest to it, so that an upright box has the global axes.
 */
export function basisOf(mesh: Mesh, elements: Elements, axes: keyof typeof AXES): Matrix4 | undefined {
  if (axes === "global") return;
  const near = elements.faces.length > 0 ? elements : touching(mesh, "face", verticesOf(mesh, elements));
  const { faces } = axes === "local" ? linked(mesh, "face", elements) : near;
  if (faces.length === 0) return;
  const largest = greatest(faces, (face) => mesh.area(face));
  const sum = new Vector3();
  if (axes === "normal") { for (const face of faces) sum.add(new Vector3(...mesh.normal(face))); }
  const normal = sum.length() > 1e-6 ? sum.normalize() : new Vector3(...mesh.normal(largest));
  const found = axes === "normal" && elements.edges.length > 0 && axesAlong(mesh, normal, elements.edges) ||
    axesAlong(mesh, normal, mesh.edgesOfFace(largest));
  if (!found) return;
  if (axes === "normal") return new Matrix4().makeBasis(found[0], found[1], found[2]);
  const nearest = (axis: number, among: Vector3[]): Vector3 =>
    greatest(among.flatMap((each) => [each, each.clone().negate()]), (each) => each.dot(unitAxis(axis)));
  const z = nearest(2, found);
  const x = nearest(0, found.filter((each) => Math.abs(each.dot(z)) < 0.5));
  return new Matrix4().makeBasis(x, z.clone().cross(x), z);
}
