import assert from "node:assert/strict";
import { type AddPrimitive, type Mesh, MeshDocument, type Vec3 } from "../../../../core/mod.ts";
import { assertNear, euler } from "../../assertions.ts";

export function primitive(shape: AddPrimitive["shape"], options: Partial<AddPrimitive> = {}) {
  const doc = new MeshDocument(), { vertices, faces } = doc.edit({ op: "addPrimitive", shape, ...options });
  return { doc, mesh: doc.mesh, v: vertices, f: faces };
}

export function square(x: number, y: number, size: number, z = 0): Vec3[] {
  return [[x, y, z], [x + size, y, z], [x + size, y + size, z], [x, y + size, z]];
}

/** One closed surface that faces outward. */
export function assertSolid(mesh: Mesh, volume: number, genus = 0): void {
  assert.deepEqual([mesh.check(), mesh.isClosed(), euler(mesh)], [[], true, 2 - 2 * genus]);
  assertNear(mesh.volume(), volume, 1e-9 * volume);
}

/** Every corner of the faces has its x and y as its UV, as `decorated` lays them out. */
export function assertMapped(mesh: Mesh, faces = mesh.faces()): void {
  for (const face of faces) {
    for (const [vertex] of mesh.edgesOfFace(face)) {
      assertNear(mesh.uv(face, vertex)!, mesh.position(vertex).slice(0, 2), 1e-6);
    }
  }
}
