import { z } from "zod";
import {
  type AttributeValue,
  type Domain,
  type Interpolation,
  MAX_CHANNEL_TEXT,
  MAX_CHANNEL_WIDTH,
} from "../mesh/channels.ts";
import { NONE } from "../mesh/element_table.ts";
import { groupBy } from "../mesh/group_by.ts";
import type { Edge, FaceId, VertexId } from "../mesh/ids.ts";
import { Refusal } from "../mesh/refusal.ts";
import { cornerAt, halfEdgesOf } from "../mesh/traversal.ts";
import { builtInWidth, setAttributes, type StoredAttributes } from "../replay/v2/set_attributes.ts";
import type { Authoring } from "./authoring.ts";
import * as inputs from "./inputs.ts";
import { captureBounds } from "./planning/capture.ts";
import { type Tool, toolFor } from "./tool.ts";

/** A value to set: 1 to 16 numbers, one number, a text, or `null` for none. */
export type GivenAttribute = AttributeValue | number | null;

/** Sets a channel on vertices, corners, edges or faces, locked ones too. Give one kind of element, and `value` or `values`. */
export interface SetAttributes {
  /** Names the operation. */
  op: "setAttributes";
  /** The channel. `uv` on corners, and `color` on vertices and faces, are the built-in attributes. */
  channel: string;
  /** What new elements get. By default `linear` for numbers on vertices and corners, and otherwise `nearest`. */
  interpolation?: Interpolation;
  /** The vertices. */
  vertices?: readonly VertexId[];
  /** The corners, each as a face and one of its vertices. */
  corners?: readonly (readonly [FaceId, VertexId])[];
  /** The edges. */
  edges?: readonly Edge[];
  /** The faces. */
  faces?: readonly FaceId[];
  /** The value of them all. */
  value?: GivenAttribute;
  /** A value for each. */
  values?: readonly GivenAttribute[];
}

const given = z.union(
  [
    z.null(),
    z.number(),
    z.string().max(MAX_CHANNEL_TEXT),
    z.preprocess(inputs.plainArray, z.array(z.number()).min(1).max(MAX_CHANNEL_WIDTH)),
  ],
  `must be 1 to ${MAX_CHANNEL_WIDTH} finite numbers, a text of up to ${MAX_CHANNEL_TEXT} characters, or null`,
);
const pairs = z.array(inputs.edge).min(1).optional();

export const setAttributesTool: Tool<SetAttributes> = toolFor(setAttributes, {
  schema: z.strictObject({
    op: z.literal("setAttributes"),
    channel: z.string().min(1).max(MAX_CHANNEL_TEXT),
    interpolation: z.enum(["linear", "normalized", "nearest"]).optional(),
    vertices: inputs.names.optional(),
    corners: pairs,
    edges: pairs,
    faces: inputs.names.optional(),
    value: given.optional(),
    values: z.array(given).optional(),
  }).refine(
    ({ vertices, corners, edges, faces }) => [vertices, corners, edges, faces].filter(Boolean).length === 1,
    "give one of vertices, corners, edges and faces",
  ).refine(
    ({ value, values }) => (value === undefined) !== (values === undefined),
    "give either value or values",
  ),

  plan(input, author): StoredAttributes {
    const { channel: name, vertices = [], corners = [], edges = [], faces = [] } = input;
    const domain = input.vertices ? "vertex" : input.corners ? "corner" : input.edges ? "edge" : "face";
    const values = valuesOf(input, domain, vertices.length + corners.length + edges.length + faces.length);
    const blends = (domain === "vertex" || domain === "corner") &&
      !values.some((value) => typeof value === "string");
    return {
      name,
      interpolation: input.interpolation ?? (blends ? "linear" : "nearest"),
      vertices: vertices.map((vertex, i) => ({
        vertex: author.vertexId(author.vertex(vertex)),
        value: values[i],
      })),
      corners: planCorners(author, corners, values),
      edges: edges.map((edge, i) => {
        const [from, to] = author.vertexIds(author.edge(edge));
        return { from, to, value: values[i] };
      }),
      faces: [...groupBy([...faces.keys()], (i) => JSON.stringify(values[i])).values()].map((alike) => {
        const ids = author.faceIds(author.faces(alike.map((i) => faces[i])));
        return { selection: { faces: ids, ...captureBounds(author, ids) }, value: values[alike[0]] };
      }),
    };
  },
});

function valuesOf(
  { channel, value, values }: SetAttributes,
  domain: Domain,
  count: number,
): (AttributeValue | undefined)[] {
  const refuse = (why: string): never => {
    throw new Refusal("invalid-input", why);
  };
  if (values && values.length !== count) refuse(`it has ${values.length} values for ${count} elements`);
  const all = (values ?? new Array<GivenAttribute | undefined>(count).fill(value))
    .map((one) => typeof one === "number" ? [one] : one ?? undefined);
  const present = all.filter((one) => one !== undefined);
  if (new Set(present.map((one) => typeof one === "string" ? 0 : one.length)).size > 1) {
    refuse("its values must all be texts, or all have the same count of numbers");
  }
  const isColor = channel === "color" && builtInWidth(channel, domain);
  if (isColor && present.some((one) => typeof one !== "string" && one.some((part) => part < 0 || part > 1))) {
    refuse("the parts of a colour must be from 0 to 1");
  }
  return all;
}

function planCorners(
  author: Authoring,
  corners: NonNullable<SetAttributes["corners"]>,
  values: readonly (AttributeValue | undefined)[],
): StoredAttributes["corners"] {
  return [...groupBy([...corners.keys()], (i) => corners[i][0])].map(([name, indices]) => {
    const face = author.face(name);
    const vertices = indices.map((i) => author.vertex(corners[i][1]));
    const stray = vertices.findIndex((vertex) => cornerAt(author.kernel, face, vertex) === NONE);
    if (stray >= 0) {
      throw new Refusal("missing", `the face ${name} has no corner at ${corners[indices[stray]][1]}`);
    }
    return {
      face: author.faceId(face),
      whole: new Set(vertices).size === halfEdgesOf(author.kernel, face).length,
      at: vertices.map((vertex, k) => ({ vertex: author.vertexId(vertex), value: values[indices[k]] })),
    };
  });
}
