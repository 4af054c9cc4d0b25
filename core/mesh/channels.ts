/**
 * Attribute channels: named values on vertices, corners, edges and faces, beyond the built-in ones.
 *
 * Each value says how it is interpolated, so nothing has to be declared first, and two peers cannot disagree on a
 * declaration. The values of one element form an immutable list, which elements share freely.
 */
import type { Hasher } from "./hash.ts";

/** The kinds of element that a channel can lie on. A corner is a vertex within one face. */
export type Domain = "vertex" | "corner" | "edge" | "face";
export const DOMAINS: readonly Domain[] = ["vertex", "corner", "edge", "face"];

/** What a new element gets from the old ones around it: their weighted mean, that at unit length, or the nearest's value. */
export type Interpolation = "linear" | "normalized" | "nearest";
export const INTERPOLATIONS: readonly Interpolation[] = ["linear", "normalized", "nearest"];

/** What a channel holds for one element: 1 to 16 numbers, or a text. */
export type AttributeValue = readonly number[] | string;

export const MAX_CHANNEL_WIDTH = 16;
/** The longest name of a channel, and the longest text in one. */
export const MAX_CHANNEL_TEXT = 256;
/** The most channels on one element. */
export const MAX_CHANNELS = 64;

export interface Attribute {
  readonly name: string;
  readonly interpolation: Interpolation;
  readonly value: AttributeValue;
}

/** The values of one element in order of their names, or `undefined` for none. It is never empty. */
export type Attributes = readonly Attribute[] | undefined;

/** The values at a face's corners, and on the edges that leave them, in the order of `halfEdgesOf`. */
export interface LoopAttributes {
  readonly corners: readonly Attributes[];
  readonly edges: readonly Attributes[];
}

/** `undefined` if the lists hold nothing, so that equal faces are stored alike. */
export function loopAttributes(
  corners: readonly Attributes[],
  edges: readonly Attributes[],
): LoopAttributes | undefined {
  const orNone = (list: readonly Attributes[]): readonly Attributes[] => list.some(Boolean) ? list : NOTHING;
  const kept = { corners: orNone(corners), edges: orNone(edges) };
  return kept.corners === NOTHING && kept.edges === NOTHING ? undefined : kept;
}

const NOTHING: readonly Attributes[] = [];

export function valueOf(attributes: Attributes, name: string): AttributeValue | undefined {
  return attributes?.find((attribute) => attribute.name === name)?.value;
}

/** The values with one channel set, or removed if `attribute` is `undefined`. */
export function withAttribute(
  attributes: Attributes,
  name: string,
  attribute: Attribute | undefined,
): Attributes {
  const others = attributes?.filter((other) => other.name !== name) ?? [];
  if (attribute) others.splice(others.filter((other) => other.name < name).length, 0, attribute);
  return others.length > 0 ? others : undefined;
}

/** A text that is equal for equal values. */
export function keyOf(attributes: Attributes): string {
  return attributes ? JSON.stringify(attributes.map((one) => [one.name, one.interpolation, one.value])) : "";
}

export function sameValue(left: AttributeValue | undefined, right: AttributeValue | undefined): boolean {
  if (typeof left !== "object" || typeof right !== "object") return left === right;
  return left.length === right.length && left.every((part, i) => part === right[i]);
}

export function sameAttributes(left: Attributes, right: Attributes): boolean {
  if (left === right || !left || !right) return left === right;
  return left.length === right.length &&
    left.every(({ name, interpolation, value }, i) =>
      name === right[i].name && interpolation === right[i].interpolation && sameValue(value, right[i].value)
    );
}

export function sameLoopAttributes(
  left: LoopAttributes | undefined,
  right: LoopAttributes | undefined,
): boolean {
  if (left === right || !left || !right) return left === right;
  return (["corners", "edges"] as const).every((part) =>
    left[part].length === right[part].length &&
    left[part].every((one, i) => sameAttributes(one, right[part][i]))
  );
}

/**
 * The values at a weighted mean of elements. The result has the channels of the element with the greatest weight. A
 * channel that another of them lacks keeps that element's value.
 */
export function interpolate(sources: readonly Attributes[], weights: readonly number[]): Attributes {
  const nearest = sources[weights.reduce((best, weight, i) => weight > weights[best] ? i : best, 0)];
  return nearest?.map((attribute) => {
    const { name, interpolation, value } = attribute;
    if (interpolation === "nearest" || typeof value === "string") return attribute;
    const values = sources.map((source) => valueOf(source, name));
    if (values.some((other) => typeof other !== "object" || other.length !== value.length)) return attribute;
    if (values.every((other) => sameValue(other, value))) return attribute;
    const sum = value.map((_, part) =>
      (values as number[][]).reduce((total, other, i) => total + other[part] * weights[i], 0)
    );
    const size = interpolation === "linear"
      ? 1
      : Math.sqrt(sum.reduce((total, part) => total + part * part, 0));
    // Adding zero turns -0 into 0, so that equal meshes have equal bits.
    const mean = sum.map((part) => part / size + 0);
    return mean.every(Number.isFinite) ? { name, interpolation, value: mean } : attribute;
  });
}

export function hashAttributes(hasher: Hasher, attributes: Attributes): void {
  hasher.word(attributes?.length ?? 0);
  for (const { name, interpolation, value } of attributes ?? []) {
    hasher.text(name).word(INTERPOLATIONS.indexOf(interpolation));
    hasher.word(typeof value === "string" ? 0 : value.length);
    if (typeof value === "string") hasher.text(value);
    else for (const part of value) hasher.float(part);
  }
}
