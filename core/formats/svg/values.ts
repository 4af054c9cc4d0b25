/** Numbers, lengths and transforms as attributes spell them. */
import { compose, IDENTITY, type Matrix2, rotation, translation } from "../../geometry/outline_edits.ts";
import { quoted } from "../reading.ts";

/** A value that cannot be read. The message is a clause; whoever catches it adds the element and its line. */
export class ValueError extends Error {}

export const MM_PER_INCH = 25.4;

export const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?`;
const MEASURE = String.raw`(${NUMBER})([a-z%]*)`;
const LONE_MEASURE = new RegExp(String.raw`^(${NUMBER})\s*([a-z%]*)$`);
const UNITS_PER_INCH = new Map([["in", 1], ["cm", 2.54], ["mm", 25.4], ["q", 101.6], ["pt", 72], ["pc", 6]]);
const PIXELS_PER_UNIT = new Map([["", 1], ["px", 1]]);
const RADIANS_PER_UNIT = new Map([["", Math.PI / 180], ["deg", Math.PI / 180], ["rad", 1], [
  "grad",
  Math.PI / 200,
], ["turn", 2 * Math.PI]]);

export interface Measure {
  value: number;
  unit: string;
}

export function invalid(name: string, text: string, expected: string): ValueError {
  return new ValueError(`its ${name} is ${quoted(text)}, but should be ${expected}`);
}

export function parseMeasure(name: string, text: string): Measure {
  const found = LONE_MEASURE.exec(text.trim().toLowerCase());
  if (found) return { value: Number(found[1]), unit: found[2] };
  throw invalid(name, text, /\d,\d/.test(text) ? "written with a decimal point, not a comma" : "a number");
}

export function isPhysical({ unit }: Measure): boolean {
  return UNITS_PER_INCH.has(unit);
}

/** A length in user units, of which `dpi` make an inch. `whole` is what a percentage refers to. */
export function toUserUnits({ value, unit }: Measure, dpi: number, whole: number): number {
  if (unit === "%") {
    if (Number.isNaN(whole)) {
      throw new ValueError("it has a percentage, but the drawing has no size to take it of");
    }
    return value * whole / 100;
  }
  const factor = PIXELS_PER_UNIT.get(unit) ?? dpi / (UNITS_PER_INCH.get(unit) ?? NaN);
  if (Number.isNaN(factor)) throw new ValueError(`it has the unit ${quoted(unit)}; use mm, cm, in, pt or px`);
  return value * factor;
}

/** Numbers apart by spaces, commas or just their signs; `undefined` if there is anything else. */
function parseMeasures(text: string): Measure[] | undefined {
  const measures: Measure[] = [];
  const rest = text.toLowerCase().replace(new RegExp(MEASURE, "g"), (_, value: string, unit: string) => {
    measures.push({ value: Number(value), unit });
    return "";
  });
  return /[^\s,]/.test(rest) ? undefined : measures;
}

export function parseNumbers(name: string, text: string): number[] {
  const measures = parseMeasures(text);
  if (!measures?.every(({ unit }) => unit === "" || unit === "px")) {
    throw invalid(name, text, "a list of numbers");
  }
  return measures.map(({ value }) => value);
}

/** A list of transforms, as an attribute or as CSS. */
export function parseTransform(text: string, dpi: number): Matrix2 {
  if (/^(none)?$/i.test(text)) return IDENTITY;
  const step = /([a-z]+)\s*\(([^()]*)\)[\s,]*/iy;
  let matrix = IDENTITY;
  while (step.lastIndex < text.length) {
    const found = step.exec(text);
    const measures = found && parseMeasures(found[2]);
    const next = measures && transformStep(found[1].toLowerCase(), measures, dpi);
    if (!next || next.some(Number.isNaN)) {
      throw invalid("transform", text, 'like "translate(5 0) rotate(30)"');
    }
    matrix = compose(matrix, next);
  }
  return matrix;
}

function transformStep(name: string, measures: Measure[], dpi: number): Matrix2 | undefined {
  const number = (i: number): number => measures[i].unit === "" ? measures[i].value : NaN;
  const length = (i: number): number => measures[i].unit === "%" ? NaN : toUserUnits(measures[i], dpi, 0);
  const angle = (): number => measures[0].value * (RADIANS_PER_UNIT.get(measures[0].unit) ?? NaN);
  switch (`${name} ${measures.length}`) {
    case "matrix 6":
      return [number(0), number(1), number(2), number(3), number(4), number(5)];
    case "translate 1":
    case "translatex 1":
      return translation(length(0), 0);
    case "translatey 1":
      return translation(0, length(0));
    case "translate 2":
      return translation(length(0), length(1));
    case "scale 1":
    case "scale 2":
      return [number(0), 0, 0, number(measures.length - 1), 0, 0];
    case "scalex 1":
      return [number(0), 0, 0, 1, 0, 0];
    case "scaley 1":
      return [1, 0, 0, number(0), 0, 0];
    case "rotate 1":
      return rotation(angle());
    case "rotate 3":
      return rotation(angle(), [length(1), length(2)]);
    case "skewx 1":
      return [1, 0, Math.tan(angle()), 1, 0, 0];
    case "skewy 1":
      return [1, Math.tan(angle()), 0, 1, 0, 0];
  }
}
