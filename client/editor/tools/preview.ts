/**
 * Shows a tool's result before it is applied, at a cost that follows the selection:
 *
 * 1. Copy the selected faces (or the faces around the selected vertices or edges) into a scratch document.
 * 2. Translate the selection to the copy's ids: faces by their order, vertices by their position.
 * 3. Make the tool's edit there, and return the scratch mesh.
 */
import { type FaceId, type Mesh, MeshDocument } from "../../../core/mod.ts";
import { NOTHING, sizeOf, touching, verticesOf } from "../elements.ts";
import type { Fields, ValuesOf } from "../ui/fields.tsx";
import { planOf } from "./plan.ts";
import { Target } from "./target.ts";
import type { ToolSpec } from "./spec.ts";

const MAX_PREVIEW_ELEMENTS = 2000;

/** Returns `undefined` if the tool has no preview, the selection is too large, or the edit fails. */
export function previewOf(spec: ToolSpec, target: Target, values: ValuesOf<Fields>): Mesh | undefined {
  const { mesh, mode, clicked } = target;
  const selection = spec.section === "add" ? NOTHING : target.selection;
  if (!spec.preview || sizeOf(selection) > MAX_PREVIEW_ELEMENTS) return;
  const isAlone = mode === "face" && spec.preview !== "around";
  let around: FaceId[];
  if (typeof spec.preview === "function") {
    // The function may count on what `edit` has checked.
    if (typeof planOf(spec, target, values) === "string" || spec.isHeavy?.(target, values)) return;
    around = spec.preview(target, values);
    if (around.length > MAX_PREVIEW_ELEMENTS) return;
  } else around = isAlone ? [] : touching(mesh, "face", verticesOf(mesh, selection)).faces;
  const faces = [...new Set([...selection.faces, ...around])];
  const scratch = new MeshDocument(undefined, { undoLimit: 0 });
  const copies = faces.length > 0 ? scratch.import(mesh.toPolygons(faces)) : { vertices: [], faces: [] };
  const atPlace = new Map(copies.vertices.map((vertex) => [scratch.mesh.position(vertex).join(), vertex]));
  const copyOf = (vertex: string): string => atPlace.get(mesh.position(vertex).join())!;
  const copied = {
    vertices: selection.vertices.map(copyOf),
    edges: selection.edges.map(([a, b]) => [copyOf(a), copyOf(b)] as const),
    faces: copies.faces.slice(0, selection.faces.length),
  };
  const copiedClick = clicked && { ...clicked, face: copies.faces[faces.indexOf(clicked.face)] };
  try {
    const plan = planOf(spec, new Target(scratch.mesh, mode, copied, copiedClick), values);
    if (typeof plan === "string") return;
    scratch.edit(plan);
    return scratch.mesh;
  } catch {
    // An edit may fail on the copy and still be legal on the whole mesh. The form reports the real failures.
    return undefined;
  }
}
