import type { Color, Mesh, Polygons, SnapshotComparison, Vec3 } from "../../../core/mod.ts";

/** A saved state that is shown in place of the live mesh. */
export interface PastState {
  seal: number;
  /** Set if it is what this edit's author saw, on top of that seal. No save holds such a state. */
  edit?: string;
  label: string;
  mesh: Mesh;
  /** Set while it is compared with an earlier state, which `since` names. */
  changes?: { since: string; comparison: SnapshotComparison };
}

/** What `GET /api/rooms/:room/mesh` answers. */
export interface MeshWithIds {
  vertices: { id: string; position: Vec3; color?: Color }[];
  faces: { outline: string[]; holes: string[][]; color?: Color; group?: string; locked?: boolean }[];
}

function startsOf(lengths: number[]): Uint32Array {
  let total = 0;
  return Uint32Array.from([0, ...lengths], (length) => total += length);
}

function colorsOf(elements: { color?: Color }[]): Float64Array | undefined {
  if (!elements.some(({ color }) => color)) return;
  return Float64Array.from(elements.flatMap(({ color }) => color ?? [NaN, NaN, NaN]));
}

export function polygonsOf({ vertices, faces }: MeshWithIds): Polygons {
  const indexOf = new Map(vertices.map(({ id }, index) => [id, index]));
  const loops = faces.flatMap(({ outline, holes }) => [outline, ...holes]);
  const names = [...new Set(faces.flatMap(({ group }) => group ?? []))];
  const groupOf = new Map<string | undefined, number>(names.map((name, index) => [name, index]));
  return {
    positions: Float64Array.from(vertices.flatMap(({ position }) => position)),
    corners: Uint32Array.from(loops.flat(), (id) => indexOf.get(id)!),
    loopStarts: startsOf(loops.map(({ length }) => length)),
    faceStarts: startsOf(faces.map(({ holes }) => 1 + holes.length)),
    vertexColors: colorsOf(vertices),
    faceColors: colorsOf(faces),
    groups: { names, ofFace: Int32Array.from(faces, ({ group }) => groupOf.get(group) ?? -1) },
    locked: Uint8Array.from(faces, ({ locked }) => Number(locked ?? false)),
  };
}
