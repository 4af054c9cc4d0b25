/** The lines that a cutter is to follow, whichever format they are written in. */
import { offset } from "../../geometry/clipping.ts";
import type { Outline, Region } from "../../geometry/outline.ts";
import { frameOf, heightAbove, type Plane, type PlaneFrame } from "../../geometry/plane.ts";
import type { Polygons } from "../../mesh/polygons.ts";
import { boundsOf } from "../../repair/bounds.ts";
import { faceCountOf, loopsOf, pointsOf } from "../../repair/face_list.ts";
import { counted } from "../../repair/report.ts";
import { FormatError } from "../format_error.ts";
import { quoted } from "../reading.ts";
import type { WriteContext } from "../writing.ts";
import { type FaceLoops, flatPartsOf } from "./flat_parts.ts";
import { sectionOf } from "./section.ts";
import { layOut } from "./layout.ts";

/** How far the 32-bit numbers of STL and glTF may have moved a vertex, as a share of the model's size. */
const NOISE = 1e-6;

export interface CuttingPlan {
  regions: Region[];
  /** Where a cross-section passes through a surface that is not closed. */
  openLines: Outline[];
}

/** Cut lines for the flat faces, or for a cross-section. One unit of the mesh is one millimetre. */
export function cuttingPlanOf(polygons: Polygons, file: WriteContext): CuttingPlan {
  const { kerf = 0, section } = file.options;
  if (!(Number.isFinite(kerf) && kerf >= 0)) {
    const message = `The kerf is the width of the cut in millimeters, 0 or more, not ${
      quoted(String(kerf))
    }.`;
    throw new FormatError(message, { code: "unsupported" });
  }
  const faces = Array.from(
    { length: faceCountOf(polygons) },
    (_, face): FaceLoops => loopsOf(polygons, face).map((loop) => pointsOf(polygons, loop)),
  ).filter(([outline]) => outline?.length >= 3);
  if (faces.length === 0) throw new FormatError("There are no faces to draw.", { code: "empty" });
  const { size } = boundsOf(polygons.positions);
  if (size < 1) {
    file.warn(
      `The model is only ${Number(size.toPrecision(3))} mm across. If it is in meters, scale it by 1,000.`,
    );
  }
  file.leaveOut(polygons, ["uvs", "vertexColors", "faceColors", "groups"], "a cutting drawing");
  return section
    ? drawSection(faces, frameOfSection(section), NOISE * size, file)
    : drawFaces(faces, NOISE * size, file);
}

function drawFaces(faces: FaceLoops[], noise: number, file: WriteContext): CuttingPlan {
  const { parts, bentFaces, hasFolds } = flatPartsOf(faces, noise, file.options.inPlace);
  if (parts.length === 0) {
    const message = "None of the faces is flat and has an area. Triangulate them, or write a cross-section.";
    throw new FormatError(message, { code: "empty" });
  }
  if (bentFaces > 0) file.warn(`Not written, for not being flat: ${counted(bentFaces, "face")}.`);
  if (hasFolds && file.options.faces === undefined) {
    const advice = "To cut one outline, choose its faces or write a cross-section.";
    file.warn(
      `Every flat side of the model became a part of its own, ${
        counted(parts.length, "part")
      } in all. ${advice}`,
    );
  }
  const grown = parts.map((part) => allowForKerf([part], file));
  return { regions: file.options.inPlace ? grown.flat() : layOut(grown), openLines: [] };
}

function drawSection(faces: FaceLoops[], frame: PlaneFrame, noise: number, file: WriteContext): CuttingPlan {
  const { regions, openLines } = sectionOf(faces, frame, noise);
  if (regions.length + openLines.length === 0) {
    const heights = Float64Array.from(faces.flat(2), (point) => heightAbove(frame, point)).sort();
    const [low, high] = [heights[0], heights[heights.length - 1]].map((height) =>
      Number(height.toPrecision(6))
    );
    const message =
      `The plane cuts through nothing. The model lies from ${low} to ${high} along the plane's normal, measured from its point.`;
    throw new FormatError(message, { code: "empty" });
  }
  if (openLines.length > 0) {
    const lines = counted(openLines.length, "open line");
    file.warn(
      `The mesh is not closed where the plane cuts it. That gave ${lines}, drawn in blue and without kerf.`,
    );
  }
  return { regions: allowForKerf(regions, file), openLines };
}

function frameOfSection({ point, normal }: Plane): PlaneFrame {
  const isVector = (value: unknown): boolean =>
    Array.isArray(value) && value.length === 3 && value.every(Number.isFinite);
  const largest = isVector(normal) ? Math.max(...normal.map(Math.abs)) : 0;
  if (!isVector(point) || largest === 0) {
    const message =
      "The section needs a point and a normal of three numbers each, and the normal must not be zero.";
    throw new FormatError(message, { code: "unsupported" });
  }
  return frameOf({ point, normal: [normal[0] / largest, normal[1] / largest, normal[2] / largest] });
}

function allowForKerf(regions: Region[], file: WriteContext): Region[] {
  if (!file.options.kerf) return regions;
  const grown = offset(regions, file.options.kerf / 2);
  const holesIn = (list: Region[]): number => list.reduce((sum, { holes }) => sum + holes.length, 0);
  if (grown.length !== regions.length || holesIn(grown) !== holesIn(regions)) {
    file.warn("Holes or gaps narrower than the kerf cannot be cut, and were closed.");
  }
  return grown;
}
