/**
 * Rebuilds loops, and regions with holes, from loose directed edges that have the inside to their left:
 *
 * 1. Join edges at equal points, and cancel pairs that run opposite ways.
 * 2. Walk along unused edges, turning as far left as possible. Each return to a point closes a loop.
 * 3. Make each clockwise loop a hole of the smallest counter-clockwise loop around it.
 */
import {
  bounds,
  distanceBetween,
  type Outline,
  type ReadonlyVec2,
  type Region,
  signedArea,
  turn,
} from "./outline.ts";
import { windingNumber } from "./outline_queries.ts";
import { edgesOf, indexBoxes, pointOnSegment, type Segment } from "./segment.ts";

/** What a set of edges forms. */
export interface Tracing {
  /** Closed loops, none of which visits a point twice. */
  loops: Outline[];
  /** Runs of edges that do not close, each from its first point to its last. */
  chains: ReadonlyVec2[][];
}

interface Junction {
  point: ReadonlyVec2;
  leaving: Junction[];
  /** How many more edges leave than arrive. */
  surplus: number;
  /** Its index in the walk under way, or -1. */
  place: number;
}

/**
 * Joins edges whose ends are exactly equal. Opposite edges cancel. Where several leave a point, the walk takes
 * the sharpest left turn, so two areas that touch at a corner stay two loops.
 */
export function traceLoops(edges: Iterable<Segment>): Tracing {
  const junctions = connect(edges);
  const tracing: Tracing = { loops: [], chains: [] };
  for (const start of junctions) {
    for (; start.surplus > 0; start.surplus--) walk(start, tracing);
  }
  for (const start of junctions) {
    while (start.leaving.length > 0) walk(start, tracing);
  }
  return tracing;
}

function connect(edges: Iterable<Segment>): Junction[] {
  const junctions = new Map<string, Junction>();
  const junctionAt = (point: ReadonlyVec2): Junction => {
    const key = `${point[0]} ${point[1]}`;
    let junction = junctions.get(key);
    if (junction === undefined) junctions.set(key, junction = { point, leaving: [], surplus: 0, place: -1 });
    return junction;
  };
  for (const edge of edges) {
    const from = junctionAt(edge[0]), to = junctionAt(edge[1]);
    if (from === to) continue;
    from.surplus++;
    to.surplus--;
    const opposite = to.leaving.indexOf(from);
    if (opposite >= 0) to.leaving.splice(opposite, 1);
    else from.leaving.push(to);
  }
  return [...junctions.values()];
}

/** Uses up edges until it is stuck, and cuts a loop off the walk whenever that comes back to a point. */
function walk(start: Junction, { loops, chains }: Tracing): void {
  const path: Junction[] = [];
  let previous: Junction | undefined;
  for (let at: Junction | undefined = start; at !== undefined;) {
    if (at.place >= 0) {
      const loop = path.splice(at.place);
      for (const passed of loop) passed.place = -1;
      loops.push(loop.map(({ point }) => point));
    }
    at.place = path.push(at) - 1;
    [previous, at] = [at, takeLeftmost(previous, at)];
  }
  for (const passed of path) passed.place = -1;
  if (path.length > 1) chains.push(path.map(({ point }) => point));
}

function takeLeftmost(previous: Junction | undefined, at: Junction): Junction | undefined {
  if (previous === undefined || at.leaving.length < 2) return at.leaving.pop();
  const from = previous.point, via = at.point;
  const angles = at.leaving.map(({ point: to }) => {
    const ahead = (via[0] - from[0]) * (to[0] - via[0]) + (via[1] - from[1]) * (to[1] - via[1]);
    return Math.atan2(turn(from, via, to), ahead);
  });
  return at.leaving.splice(angles.reduce((best, angle, i) => angle > angles[best] ? i : best, 0), 1)[0];
}

/** Gives each clockwise loop to the smallest counter-clockwise loop around it. The loops must not cross. */
export function nestLoops(loops: readonly Outline[]): Region[] {
  const measured = loops.map((loop) => ({ loop, size: signedArea(loop) }));
  const outlines = measured.filter(({ size }) => size > 0).sort((a, b) => b.size - a.size);
  const regions = outlines.map(({ loop }) => ({ outline: loop, holes: [] as Outline[] }));
  const search = indexBoxes(outlines.map(({ loop }) => {
    const { min, max } = bounds(loop);
    return [min, max];
  }));
  for (const { loop, size } of measured) {
    if (size >= 0) continue;
    // A hole may touch its outline at a corner, but never in the middle of its longest edge.
    const longest = edgesOf(loop).reduce((a, b) => distanceBetween(...b) > distanceBetween(...a) ? b : a);
    const probe = pointOnSegment(longest, 0.5);
    const leastFirst = search([probe, probe], 0).filter((i) => outlines[i].size > -size).sort((a, b) =>
      b - a
    );
    const owner = leastFirst.find((i) => windingNumber(outlines[i].loop, probe) !== 0);
    if (owner !== undefined) regions[owner].holes.push(loop);
  }
  return regions;
}
