/** The cross-section of faces with a plane, in the plane's 2D coordinates. */
import { fill } from "../../geometry/clipping.ts";
import type { Outline, Region } from "../../geometry/outline.ts";
import { areaVector, intersectPlane, type PlaneFrame, toPlane } from "../../geometry/plane.ts";
import type { Segment } from "../../geometry/segment.ts";
import { traceLoops } from "../../geometry/tracing.ts";
import { cross, dot, scale } from "../../geometry/vector.ts";
import type { FaceLoops } from "./flat_parts.ts";

export interface Section {
  /** Where the plane passes through a solid. */
  regions: Region[];
  /** Where it passes through a surface that is not closed. */
  openLines: Outline[];
}

/**
 * Vertices within `noise` of the plane lie on it. A plane that runs along a face gives the section just behind
 * itself or, when nothing is there, just in front: so both the top and the bottom of a plate give its outline.
 */
export function sectionOf(faces: readonly FaceLoops[], frame: PlaneFrame, noise: number): Section {
  const behind = slice(faces, frame, noise, 1);
  return behind.regions.length + behind.openLines.length > 0 ? behind : slice(faces, frame, noise, -1);
}

/** Cuts on the given side. Either way the loops run round the solid in one sense, which is all the fill needs. */
function slice(faces: readonly FaceLoops[], frame: PlaneFrame, noise: number, side: 1 | -1): Section {
  const plane = { point: frame.point, normal: scale(frame.normal, side) };
  const edges: Segment[] = [];
  for (const loops of faces) {
    const crossings = loops.flatMap((loop) => intersectPlane(loop, plane, noise));
    if (crossings.length === 0) continue;
    // Along this direction the face is entered where a loop falls through the plane, and left where one rises.
    const along = cross(plane.normal, areaVector(loops[0]));
    crossings.sort((a, b) => dot(a.point, along) - dot(b.point, along));
    const exits = crossings.filter(({ rising }) => rising);
    crossings.filter(({ rising }) => !rising).forEach(({ point }, i) => {
      edges.push([toPlane(frame, point), toPlane(frame, exits[i].point)]);
    });
  }
  const { loops, chains } = traceLoops(edges);
  return { regions: fill(loops, "nonzero"), openLines: chains };
}
