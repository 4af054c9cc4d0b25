import type { Mesh } from "../../core/mod.ts";

/** One string of the whole mesh could outgrow what the engine allows, so it is written in pieces. */
const ITEMS_PER_PIECE = 10_000;

function listPieces(ids: string[], describe: (id: string) => object): string[] {
  const pieces: string[] = [];
  for (let start = 0; start < ids.length; start += ITEMS_PER_PIECE) {
    const items = JSON.stringify(ids.slice(start, start + ITEMS_PER_PIECE).map(describe)).slice(1, -1);
    pieces.push(start === 0 ? items : `,${items}`);
  }
  return pieces;
}

/** The mesh with its ids, as `GET /api/rooms/:room/mesh` gives it. */
export function meshJson(mesh: Mesh, seal: number): Promise<Uint8Array<ArrayBuffer>> {
  return new Blob([
    `{"seal":${seal},"hash":${JSON.stringify(mesh.hash())},"vertices":[`,
    ...listPieces(
      mesh.vertices(),
      (id) => ({ id, position: mesh.position(id), color: mesh.vertexColor(id) }),
    ),
    `],"faces":[`,
    ...listPieces(mesh.faces(), (id) => ({
      id,
      outline: mesh.verticesOfFace(id),
      holes: mesh.holesOfFace(id),
      color: mesh.faceColor(id),
      group: mesh.faceGroup(id),
      locked: mesh.isLocked(id) || undefined,
    })),
    "]}",
  ]).bytes();
}
