import { type FaceStyle, PLAIN } from "./attributes.ts";
import { attributesOf } from "./channel_arrays.ts";
import { type Attributes, loopAttributes } from "./channels.ts";
import type { Kernel } from "./kernel.ts";
import type { Polygons } from "./polygons.ts";
import { halfEdgesOf } from "./traversal.ts";

/** The attributes that polygon data gives a face. */
export function styleOfPolygon({ faceColors, groups, locked }: Polygons, face: number): FaceStyle {
  const at = face * 3;
  return {
    color: faceColors && !Number.isNaN(faceColors[at])
      ? [faceColors[at], faceColors[at + 1], faceColors[at + 2]]
      : undefined,
    group: groups?.names[groups.ofFace[face]],
    locked: locked?.[face] === 1,
  };
}

/**
 * Adds polygons to the mesh as new elements, whose absent slots come from the two functions. The arrays must fit
 * together; whatever else keeps them from being a valid mesh is refused.
 */
export function addPolygons(
  kernel: Kernel,
  polygons: Polygons,
  vertexSlot: (index: number) => number,
  faceSlot: (index: number) => number,
): void {
  const vertices = new Int32Array(polygons.positions.length / 3);
  const faceCount = polygons.faceStarts.length - 1;
  kernel.vertices.reserve(vertices.length);
  kernel.positions.reserve(kernel.vertices.size + vertices.length);
  kernel.faces.reserve(faceCount);
  kernel.reserveHalfEdges(polygons.corners.length);
  kernel.journal.reserve(vertices.length + faceCount);
  if (polygons.uvs) kernel.uvs.reserve(kernel.halfEdgeCount + polygons.corners.length);

  // Each pass is a function of its own, which an engine that has never seen them compiles soonest.
  addVertices(kernel, polygons, vertices, vertexSlot);
  addFaces(kernel, polygons, cornerSlots(polygons.corners, vertices), faceSlot);
  for (let i = 0; i < vertices.length; i++) kernel.checkFan(vertices[i]);
  if (polygons.channels) addChannels(kernel, polygons, vertices, faceSlot);
}

/** The elements are new and in the journal already, so their values are set directly. */
function addChannels(
  kernel: Kernel,
  polygons: Polygons,
  vertices: Int32Array,
  faceSlot: (index: number) => number,
): void {
  const { corners, loopStarts, faceStarts } = polygons;
  attributesOf(polygons, "vertex").forEach((values, i) => kernel.vertexAttributes.put(vertices[i], values));
  let last: { plain: number; attributes: Attributes; style: number } | undefined;
  attributesOf(polygons, "face").forEach((attributes, i) => {
    const plain = kernel.style(faceSlot(i));
    if (last?.plain !== plain || last.attributes !== attributes) {
      last = {
        plain,
        attributes,
        style: kernel.styles.numberOf({ ...kernel.styles.get(plain), attributes }),
      };
    }
    kernel.faces.setExtra(faceSlot(i), last.style);
  });
  const atCorners = attributesOf(polygons, "corner");
  const onEdges = attributesOf(polygons, "edge");
  if (atCorners.length + onEdges.length === 0) return;
  const cornerAt = new Int32Array(kernel.vertices.size);
  for (let i = 0; i + 1 < faceStarts.length; i++) {
    for (let corner = loopStarts[faceStarts[i]]; corner < loopStarts[faceStarts[i + 1]]; corner++) {
      cornerAt[vertices[corners[corner]]] = corner;
    }
    const order = halfEdgesOf(kernel, faceSlot(i)).map((halfEdge) => cornerAt[kernel.origin(halfEdge)]);
    const values = loopAttributes(
      order.map((corner) => atCorners[corner]),
      order.map((corner) => onEdges[corner]),
    );
    kernel.loopAttributes.put(faceSlot(i), values);
  }
}

function addVertices(
  kernel: Kernel,
  { positions, vertexColors }: Polygons,
  slots: Int32Array,
  slotOf: (index: number) => number,
): void {
  for (let i = 0; i < slots.length; i++) {
    kernel.addVertex(slots[i] = slotOf(i), positions, i * 3);
    if (vertexColors) kernel.vertexColors.set(slots[i], vertexColors, i * 3);
  }
}

/** In an empty mesh each vertex's slot is its index, and the corners need no copy. */
function cornerSlots(corners: Uint32Array, slots: Int32Array): Uint32Array {
  return slots.every((slot, index) => slot === index) ? corners : corners.map((index) => slots[index]);
}

function addFaces(
  kernel: Kernel,
  polygons: Polygons,
  corners: Uint32Array,
  slotOf: (index: number) => number,
): void {
  const { loopStarts, faceStarts, uvs } = polygons;
  const styled = polygons.faceColors || polygons.groups || polygons.locked;
  const textured = kernel.uvs.values.length > 0;
  for (let i = 0; i + 1 < faceStarts.length; i++) {
    kernel.vertices.startVisit();
    for (let loop = faceStarts[i]; loop < faceStarts[i + 1]; loop++) {
      kernel.checkLoop(corners, loopStarts[loop], loopStarts[loop + 1]);
    }
    const face = slotOf(i);
    kernel.openFace(face, styled ? kernel.styles.numberOf(styleOfPolygon(polygons, i)) : PLAIN);
    for (let loop = faceStarts[i]; loop < faceStarts[i + 1]; loop++) {
      let halfEdge = kernel.attachLoop(face, corners, loopStarts[loop], loopStarts[loop + 1]);
      for (let corner = loopStarts[loop]; textured && corner < loopStarts[loop + 1]; corner++) {
        kernel.uvs.set(halfEdge, uvs, corner * 2);
        halfEdge = kernel.next(halfEdge);
      }
    }
  }
}
