import assert from "node:assert/strict";
import * as Y from "yjs";
import { type Edit, EditError, type Mesh, type MeshDocument } from "../../core/mod.ts";

export function assertNear(
  actual: number | readonly number[],
  expected: number | readonly number[],
  slack = 1e-12,
): void {
  const [left, right] = [actual, expected].map((value) => typeof value === "number" ? [value] : value);
  assert.ok(
    left.length === right.length && left.every((value, i) => Math.abs(value - right[i]) <= slack),
    `${JSON.stringify(actual)} is not ${JSON.stringify(expected)}`,
  );
}

export function euler(mesh: Mesh): number {
  const holes = mesh.faces().reduce((sum, face) => sum + mesh.holesOfFace(face).length, 0);
  return mesh.vertexCount - mesh.edgeCount + mesh.faceCount - holes;
}

export function counts(mesh: Mesh): number[] {
  return [mesh.vertexCount, mesh.edgeCount, mesh.faceCount];
}

/** The action throws an `EditError` with this code, and leaves the mesh and the Yjs document as they were. */
export function assertThrowsCleanly(
  doc: MeshDocument,
  action: () => unknown,
  code: string,
  message = /./,
): void {
  const hash = doc.mesh.hash(), stored = Y.encodeStateAsUpdate(doc.ydoc);
  assert.throws(action, (error) => {
    assert.ok(error instanceof EditError, String(error));
    assert.equal(error.code, code, error.message);
    assert.match(error.message, message);
    return true;
  });
  assert.equal(doc.mesh.hash(), hash);
  assert.deepEqual(doc.mesh.check(), []);
  assert.deepEqual(Y.encodeStateAsUpdate(doc.ydoc), stored);
}

/** The same for an edit, which `whyNot` must foresee. */
export function assertRefused(doc: MeshDocument, edit: unknown, code: string, message?: RegExp): void {
  assert.equal(doc.whyNot(edit as Edit)?.code, code);
  assertThrowsCleanly(doc, () => doc.edit(edit as Edit), code, message);
}
