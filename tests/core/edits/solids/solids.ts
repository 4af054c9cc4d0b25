import assert from "node:assert/strict";
import { type FaceId, type Mesh, type MeshDocument, type Vec3, writeMesh } from "../../../../core/mod.ts";
import { findProgram } from "../../../programs.ts";
import { dot } from "../../shape_checker.ts";

export const admesh = findProgram("admesh");

export function box(doc: MeshDocument, center: Vec3, size: number | Vec3): FaceId[] {
  return doc.edit({ op: "addPrimitive", shape: "cube", center, size }).faces;
}

export function faceToward({ mesh }: MeshDocument, faces: FaceId[], normal: Vec3): FaceId {
  return faces.find((face) => dot(mesh.normal(face), normal) > 0.99)!;
}

export function circle([x, y, z]: Vec3, radius: number, sides: number): Vec3[] {
  return Array.from({ length: sides }, (_, i) => {
    const angle = 2 * Math.PI * i / sides;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle), z];
  });
}

export const polygonArea = (radius: number, sides: number) =>
  sides / 2 * radius ** 2 * Math.sin(2 * Math.PI / sides);

/** Each face's corners and UVs, whatever its id. */
export function shapeOf(mesh: Mesh): string[] {
  return mesh.faces().map((face) =>
    mesh.edgesOfFace(face).map(([corner]) => `${mesh.position(corner)} ${mesh.uv(face, corner)}`).sort().join(
      ";",
    )
  ).sort();
}

export async function assertWatertight(mesh: Mesh): Promise<void> {
  await assertWatertightStl(await writeMesh(mesh, { format: "stl" }));
}

export async function assertWatertightStl(stl: Uint8Array): Promise<void> {
  const path = await Deno.makeTempFile({ suffix: ".stl" });
  try {
    await Deno.writeFile(path, stl);
    const report = new TextDecoder().decode(
      (await new Deno.Command(admesh!, { args: [path] }).output()).stdout,
    );
    for (
      const line of [
        "Total disconnected facets",
        "Degenerate facets",
        "Edges fixed",
        "Facets reversed",
        "Backwards edges",
      ]
    ) {
      assert.match(report, new RegExp(`${line} +: +0\\s`));
    }
    assert.match(report, /Number of parts +: +1\s/);
  } finally {
    await Deno.remove(path);
  }
}
