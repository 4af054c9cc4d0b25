import type { EditErrorCode } from "../mesh/error_code.ts";
import { type PolygonArrays, polygonsFromArrays } from "../mesh/polygon_arrays.ts";
import type { Polygons } from "../mesh/polygons.ts";
import { EditError } from "../operations/edit_error.ts";
import { RepairError, repairPolygons } from "../repair/repair.ts";
import { validatePolygons } from "../repair/validate.ts";
import { MAX_GROUP_NAME } from "../replay/v1/limits.ts";

/** The refusals that a repair can lift. */
const REPAIRABLE: readonly EditErrorCode[] = [
  "invalid-input",
  "degenerate",
  "repeated-vertex",
  "third-face",
  "orientation",
  "pinched",
];

function invalid(why: string): EditError {
  return new EditError("invalid-input", `Cannot import the mesh: ${why}`);
}

/** The fields of a caller's polygons that look like colours or UVs, and that an import does not read. */
function unreadFields(given: object): string[] {
  const names = Object.keys(given).filter((name) => /colou?r|uv|texcoord/i.test(name));
  return names.filter((name) => !["uvs", "vertexColors", "faceColors"].includes(name));
}

/** A caller's polygons in flat arrays. Throws {@linkcode EditError} if they describe none. */
export function checkedPolygons(given: Polygons | PolygonArrays, replace: boolean): Polygons {
  if (
    typeof given !== "object" || !given?.positions ||
    !("corners" in given || Array.isArray(given.faces) || ArrayBuffer.isView(given.faces))
  ) {
    throw invalid("pass the polygons from readMesh, or { positions, faces }.");
  }
  try {
    const polygons = "corners" in given ? given : polygonsFromArrays(given);
    validatePolygons(polygons);
    if (polygons.positions.length === 0 && !replace) throw invalid("it has no vertices and no faces.");
    if (polygons.groups?.names.some((name) => name.length > MAX_GROUP_NAME)) {
      throw invalid(`a group name is longer than ${MAX_GROUP_NAME} characters.`);
    }
    return polygons;
  } catch (error) {
    if (error instanceof RepairError || error instanceof RangeError || error instanceof TypeError) {
      throw invalid(error.message);
    }
    throw error;
  }
}

/** Has `store` import checked polygons: as they are if they form a mesh, and repaired if not. */
export function importRepaired<T>(
  polygons: Polygons,
  store: (polygons: Polygons, warnings: string[]) => T,
): T {
  const unread = unreadFields(polygons).map((name) =>
    `Left out ${JSON.stringify(name)}: pass colours as vertexColors or faceColors, and UVs as uvs.`
  );
  try {
    return store(polygons, unread);
  } catch (error) {
    if (!(error instanceof EditError && REPAIRABLE.includes(error.code))) throw error;
    const repaired = repairPolygons(polygons);
    return store(repaired.polygons, [...unread, ...repaired.warnings]);
  }
}
