import type { Polygons } from "../mesh/polygons.ts";
import { EdgeTable } from "./edge_table.ts";
import { faceCountOf, FaceList, withVertices } from "./face_list.ts";
import { groupBy } from "../mesh/group_by.ts";
import { WindingPatches } from "./patches.ts";

/** The sets of faces joined by edges, in the order of their first faces, each with only its own vertices. */
export function componentsOf(polygons: Polygons): Polygons[] {
  const patches = new WindingPatches(new EdgeTable(polygons));
  const faces = new Uint32Array(faceCountOf(polygons)).map((_, face) => face);
  return Array.from(groupBy(faces, (face) => patches.of(face)).values(), (members) => {
    const list = new FaceList(polygons);
    for (const face of members) list.copy(face);
    const component = list.finish();
    const renumbered = new Map<number, number>();
    const corners = component.corners.map((vertex) => {
      if (!renumbered.has(vertex)) renumbered.set(vertex, renumbered.size);
      return renumbered.get(vertex)!;
    });
    return withVertices(component, [...renumbered.keys()], corners);
  });
}
