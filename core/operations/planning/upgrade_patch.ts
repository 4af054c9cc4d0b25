import type { Patch as Version1Patch } from "../../replay/regions/patch.ts";
import type { StoredPatch } from "../../replay/v2/patch/stored_patch.ts";
import type { Authoring } from "../authoring.ts";
import { PatchBuilder } from "../patch_builder.ts";
import { planPatch } from "./plan_patch.ts";

/** The version 2 form of a version 1 patch that cuts each of its faces into pieces. */
export function upgradePatch(
  tool: string,
  { seen, points, parts }: Version1Patch,
  author: Authoring,
): StoredPatch {
  const { kernel, mesh } = author;
  const builder = new PatchBuilder(mesh, tool);
  const vertices = kernel.vertices.names(author.vertexSlots(seen.vertices));
  const faces = kernel.faces.names(author.faceSlots(seen.faces.map(({ id }) => id)));
  const corners = [
    ...vertices,
    ...points.map((point) =>
      "t" in point
        ? builder.addPoint({ edge: [vertices[point.from], vertices[point.to]], t: point.t })
        : "middleOf" in point
        ? builder.pointInFace(faces[point.middleOf])
        : builder.addPoint(point)
    ),
  ];
  parts.forEach((pieces, face) =>
    builder.splitFace(
      faces[face],
      pieces.map(({ loops: [outline] }) => outline.map(({ point }) => corners[point])),
    )
  );
  return planPatch(builder.build(), author);
}
