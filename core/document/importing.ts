import type { EditErrorCode } from "../mesh/error_code.ts";
import { type PolygonLists, type Polygons, polygonsFromLists } from "../mesh/polygons.ts";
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

function checked(given: Polygons | PolygonLists, replace: boolean): Polygons {
  if (typeof given !== "object" || !given?.positions || !("corners" in given || Array.isArray(given.faces))) {
    throw invalid("pass the polygons from readMesh, or { positions, faces }.");
  }
  try {
    const polygons = "corners" in given ? given : polygonsFromLists(given);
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

/** Checks a caller's polygons and has `store` import them: as they are if they form a mesh, and repaired if not. */
export function importRepaired<T>(
  given: Polygons | PolygonLists,
  replace: boolean,
  store: (polygons: Polygons, warnings: string[]) => T,
): T {
  const polygons = checked(given, replace);
  try {
    return store(polygons, []);
  } catch (error) {
    if (!(error instanceof EditError && REPAIRABLE.includes(error.code))) throw error;
    const repaired = repairPolygons(polygons);
    return store(repaired.polygons, repaired.warnings);
  }
}
