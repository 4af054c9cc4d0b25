import { type FaceStyle, PLAIN } from "./attributes.ts";
import type { Kernel } from "./kernel.ts";
import type { Polygons } from "./polygons.ts";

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
  const { positions, loopStarts, faceStarts, uvs, vertexColors } = polygons;
  const vertices = new Int32Array(positions.length / 3), faceCount = faceStarts.length - 1;
  kernel.vertices.reserve(vertices.length);
  kernel.positions.reserve(kernel.vertices.size + vertices.length);
  kernel.faces.reserve(faceCount);
  kernel.reserveHalfEdges(polygons.corners.length);
  if (uvs) kernel.uvs.reserve(kernel.halfEdgeCount + polygons.corners.length);

  for (let i = 0; i < vertices.length; i++) {
    kernel.addVertex(vertices[i] = vertexSlot(i), positions, i * 3);
    if (vertexColors) kernel.vertexColors.set(vertices[i], vertexColors, i * 3);
  }
  const corners = new Int32Array(polygons.corners.length);
  for (let i = 0; i < corners.length; i++) corners[i] = vertices[polygons.corners[i]];

  const styled = polygons.faceColors || polygons.groups || polygons.locked,
    textured = kernel.uvs.values.length > 0;
  for (let i = 0; i < faceCount; i++) {
    kernel.vertices.startVisit();
    for (let loop = faceStarts[i]; loop < faceStarts[i + 1]; loop++) {
      kernel.checkLoop(corners, loopStarts[loop], loopStarts[loop + 1]);
    }
    const face = faceSlot(i);
    kernel.openFace(face, styled ? kernel.styles.numberOf(styleOfPolygon(polygons, i)) : PLAIN);
    for (let loop = faceStarts[i]; loop < faceStarts[i + 1]; loop++) {
      let halfEdge = kernel.attachLoop(face, corners, loopStarts[loop], loopStarts[loop + 1]);
      for (let corner = loopStarts[loop]; textured && corner < loopStarts[loop + 1]; corner++) {
        kernel.uvs.set(halfEdge, uvs, corner * 2);
        halfEdge = kernel.next(halfEdge);
      }
    }
  }
  for (let i = 0; i < vertices.length; i++) kernel.checkFan(vertices[i]);
}
