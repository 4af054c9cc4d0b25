/** Turns a patch as a tool gives it, in ids, into the patch that is stored, with what its author sees written down. */
import { fitPlane } from "../../geometry/plane.ts";
import { lerp, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { facesAt, vertexLoops } from "../../mesh/traversal.ts";
import { blend } from "../../replay/regions/linear_fit.ts";
import { hasMoved } from "../../replay/v2/merging/motion.ts";
import type { NewFace, Place, StoredPatch } from "../../replay/v2/patch/stored_patch.ts";
import type { Authoring } from "../authoring.ts";
import type { Patch, PatchCorner, PatchPoint, PatchVertex } from "../patch.ts";
import { spanningVertices } from "./capture.ts";
import { groupFaces } from "./patch_groups.ts";

function invalid(why: string): Refusal {
  return new Refusal("invalid-input", why);
}

function vertexOfCorner(corner: PatchCorner): PatchVertex {
  return typeof corner === "object" ? corner.point : corner;
}

export function planPatch(input: Patch, author: Authoring): StoredPatch {
  const { kernel } = author;
  const { tool = "patch", remove = [], points = [], faces = [], moves = [], merges = [] } = input;
  if (remove.length + points.length + faces.length + moves.length + merges.length === 0) {
    throw new Refusal("nothing-to-do", "it changes nothing");
  }
  const listed: number[] = [];
  const entries = new Map<number, number>();
  const entryOfSlot = (slot: number): number =>
    entries.get(slot) ?? entries.set(slot, listed.push(slot) - 1).get(slot)!;
  const named = new Map<string, number>();
  const entryOf = (id: string): number =>
    named.get(id) ?? named.set(id, entryOfSlot(author.vertex(id))).get(id)!;

  const old = author.faces(remove);
  const oldLoops = old.map((face) => vertexLoops(kernel, face).map((loop) => loop.map(entryOfSlot)));
  const places = points.map((point) => placeOf(point, author, entryOf));
  const loopsOfFaces = faces.map(({ outline, holes = [] }) => [outline, ...holes]);
  const used = [
    ...loopsOfFaces.flat(2).map(vertexOfCorner),
    ...merges.flatMap(({ vertex, into }) => [vertex, into]),
  ];
  for (const vertex of [...used, ...moves.map(({ vertex }) => vertex)]) {
    if (typeof vertex === "string") entryOf(vertex);
    else if (vertex >= points.length) {
      throw invalid(`it uses point ${vertex}, but has ${points.length} points`);
    }
  }
  // One vertex, or several in a line, cannot show how a peer has turned the part. The corners around them can.
  const isMoving = moves.length > 0 || points.some(({ position }) => position);
  if (isMoving && listed.length > 0 && !fitPlane(listed.map((slot) => kernel.position(slot)))) {
    const around = facesAt(kernel, listed[0]).flatMap((face) => vertexLoops(kernel, face)[0]);
    for (const slot of spanningVertices(kernel, kernel.vertices.ordered(around))) entryOfSlot(slot);
  }
  /** Only now is the list of vertices whole, so that the points can count on from it. */
  const cornerOf = (vertex: PatchVertex): number =>
    typeof vertex === "string" ? entryOf(vertex) : listed.length + vertex;

  const oldIndices = new Map(old.map((face, i) => [face, i]));
  const sources = faces.map(({ source }) => source === undefined ? NONE : author.face(source));
  const cornerLoops = loopsOfFaces.map((loops) =>
    loops.map((loop) => loop.map((corner) => cornerOf(vertexOfCorner(corner))))
  );
  const { oldGroups, newGroups, onEdge, opens } = groupFaces(kernel, {
    listed,
    places,
    old,
    faces: cornerLoops.map((loops, i) => ({ loops, source: oldIndices.get(sources[i]) ?? NONE })),
  });

  const kept = new Set<number>();
  const newFaces = faces.map(({ color, group, relation: given }, i): NewFace => {
    const isRemoved = oldIndices.has(sources[i]);
    const relation = given ?? (isRemoved ? "piece" : "new");
    if (!isRemoved && (relation === "piece" || relation === "same")) {
      throw invalid(
        `face ${i} has the relation "${relation}", so its source must be among the faces to remove`,
      );
    }
    if (relation === "same" && kept.size === kept.add(sources[i]).size) {
      throw invalid(`face ${i} is the second that would keep the id of its source`);
    }
    return {
      loops: cornerLoops[i].map((loop, l) =>
        loop.map((point, k) => {
          const corner = loopsOfFaces[i][l][k];
          return {
            point,
            onEdge: onEdge(point, loop[(k + 1) % loop.length]),
            uv: typeof corner === "object" ? corner.uv : undefined,
          };
        })
      ),
      group: newGroups[i],
      source: sources[i] === NONE ? undefined : author.faceId(sources[i]),
      relation,
      style: color || group !== undefined ? { color, group } : undefined,
    };
  });

  const positionAt = (entry: number): Vec3 => kernel.position(listed[entry]);
  const allMoves = [
    ...moves.map(({ vertex, to }) => ({
      point: entryOf(vertex),
      from: positionAt(entryOf(vertex)),
      to: [...to] as Vec3,
    })),
    ...points.flatMap(({ position }, i) =>
      position
        ? [{ point: listed.length + i, from: basePosition(places[i], positionAt), to: [...position] as Vec3 }]
        : []
    ),
  ].filter(({ from, to }) => hasMoved({ before: from, now: to }));
  const secondPart = new Set(input.fixed?.map((id) => author.vertex(id)));
  const firstPart = listed.filter((slot) => !secondPart.has(slot));
  const drawn = new Set(cornerLoops.flat(2));
  const fixed = firstPart.length > 0
    ? listed.filter((slot, entry) => secondPart.has(slot) && drawn.has(entry))
    : [];
  const references = (slots: readonly number[]): StoredPatch["frame"] =>
    spanningVertices(kernel, slots).map((slot) => ({
      entry: entryOfSlot(slot),
      position: kernel.position(slot),
    }));
  const needsFrame = fixed.length + allMoves.length > 0 || places.some((place) => "position" in place);
  return {
    tool,
    vertices: author.vertexIds(listed),
    frame: needsFrame ? references(firstPart) : [],
    fixed: references(fixed),
    points: places.map((place, i) => ({ place, color: points[i].color && [...points[i].color] })),
    oldFaces: old.map((face, i) => ({ id: author.faceId(face), loops: oldLoops[i], group: oldGroups[i] })),
    newFaces,
    moves: allMoves,
    merges: merges.map(({ vertex, into }) => ({ entry: entryOf(vertex), into: cornerOf(into) })),
    opens,
  };
}

function placeOf(point: PatchPoint, author: Authoring, entryOf: (id: string) => number): Place {
  if ("edge" in point) {
    author.edge(point.edge);
    return { from: entryOf(point.edge[0]), to: entryOf(point.edge[1]), t: point.t };
  }
  if (!("weights" in point)) return { position: [...point.position] };
  const total = point.weights.reduce((sum, [, weight]) => sum + weight, 0);
  if (!(Math.abs(total - 1) <= 1e-6)) {
    throw invalid(`the weights of a point add up to ${total}, and must add up to 1`);
  }
  return { weights: point.weights.map(([id, weight]) => ({ entry: entryOf(id), weight })) };
}

/** Where replay makes a point, before it moves it. */
function basePosition(place: Place, positionAt: (entry: number) => Vec3): Vec3 {
  if ("position" in place) return place.position;
  if ("t" in place) return lerp(positionAt(place.from), positionAt(place.to), place.t);
  return blend<Vec3>(
    place.weights.map(({ entry }) => positionAt(entry)),
    place.weights.map(({ weight }) => weight),
  )!;
}
