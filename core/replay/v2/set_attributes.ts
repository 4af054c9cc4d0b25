/**
 * Sets one channel on some elements, and on what peers have since made of them:
 *
 * - faces as `paint` does, on their pieces and on the unseen work that they enclose;
 * - edges on their pieces;
 * - vertices, and the corners of each face, on their heirs. Unseen vertices on the edges between them are interpolated,
 *   and so are unseen corners inside a face that was set whole.
 *
 * The names `uv` on corners, and `color` on vertices and faces, stand for the built-in attributes.
 */
import {
  type Attribute,
  type Attributes,
  type AttributeValue,
  type Domain,
  interpolate,
  type Interpolation,
  loopAttributes,
  MAX_CHANNELS,
  withAttribute,
} from "../../mesh/channels.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import type { Kernel } from "../../mesh/kernel.ts";
import type { Color } from "../../mesh/polygons.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { halfEdgesOf } from "../../mesh/traversal.ts";
import { channelText, interpolationCodec, valueCodec } from "../channels_codec.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import type { Operation } from "../operation.ts";
import { restyle } from "../regions/faces.ts";
import { spanningCorners, weightsIn } from "../regions/linear_fit.ts";
import { splitsWithin, traceFaces } from "../trace.ts";
import { type FaceSelection, faceSelectionCodec, selectedFaces } from "./merging/enclosure.ts";
import { isUnseen } from "./merging/unseen.ts";

/** `undefined` takes the element out of the channel. */
type Value = AttributeValue | undefined;
type AtVertex = { vertex: ElementId; value: Value };

export interface StoredAttributes {
  name: string;
  interpolation: Interpolation;
  vertices: readonly AtVertex[];
  /** `whole` says that the author set every corner of the face. */
  corners: readonly { face: ElementId; whole: boolean; at: readonly AtVertex[] }[];
  edges: readonly { from: ElementId; to: ElementId; value: Value }[];
  faces: readonly { selection: FaceSelection; value: Value }[];
}

/** How many numbers a built-in attribute has, or `undefined` if the name is not one on that domain. */
export function builtInWidth(name: string, domain: Domain): number | undefined {
  if (name === "uv" && domain === "corner") return 2;
  return name === "color" && (domain === "vertex" || domain === "face") ? 3 : undefined;
}

const { id, list, record } = codec;
const value = codec.optional(valueCodec);
const atVertex = record<AtVertex>({ vertex: id, value });

export const setAttributes: Operation<StoredAttributes> = {
  name: "setAttributes",
  code: 90,
  verb: "set the attribute",
  codec: record<StoredAttributes>({
    name: codec.checked(channelText, "the length of a name", (name) => name.length > 0),
    interpolation: interpolationCodec,
    vertices: list(atVertex),
    corners: list(
      record<StoredAttributes["corners"][number]>({ face: id, whole: codec.flag, at: list(atVertex, 1) }),
    ),
    edges: list(record<StoredAttributes["edges"][number]>({ from: id, to: id, value })),
    faces: list(record<StoredAttributes["faces"][number]>({ selection: faceSelectionCodec, value })),
  }),

  apply(stored, edit): void {
    edit.setsChannels = true;
    const setter = new Setter(edit, stored);
    setter.setVertices(stored.vertices);
    for (const corners of stored.corners) setter.attempt(() => setter.setCorners(corners));
    for (const edge of stored.edges) setter.attempt(() => setter.setEdge(edge));
    for (const faces of stored.faces) setter.attempt(() => setter.setFaces(faces));
    setter.finish();
  },
};

class Setter {
  readonly #edit: EditContext;
  readonly #kernel: Kernel;
  readonly #stored: StoredAttributes;
  /** The new values of corners and edges, by face and then by half-edge, so that each face is changed once. */
  readonly #onLoops = new Map<number, Record<"corners" | "edges", Map<number, Value>>>();
  #lost: Refusal | undefined;
  #didAny = false;

  constructor(edit: EditContext, stored: StoredAttributes) {
    this.#edit = edit;
    this.#kernel = edit.kernel;
    this.#stored = stored;
  }

  /** Does one part of the edit, unless its target is gone. */
  attempt(part: () => void): void {
    try {
      part();
    } catch (error) {
      if (!(error instanceof Refusal) || error.code === "too-much-work" || error.code === "invalid-input") {
        throw error;
      }
      this.#lost ??= error;
    }
  }

  #attribute(value: Value): Attribute | undefined {
    const { name, interpolation } = this.#stored;
    return value === undefined ? undefined : { name, interpolation, value };
  }

  #changed(attributes: Attributes, value: Value): Attributes {
    const changed = withAttribute(attributes, this.#stored.name, this.#attribute(value));
    if (changed && changed.length > MAX_CHANNELS) {
      throw new Refusal("invalid-input", `an element would have more than ${MAX_CHANNELS} channels`);
    }
    return changed;
  }

  /** Whether the channel is a built-in one on a domain. Refuses a value that such a one cannot hold. */
  #isBuiltIn(domain: Domain, value: Value): boolean {
    const width = builtInWidth(this.#stored.name, domain);
    if (width && value !== undefined && (typeof value === "string" || value.length !== width)) {
      throw new Refusal("invalid-input", `a value of ${this.#stored.name} has ${width} numbers`);
    }
    return width !== undefined;
  }

  #mean(values: readonly Value[], weights: readonly number[]): Value {
    return interpolate(values.map((value) => this.#changed(undefined, value)), weights)?.[0].value;
  }

  /** The values by live vertex, with those of the unseen vertices on the edges between them. */
  #byVertex(given: readonly AtVertex[]): Map<number, Value> {
    const edit = this.#edit;
    const { lineage } = edit.state;
    const values = new Map<number, Value>();
    for (const { vertex, value } of given) this.attempt(() => values.set(edit.vertex(vertex), value));
    if (edit.sawAll()) return values;
    const isNew = (record: number): boolean =>
      isUnseen(edit, this.#kernel.vertices, lineage.vertex(record, 2));
    const splits = splitsWithin(edit.state, new Set(values.keys()), edit.header.base, isNew);
    for (const { vertices: [a, b, m], value: t } of splits.map((record) => lineage.read(record))) {
      if (!values.has(m)) values.set(m, this.#mean([values.get(a), values.get(b)], [1 - t, t]));
    }
    return values;
  }

  setVertices(given: readonly AtVertex[]): void {
    const kernel = this.#kernel;
    for (const [vertex, value] of this.#byVertex(given)) {
      if (!kernel.vertices.isLive(vertex)) continue;
      if (this.#isBuiltIn("vertex", value)) kernel.setVertexColor(vertex, value as Color | undefined);
      else kernel.setVertexAttributes(vertex, this.#changed(kernel.vertexAttributes.get(vertex), value));
      this.#didAny = true;
    }
  }

  setCorners({ face, whole, at }: StoredAttributes["corners"][number]): void {
    const edit = this.#edit;
    const kernel = this.#kernel;
    const pieces = kernel.faces.ordered(traceFaces(edit.state, [edit.known(kernel.faces, face)]).faces);
    if (pieces.length === 0) throw edit.lostTo(NONE, "its faces were removed");
    const values = this.#byVertex(at);
    let span: number[] | undefined;
    const inside = (vertex: number): Value => {
      const known = span ? [] : [...values.keys()].filter((corner) => kernel.vertices.isLive(corner));
      span ??= known.length > 0
        ? spanningCorners(known.map((one) => kernel.position(one))).map((i) => known[i])
        : [];
      if (span.length === 0) return undefined;
      const weights = weightsIn(span.map((corner) => kernel.position(corner)), kernel.position(vertex));
      return this.#mean(span.map((corner) => values.get(corner)), weights);
    };
    for (const halfEdge of pieces.flatMap((piece) => halfEdgesOf(kernel, piece))) {
      const vertex = kernel.origin(halfEdge);
      edit.spend(1);
      if (values.has(vertex)) this.#setOnLoop("corners", halfEdge, values.get(vertex));
      else if (whole && isUnseen(edit, kernel.vertices, vertex)) {
        this.#setOnLoop("corners", halfEdge, inside(vertex));
      }
    }
  }

  setEdge({ from, to, value }: StoredAttributes["edges"][number]): void {
    const kernel = this.#kernel;
    const pieces = this.#edit.edge(from, to);
    const live = pieces.filter(({ fate }) => fate === "live");
    if (live.length === 0) {
      throw pieces[0]
        ? this.#edit.lostPiece(pieces[0])
        : this.#edit.lostTo(NONE, "the edge no longer exists");
    }
    for (const halfEdge of live.flatMap(({ from, to }) => [kernel.find(from, to), kernel.find(to, from)])) {
      if (halfEdge !== NONE) this.#setOnLoop("edges", halfEdge, value);
    }
  }

  setFaces({ selection, value }: StoredAttributes["faces"][number]): void {
    const { styles } = this.#kernel;
    for (const face of selectedFaces(this.#edit, selection)) {
      const change = this.#isBuiltIn("face", value)
        ? { color: value as Color | undefined }
        : { attributes: this.#changed(styles.get(this.#kernel.style(face)).attributes, value) };
      restyle(this.#edit, face, change);
      this.#didAny = true;
    }
  }

  #setOnLoop(part: "corners" | "edges", halfEdge: number, value: Value): void {
    const face = this.#kernel.face(halfEdge);
    if (!this.#onLoops.has(face)) this.#onLoops.set(face, { corners: new Map(), edges: new Map() });
    this.#onLoops.get(face)![part].set(halfEdge, value);
    this.#didAny = true;
  }

  /** Writes the corners and edges. Refuses if every target was gone. */
  finish(): void {
    const kernel = this.#kernel;
    for (const [face, changes] of this.#onLoops) {
      const old = kernel.loopAttributes.get(face);
      const uvs = [...changes.corners].filter(([, value]) => this.#isBuiltIn("corner", value));
      if (uvs.length > 0) changes.corners.clear();
      const [corners, edges] = (["corners", "edges"] as const).map((part) =>
        halfEdgesOf(kernel, face).map((halfEdge, i) =>
          changes[part].has(halfEdge)
            ? this.#changed(old?.[part][i], changes[part].get(halfEdge))
            : old?.[part][i]
        )
      );
      kernel.setLoopAttributes(face, loopAttributes(corners, edges));
      for (const [halfEdge, uv] of uvs) kernel.uvs.set(halfEdge, uv as number[] | undefined);
    }
    if (this.#lost && !this.#didAny) throw this.#lost;
    if (this.#lost) this.#edit.leaveOut(this.#lost);
  }
}
