/**
 * Files do not always say which number stands for full intensity, and some say it wrongly. The scale is therefore
 * put to a vote of all the colours, so that one stray value is clamped instead of darkening the rest.
 */
import type { ReadContext } from "./reading.ts";

/**
 * What a format says of its colours: the number for full intensity, or `"by-notation"` where whole numbers run to
 * 255 and others to 1, as in OFF.
 */
export type DeclaredScale = number | "by-notation";

/** Whether most colours that are not black have a channel of `threshold` or more. */
function mostReach(colors: Float64Array, threshold: number): boolean {
  let lead = 0;
  for (let i = 0; i < colors.length; i += 3) {
    const brightest = Math.max(colors[i], colors[i + 1], colors[i + 2]);
    if (brightest > 0) lead += brightest >= threshold ? 1 : -1;
  }
  return lead > 0;
}

/** The number for full intensity that the values point to. It takes at least two of them to overrule `declared`. */
export function likelyScale(colors: Float64Array, declared: number): number {
  let fractions = 0;
  let bytes = 0;
  let words = 0;
  for (const value of colors) {
    if (value > 255) words++;
    else if (value >= 2) bytes++;
    else if (value > 0 && !Number.isInteger(value)) fractions++;
  }
  const isAboveOne = mostReach(colors, 2);
  if (words >= 2 && mostReach(colors, 256)) return 65_535;
  if (declared === 1) return isAboveOne && bytes + words > Math.max(1, fractions) ? 255 : 1;
  if (!isAboveOne && fractions > Math.max(1, bytes + words)) return 1;
  // Real 16-bit colours can be dark, but hardly nine in ten of them below 0.4%.
  return bytes > Math.max(1, 9 * words) ? 255 : declared;
}

/**
 * Scales colours, in place, to run from 0 to 1. Warns if the scale was guessed or a value clamped. Without
 * `declared`, nothing is guessed.
 */
export function normalizedColors(
  file: ReadContext,
  colors: Float64Array,
  declared?: DeclaredScale,
): Float64Array {
  if (declared === "by-notation") {
    const isWhole = colors.every((value) => Number.isInteger(value) || Number.isNaN(value));
    declared = isWhole && mostReach(colors, 2) ? 255 : 1;
  }
  const scale = declared === undefined ? 1 : likelyScale(colors, declared);
  if (declared !== undefined && scale !== declared) {
    file.warn(`Colours were read as running from 0 to ${scale}, not to ${declared}, going by their values.`);
  }
  if (colors.some((value) => value < 0 || value > scale)) {
    file.warn(`Colours outside the range from 0 to ${scale} were clamped to it.`);
  }
  for (let i = 0; i < colors.length; i++) {
    if (!Number.isNaN(colors[i])) colors[i] = Math.min(1, Math.max(0, colors[i] / scale));
  }
  return colors;
}
