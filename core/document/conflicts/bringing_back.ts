/** The two ways to bring lost work back: in its place, or as a copy of its part. Both follow a part that has moved. */
import { type ElementImages, faceImage, vertexImage } from "../../diff/by_id.ts";
import type { Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { FaceId } from "../../mesh/ids.ts";
import type { Kernel } from "../../mesh/kernel.ts";
import type { Polygons } from "../../mesh/polygons.ts";
import { toPolygons } from "../../mesh/to_polygons.ts";
import { componentsOf, facesAt, vertexLoops } from "../../mesh/traversal.ts";
import type { ReplayState } from "../../replay/state.ts";
import type { EditKey } from "../../replay/timeline.ts";
import { Clash } from "./clash.ts";
import type { LostWork } from "./lost_work.ts";
import { Overlay } from "./overlay.ts";

/** What keeping `"mine"` would do. */
export interface ConflictPreview {
  /** The faces that would come back or move, where they would be. */
  mine: Polygons;
  /** The present faces that they would replace or reshape. */
  theirs: FaceId[];
}

function cornersOf(kernel: Kernel, faces: Iterable<number>): number[] {
  return [...faces].flatMap((face) => vertexLoops(kernel, face).flat());
}

function placedPolygons(
  mine: Kernel,
  faces: readonly number[],
  loose: readonly number[],
  positionOf: (vertex: number) => Vec3,
): Polygons {
  const vertices = mine.vertices.ordered([...cornersOf(mine, faces), ...loose]);
  const polygons = toPolygons(mine, vertices, mine.faces.ordered(faces));
  return { ...polygons, positions: Float64Array.from(vertices.flatMap(positionOf)) };
}

/** My work in its place, overriding theirs where they clash. `clash.ts` says what `isWide` is for. */
export class InPlace {
  readonly #overlay: Overlay;
  readonly #clash: Clash;
  /** My vertices that come back or move. */
  readonly #placed: number[];
  readonly #positionOf: (vertex: number) => Vec3;

  constructor(work: LostWork, state: ReplayState, isWide: boolean) {
    const overlay = this.#overlay = new Overlay(work, state, !isWide);
    const { mine } = overlay;
    this.#clash = new Clash(overlay, isWide);
    const vertices = mine.vertices.ordered([
      ...cornersOf(mine, this.#clash.restored.keys()),
      ...[...work.vertices.keys()].filter((vertex) => mine.vertices.isLive(vertex)),
    ]);
    this.#placed = vertices.filter((vertex) => overlay.isLost(vertex) || !overlay.isPresent(vertex));
    const { point } = overlay.motionAround(vertices);
    this.#positionOf = (vertex) => overlay.positionOf(vertex, point);
  }

  images(): ElementImages {
    const overlay = this.#overlay;
    const { mine, present } = overlay;
    const { restored, displaced } = this.#clash;
    const kept = new Set([...restored.keys()].map((face) => overlay.presentFace(face)));
    return {
      vertices: [
        ...this.#placed.map((vertex) => ({
          id: present.vertices.id(overlay.presentVertex(vertex)),
          image: {
            position: this.#positionOf(vertex),
            color: mine.vertexColor(vertex),
            attributes: mine.vertexAttributes.get(vertex),
          },
        })),
        ...this.#unusedVertices().map((slot) => ({ id: present.vertices.id(slot) })),
      ],
      faces: [
        ...[...restored].map(([face, loops]) => {
          // Their paint stays on a face whose style I did not change.
          const same = overlay.presentFace(face);
          const touch = overlay.work.faces.get(face);
          const style = present.faces.isLive(same) && (!touch || touch.style === mine.style(face))
            ? present.styles.get(present.style(same))
            : mine.styles.get(mine.style(face));
          const named = loops.map((loop) =>
            loop.map(({ vertex, uv }) => ({ vertex: present.vertices.id(vertex), uv }))
          );
          // Corner and edge channels are kept by place in the loop, so they fit only a loop with my own corners.
          const corners = present.vertices.names(loops.flat().map(({ vertex }) => vertex));
          const isUnchanged = String(corners) === String(mine.vertices.names(cornersOf(mine, [face])));
          const attributes = isUnchanged ? mine.loopAttributes.get(face) : undefined;
          return { id: mine.faces.id(face), image: { loops: named, style, attributes } };
        }),
        ...[...displaced].filter((face) => !kept.has(face)).map((face) => ({ id: present.faces.id(face) })),
      ],
    };
  }

  /** The present vertices that only displaced faces use, and those without faces that I removed. */
  #unusedVertices(): number[] {
    const overlay = this.#overlay;
    const { mine, present, work } = overlay;
    const { restored, displaced } = this.#clash;
    const used = new Set([
      ...[...restored.values()].flat(2).map(({ vertex }) => vertex),
      ...this.#placed.map((vertex) => overlay.presentVertex(vertex)),
    ]);
    const removed = [...work.vertices.keys()].filter((vertex) => !mine.vertices.isLive(vertex))
      .map((vertex) => present.vertices.find(mine.vertices.id(vertex)));
    return [...new Set([...cornersOf(present, displaced), ...removed])].filter((slot) =>
      present.vertices.isLive(slot) && !used.has(slot) &&
      facesAt(present, slot).every((face) => displaced.has(face))
    );
  }

  preview(): ConflictPreview {
    const overlay = this.#overlay;
    const { mine, present } = overlay;
    const { restored, displaced } = this.#clash;
    const faces = [...restored.keys(), ...this.#placed.flatMap((vertex) => facesAt(mine, vertex))];
    const reshaped = this.#placed.filter((vertex) => overlay.isPresent(vertex)).flatMap((vertex) =>
      facesAt(present, overlay.presentVertex(vertex))
    );
    return {
      mine: placedPolygons(mine, faces, this.#placed, this.#positionOf),
      theirs: present.faces.names(present.faces.ordered([...displaced, ...reshaped])),
    };
  }
}

/** A copy of some faces and vertices. */
export interface Copy {
  polygons: Polygons;
  /** The same with every channel, under the ids that an edit gives them when it adds the polygons. */
  imagesFor(edit: EditKey): ElementImages;
}

/** The connected parts of my version that hold my work, where those parts are now. */
export function copyOfMyPart(work: LostWork, state: ReplayState): Copy {
  const overlay = new Overlay(work, state, true);
  const { mine } = overlay;
  const faces = [...work.faces.keys()].filter((face) => mine.faces.isLive(face));
  const vertices = [...work.vertices.keys(), ...[...work.faces.values()].flatMap(({ loops }) => loops.flat())]
    .filter((vertex) => mine.vertices.isLive(vertex));
  const part = componentsOf(mine, [...faces, ...vertices.flatMap((vertex) => facesAt(mine, vertex))]).flat();
  const loose = vertices.filter((vertex) => mine.vertices.first(vertex) === NONE);
  const { point } = overlay.motionAround(mine.vertices.ordered(cornersOf(mine, part)));
  const positionOf = (vertex: number): Vec3 => point(mine.position(vertex));
  function imagesFor(edit: EditKey): ElementImages {
    const all = mine.vertices.ordered([...cornersOf(mine, part), ...loose]);
    const ids = new Map(all.map((vertex, localIndex) => [vertex, { ...edit, localIndex }]));
    return {
      vertices: [...ids].map(([vertex, id]) => ({
        id,
        image: { ...vertexImage(mine, vertex).image, position: positionOf(vertex) },
      })),
      faces: mine.faces.ordered(part).map((face, localIndex) => {
        const image = faceImage(mine, face).image!;
        const loops = image.loops.map((loop) =>
          loop.map(({ vertex, uv }) => ({ vertex: ids.get(mine.vertices.find(vertex))!, uv }))
        );
        return { id: { ...edit, localIndex }, image: { ...image, loops } };
      }),
    };
  }
  return { polygons: placedPolygons(mine, part, loose, positionOf), imagesFor };
}
