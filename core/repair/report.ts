import type { Polygons } from "../mesh/polygons.ts";
import { positionOf } from "./face_list.ts";

/** What repair did. Every count is 0 for polygons that needed nothing. */
export interface RepairReport {
  /** Vertices merged into another at the same place. */
  weldedVertices: number;
  /** Vertices whose colour gave way to that of the vertex they were welded to. */
  conflictingColors: number;
  /** Corners removed because they repeated a neighbour or enclosed nothing. */
  repeatedCorners: number;
  /** Faces dropped because they had no area. */
  degenerateFaces: number;
  /** Faces dropped because they repeated another. */
  duplicateFaces: number;
  /** Outlines turned into a face with holes. */
  keyholes: number;
  /** Faces that touched themselves and were cut into several. */
  splitFaces: number;
  /** Faces turned over to match their neighbours, or to face out of their solid. */
  flippedFaces: number;
  /** Edges with more than two faces, or on which the winding cannot agree, and which were separated. */
  nonManifoldEdges: number;
  /** Copies of vertices made to keep surfaces apart. */
  duplicatedVertices: number;
  /** Corners added to close T-junctions. */
  tJunctions: number;
  /** Vertices that came with no face. They are kept unless `dropUnusedVertices` is set. */
  unusedVertices: number;
}

/** Polygons that cannot be repaired, or that need a repair which the `strict` option forbids. */
export class RepairError extends Error {
  /** Always `"RepairError"`. */
  override name = "RepairError";
  /** `"malformed"` for arrays that describe no polygons, `"needs-repair"` for a refusal under `strict`. */
  readonly code: "malformed" | "needs-repair";

  /** Makes an error with a code and a whole sentence. */
  constructor(code: "malformed" | "needs-repair", message: string) {
    super(message);
    this.code = code;
  }
}

/** "1 face", "1,200 faces". */
export function counted(count: number, one: string, many: string = `${one}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${count === 1 ? one : many}`;
}

type Finding = keyof RepairReport;

/** For each finding: what it is, in the singular and plural, and what was done, with `%` for what it is. */
const WORDING: Partial<Record<Finding, [one: string, many: string, done: string]>> = {
  conflictingColors: [
    "vertex colour",
    "vertex colours",
    "Lost % where vertices of different colours were welded.",
  ],
  repeatedCorners: ["repeated corner", "repeated corners", "Removed %."],
  degenerateFaces: ["degenerate face", "degenerate faces", "Dropped % with no area."],
  duplicateFaces: ["duplicate face", "duplicate faces", "Dropped %."],
  keyholes: ["keyhole outline", "keyhole outlines", "Turned % into an outline with holes."],
  splitFaces: ["face that touches itself", "faces that touch themselves", "Cut up %."],
  flippedFaces: ["face wound the wrong way", "faces wound the wrong way", "Flipped %."],
  nonManifoldEdges: [
    "non-manifold edge",
    "non-manifold edges",
    "Separated the faces at %; no face was lost.",
  ],
  duplicatedVertices: [
    "place where surfaces share a vertex",
    "places where surfaces share a vertex",
    "Duplicated the vertex at %.",
  ],
  tJunctions: ["T-junction", "T-junctions", "Closed %."],
};

/** Collects the report, and where each kind of fault was first seen. */
export class Findings {
  readonly report: RepairReport = {
    weldedVertices: 0,
    conflictingColors: 0,
    repeatedCorners: 0,
    degenerateFaces: 0,
    duplicateFaces: 0,
    keyholes: 0,
    splitFaces: 0,
    flippedFaces: 0,
    nonManifoldEdges: 0,
    duplicatedVertices: 0,
    tJunctions: 0,
    unusedVertices: 0,
  };
  readonly #places = new Map<Finding, string>();

  note(finding: Finding, polygons: Polygons, vertex: number | undefined, count: number = 1): void {
    if (count === 0) return;
    this.report[finding] += count;
    if (vertex === undefined || this.#places.has(finding)) return;
    this.#places.set(finding, positionOf(polygons, vertex).map((x) => Number(x.toPrecision(6))).join(", "));
  }

  #worded(): { finding: Finding; what: string; done: string }[] {
    return Object.entries(WORDING).flatMap(([key, [one, many, done]]) => {
      const finding = key as Finding, count = this.report[finding];
      return count > 0 ? [{ finding, what: counted(count, one, many), done }] : [];
    });
  }

  warnings(): string[] {
    return this.#worded().map(({ what, done }) => done.replace("%", what));
  }

  /** What was wrong and where, leaving out the repairs that only happen on request. */
  faults(): string[] {
    return this.#worded().filter(({ finding }) => finding !== "tJunctions").map(({ finding, what }) =>
      this.#places.has(finding) ? `${what} (first at ${this.#places.get(finding)})` : what
    );
  }
}
