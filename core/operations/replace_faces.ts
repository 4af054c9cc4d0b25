import { z } from "zod";
import type { Vec2, Vec3 } from "../geometry/vector.ts";
import { styleOfPolygon } from "../mesh/build.ts";
import type { FaceId } from "../mesh/ids.ts";
import type { PolygonLists, Polygons } from "../mesh/polygons.ts";
import { cornerLoops } from "../mesh/traversal.ts";
import { samplerOf } from "../replay/regions/linear_fit.ts";
import type { FreePoint, Patch, PatchCorner } from "../replay/regions/patch.ts";
import { replaceFacesOperation } from "../replay/v1/replace_faces.ts";
import { patch } from "../replay/v2/patch/apply.ts";
import type { Authoring } from "./authoring.ts";
import * as inputs from "./inputs.ts";
import { PatchBuilder } from "./patch_builder.ts";
import { captureFrame, captureRegion } from "./planning/capture.ts";
import { fitPolygons } from "./planning/fit_polygons.ts";
import { polygonsSchema, readPolygons, valueAt } from "./planning/given_polygons.ts";
import { planPatch } from "./planning/plan_patch.ts";
import { type Plan, planOf, type Tool } from "./tool.ts";

/** Puts new polygons in the place of faces, whose anchors pass to them. The result lists them in the order given. */
export interface ReplaceFaces {
  /** Names the operation. */
  op: "replaceFaces";
  /** The old faces. */
  faces: readonly FaceId[];
  /** The new ones. A position equal to that of an old corner is that vertex. Attributes that they lack are inherited. */
  polygons: Polygons | PolygonLists;
}

export const replaceFacesTool: Tool<ReplaceFaces> = {
  name: replaceFacesOperation.name,
  verb: replaceFacesOperation.verb,
  schema: z.strictObject({ op: z.literal("replaceFaces"), faces: inputs.names, polygons: polygonsSchema }),

  plan(input, author): Plan {
    const { kernel, mesh } = author;
    const old = author.faces(input.faces);
    const { polygons, faces } = readPolygons(input.polygons);
    const builder = new PatchBuilder(mesh, "replaceFaces");
    fitPolygons(builder, mesh, kernel.faces.names(old), polygons, faces);
    const stored = planPatch(builder.build(), author);
    const fitsVersion1 = !stored.points.some(({ place }) => "t" in place) &&
      old.every((face) => kernel.style(face) === kernel.style(old[0]));
    return author.version === 1 && fitsVersion1
      ? planOf(replaceFacesOperation, asVersion1(input, author))
      : planOf(patch, stored);
  },
};

/** Version 1 knows no points on edges here, and takes all attributes from the first face. */
function asVersion1(input: ReplaceFaces, author: Authoring): Patch {
  const { kernel } = author;
  const old = author.faces(input.faces);
  const seen = captureRegion(author, old);
  const { polygons, faces } = readPolygons(input.polygons);
  const sample = samplerOf(kernel, old[0]);
  const oldCorners = new Map<string, PatchCorner>();
  const entries = seen.faces.flatMap(({ loops }) => loops.flat());
  old.flatMap((face) => cornerLoops(kernel, face).flat()).forEach(({ vertex, uv }, i) => {
    oldCorners.set(String(kernel.position(vertex)), { point: entries[i], uv });
  });

  const points: FreePoint[] = [];
  const added = new Map<number, PatchCorner>();
  const cornerAt = (vertex: number): PatchCorner => {
    const position = valueAt<Vec3>(polygons.positions, vertex, 3)!;
    const known = oldCorners.get(String(position)) ?? added.get(vertex);
    if (known) return known;
    const { uv, color } = sample(position);
    const corner = { point: seen.vertices.length + points.length, uv };
    points.push({ position, color: valueAt<Vec3>(polygons.vertexColors, vertex, 3) ?? color });
    added.set(vertex, corner);
    return corner;
  };
  const part = faces.map((loops, face) => ({
    loops: loops.map((loop) =>
      loop.map((corner) => {
        const { point, uv } = cornerAt(polygons.corners[corner]);
        return { point, uv: valueAt<Vec2>(polygons.uvs, corner, 2) ?? uv };
      })
    ),
    style: polygons.faceColors || polygons.groups ? styleOfPolygon(polygons, face) : undefined,
  }));
  return { seen, reference: captureFrame(kernel, seen), points, parts: [part] };
}
