/** Lengths that depend on an element's style: those relative to the font, and geometry that CSS sets. */
import { quoted, type ReadContext } from "../reading.ts";
import { GEOMETRY, type Style } from "./style_sheet.ts";
import { NUMBER, parseMeasure, toUserUnits, ValueError } from "./values.ts";
import type { XmlElement } from "./xml.ts";

/** In user units. */
export interface FontSizes {
  em: number;
  /** That of the root element. */
  rem: number;
}

export const DEFAULT_FONTS: FontSizes = { em: 16, rem: 16 };

const NAMED_SIZES = new Map(Object.entries({
  "xx-small": "9",
  "x-small": "10",
  "small": "13",
  "medium": "16",
  "initial": "16",
  "large": "18",
  "x-large": "24",
  "xx-large": "32",
  "xxx-large": "48",
  "smaller": `${1 / 1.2}em`,
  "larger": "1.2em",
}));
const FONT_RELATIVE = new RegExp(String.raw`(?<![\d.])(${NUMBER})\s*(em|rem|ex|ch)\b`, "gi");
const LENGTHS = [...GEOMETRY.filter((name) => name !== "d"), "x1", "y1", "x2", "y2"];
const STYLED_SHAPES = ["rect", "circle", "ellipse", "path"];

/** Turns each font-relative length into pixels. With no font to measure, `ex` and `ch` are half an `em`, as in CSS. */
export function withoutFontUnits(text: string, { em, rem }: FontSizes): string {
  return text.replace(FONT_RELATIVE, (_, value: string, unit: string) => {
    const size = /^em/i.test(unit) ? em : /^rem/i.test(unit) ? rem : em / 2;
    return `${Number(value) * size}px`;
  });
}

/** A style's length in user units; `undefined` for one that cannot be read, which CSS says to pass over. */
export function styleLength(text: string, fonts: FontSizes, dpi: number, whole: number): number | undefined {
  try {
    const length = toUserUnits(parseMeasure("length", withoutFontUnits(text, fonts)), dpi, whole);
    return Number.isFinite(length) && length >= 0 ? length : undefined;
  } catch (error) {
    if (error instanceof ValueError) return undefined;
    throw error;
  }
}

/** The font sizes of an element, given those of its parent. */
export function fontsOf(style: Style, outer: FontSizes, dpi: number): FontSizes {
  const text = style["font-size"]?.toLowerCase();
  if (text === undefined) return outer;
  return { ...outer, em: styleLength(NAMED_SIZES.get(text) ?? text, outer, dpi, outer.em) ?? outer.em };
}

/** The element with the geometry of its style as attributes, and with no font-relative lengths. */
export function withGeometry(
  element: XmlElement,
  style: Style,
  fonts: FontSizes,
  file: ReadContext,
): XmlElement {
  const attributes = { ...element.attributes };
  for (const name of STYLED_SHAPES.includes(element.name) ? GEOMETRY : []) {
    const text = style[name];
    if (text === undefined) continue;
    const value = name === "d"
      ? /^none$|(?<=^path\(\s*["'])[^"']*/i.exec(text)?.[0]
      : /^auto$|^[-+.\d][-+.\w%]*$/.exec(text)?.[0];
    if (value !== undefined) attributes[name] = value;
    else file.warn(`CSS geometry that is no plain value was not applied: ${quoted(`${name}: ${text}`)}.`);
  }
  for (const name of LENGTHS) {
    if (attributes[name]) attributes[name] = withoutFontUnits(attributes[name], fonts);
  }
  return { ...element, attributes };
}
