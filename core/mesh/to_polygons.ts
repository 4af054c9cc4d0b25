import { type Channel, PLAIN } from "./attributes.ts";
import { channelsOf } from "./channel_arrays.ts";
import type { Attributes } from "./channels.ts";
import type { Polygons } from "./polygons.ts";
import type { Store } from "./store.ts";
import { GrowableArray } from "./growable_array.ts";
import { loopStartsOf } from "./traversal.ts";

/** The values of a channel at some indices, or `undefined` if there is none among them. */
function gather(channel: Channel, indices: ArrayLike<number>): Float64Array | undefined {
  const { values, width } = channel;
  let gathered: Float64Array | undefined;
  for (let i = 0; i < indices.length && values.length > 0; i++) {
    if (!channel.has(indices[i])) continue;
    gathered ??= new Float64Array(indices.length * width).fill(NaN);
    for (let part = 0; part < width; part++) gathered[i * width + part] = values[indices[i] * width + part];
  }
  return gathered;
}

/** Copies live elements out, in the order given. `vertices` must hold every vertex of the faces. */
export function toPolygons(store: Store, vertices: readonly number[], faces: readonly number[]): Polygons {
  const indexOf = new Uint32Array(store.vertices.size);
  vertices.forEach((vertex, index) => indexOf[vertex] = index);
  const visited = new GrowableArray(new Int32Array(faces.length * 3));
  const loopStarts = [0];
  const faceStarts = new Uint32Array(faces.length + 1);
  faces.forEach((face, index) => {
    for (const first of loopStartsOf(store, face)) {
      let halfEdge = first;
      do {
        visited.push(halfEdge);
        halfEdge = store.next(halfEdge);
      } while (halfEdge !== first);
      loopStarts.push(visited.length);
    }
    faceStarts[index + 1] = loopStarts.length - 1;
  });
  const halfEdges = visited.items.subarray(0, visited.length);
  const corners = new Uint32Array(visited.length);
  for (let i = 0; i < corners.length; i++) corners[i] = indexOf[store.origin(halfEdges[i])];

  const positions = gather(store.positions, vertices) ?? new Float64Array(0);
  const polygons: Polygons = { positions, corners, loopStarts: Uint32Array.from(loopStarts), faceStarts };
  const uvs = gather(store.uvs, halfEdges);
  const vertexColors = gather(store.vertexColors, vertices);
  if (uvs) polygons.uvs = uvs;
  if (vertexColors) polygons.vertexColors = vertexColors;
  addStyles(polygons, store, faces);
  addChannels(polygons, store, vertices, faces);
  return polygons;
}

function addChannels(
  polygons: Polygons,
  store: Store,
  vertices: readonly number[],
  faces: readonly number[],
): void {
  const { vertexAttributes, loopAttributes, styles } = store;
  const onLoops = (part: "corners" | "edges"): Attributes[] => {
    const all = new Array<Attributes>(loopAttributes.size > 0 ? polygons.corners.length : 0);
    for (let index = 0; index < faces.length && all.length > 0; index++) {
      const first = polygons.loopStarts[polygons.faceStarts[index]];
      loopAttributes.get(faces[index])?.[part].forEach((values, i) => all[first + i] = values);
    }
    return all;
  };
  const channels = [
    ...channelsOf(
      "vertex",
      vertexAttributes.size > 0 ? vertices.map((vertex) => vertexAttributes.get(vertex)) : [],
    ),
    ...channelsOf("corner", onLoops("corners")),
    ...channelsOf("edge", onLoops("edges")),
    ...channelsOf(
      "face",
      styles.anyAttributes ? faces.map((face) => styles.get(store.style(face)).attributes) : [],
    ),
  ];
  if (channels.length > 0) polygons.channels = channels;
}

function addStyles(polygons: Polygons, store: Store, faces: readonly number[]): void {
  const groups = new Map<string, number>();
  faces.forEach((face, index) => {
    if (store.style(face) === PLAIN) return;
    const { color, group, locked } = store.styles.get(store.style(face));
    if (color) (polygons.faceColors ??= new Float64Array(faces.length * 3).fill(NaN)).set(color, index * 3);
    if (locked) (polygons.locked ??= new Uint8Array(faces.length))[index] = 1;
    if (group === undefined) return;
    polygons.groups ??= { names: [], ofFace: new Int32Array(faces.length).fill(-1) };
    if (!groups.has(group)) groups.set(group, polygons.groups.names.push(group) - 1);
    polygons.groups.ofFace[index] = groups.get(group)!;
  });
}
