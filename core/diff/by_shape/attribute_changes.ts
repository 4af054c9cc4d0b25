/**
 * Compares the attributes of the elements that both meshes have. A value that the changed mesh lacks is
 * no change, since its format or the program that wrote it may not hold it.
 */
import { NONE } from "../../mesh/element_table.ts";
import type { Polygons } from "../../mesh/polygons.ts";
import type { Comparison } from "./comparison.ts";
import { isRounded } from "./places.ts";

/** Many formats keep a colour in bytes, and a program that works in linear light rounds it once more. */
const COLOR_ROUNDING = 1.01 / 255;
/** STL keeps five bits of each part of a colour. */
const STL_COLOR_STEPS = 31;

export type AttributeKind = "uv" | "vertexColor" | "faceColor" | "group";
export type Value = number[] | string;

export interface AttributeChange {
  kind: AttributeKind;
  /** The corner, vertex or face of the old mesh. */
  element: number;
  /** A face of the changed mesh that shows the change, or NONE. */
  shownBy: number;
  value: Value;
}

/** What a program writes for an element that has no value, where its format needs one for all. */
const FILLERS: Partial<Record<AttributeKind, number>> = { uv: 0, vertexColor: 1 };

function rowOf(values: Float64Array | undefined, width: number, row: number): number[] | undefined {
  if (!values || Number.isNaN(values[row * width])) return undefined;
  return Array.from(values.subarray(row * width, (row + 1) * width));
}

export function valueAt(polygons: Polygons, kind: AttributeKind, element: number): Value | undefined {
  const { uvs, vertexColors, faceColors, groups } = polygons;
  if (kind === "group") return groups?.names[groups.ofFace[element]];
  return kind === "uv"
    ? rowOf(uvs, 2, element)
    : rowOf(kind === "faceColor" ? faceColors : vertexColors, 3, element);
}

export function isSameValue(kind: AttributeKind, old: Value | undefined, value: Value): boolean {
  if (!Array.isArray(value)) return old === value;
  if (!Array.isArray(old)) return value.every((part) => part === FILLERS[kind]);
  if (kind === "uv") return old.every((part, i) => isRounded(part, value[i]));
  return old.every((part, i) => isRounded(part, value[i], COLOR_ROUNDING)) ||
    old.every((part, i) => isRounded(Math.round(part * STL_COLOR_STEPS) / STL_COLOR_STEPS, value[i]));
}

/** Whether the changed mesh has kept the group names. A program that drops them often writes one of its own instead. */
export function keepsGroups({ before, after }: Comparison): boolean {
  const names = new Set(before.polygons.groups?.names);
  return after.polygons.groups?.names.some((name) => names.has(name)) ?? false;
}

export function attributeChangesOf(comparison: Comparison): AttributeChange[] {
  const { before, after, toAfter, isKept, cornerAfter } = comparison;
  const { uvs, vertexColors, faceColors } = after.polygons;
  const changes: AttributeChange[] = [];
  const compare = (kind: AttributeKind, element: number, counterpart: number, shownBy: number): void => {
    const value = valueAt(after.polygons, kind, counterpart);
    if (value === undefined || isSameValue(kind, valueAt(before.polygons, kind, element), value)) return;
    changes.push({ kind, element, shownBy, value });
  };
  if (vertexColors) {
    toAfter.forEach((vertex, old) => {
      if (vertex !== NONE) {
        compare("vertexColor", old, vertex, after.faceOf[after.cornersAt(vertex)[0]] ?? NONE);
      }
    });
  }
  const hasGroups = keepsGroups(comparison);
  for (let corner = 0; (uvs || faceColors || hasGroups) && corner < before.origin.length; corner++) {
    const old = before.faceOf[corner];
    if (!isKept[old]) continue;
    const face = after.faceOf[cornerAfter[corner]];
    if (uvs) compare("uv", corner, cornerAfter[corner], face);
    if (before.faceOf[corner - 1] === old) continue;
    if (faceColors) compare("faceColor", old, face, face);
    if (hasGroups) compare("group", old, face, face);
  }
  return changes;
}
