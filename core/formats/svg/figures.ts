/** Walks the elements as a renderer would, and gathers what is painted, flattened, in millimetres. */
import { innerPoints } from "../../geometry/curves.ts";
import { type Outline, type ReadonlyVec2, sizeOf } from "../../geometry/outline.ts";
import { applyMatrix, compose, type Matrix2, translation } from "../../geometry/outline_edits.ts";
import { counted } from "../../repair/report.ts";
import { listed, type ReadContext } from "../reading.ts";
import { isTransparent, Palette } from "./paint.ts";
import { SHAPE_NAMES, type Subpath, subpathsOf } from "./shapes.ts";
import { type Style, StyleSheet } from "./style_sheet.ts";
import { parseMeasure, parseTransform, toUserUnits, ValueError } from "./values.ts";
import { innerSpace, lengthOf, type Space } from "./viewport.ts";
import type { WorkBudget } from "./workload.ts";
import { MAX_DEPTH, type XmlElement } from "./xml.ts";

/** Points joined by straight edges. A closed line may or may not repeat its first point at the end. */
export interface Line {
  points: Outline;
  isClosed: boolean;
}

/** One painted shape. */
export interface Figure {
  lines: Line[];
  /** The colour of its fill, if it has one. */
  fill: string | undefined;
  rule: "nonzero" | "evenodd";
  isStroked: boolean;
}

/** Elements that are seen but have no outline, and what a warning calls them. */
const WITHOUT_OUTLINE = new Map([
  ["text", "text"],
  ["flowRoot", "text"],
  ["image", "image"],
  ["foreignObject", "embedded object"],
]);
/** What visiting an element costs, beside reading its attributes. */
const VISIT_STEPS = 40;
/** A million kilometres, in millimetres. */
const MAX_COORDINATE = 1e12;

/** Runs `read`, and reports a value that it cannot read with the element's name and line. */
export function readingValues<T>(element: XmlElement, file: ReadContext, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    return file.fail(`cannot read the <${element.name}>: ${error.message}.`, { line: element.line });
  }
}

/** The figures in the order they are painted. */
export function figuresOf(
  elements: XmlElement[],
  space: Space,
  file: ReadContext,
  work: WorkBudget,
): Figure[] {
  const walk = new FigureCollector(elements, file, work);
  walk.visit(elements[0], {}, space);
  walk.report();
  return walk.figures;
}

class FigureCollector {
  readonly figures: Figure[] = [];
  readonly #file: ReadContext;
  readonly #work: WorkBudget;
  readonly #sheet: StyleSheet;
  readonly #palette: Palette;
  readonly #byId = new Map<string, XmlElement>();
  /** The elements being drawn, from the root to the present one. */
  readonly #trail = new Set<XmlElement>();
  readonly #skipped = new Map<string, number>();
  readonly #brokenLinks = new Set<string>();

  constructor(elements: XmlElement[], file: ReadContext, work: WorkBudget) {
    this.#file = file;
    this.#work = work;
    this.#sheet = new StyleSheet(elements, file, work);
    this.#palette = new Palette(file);
    for (const element of elements.toReversed()) {
      if (element.attributes.id) this.#byId.set(element.attributes.id, element);
    }
  }

  /** `use` is the element that draws this one in place of its parent. */
  visit(element: XmlElement, outerStyle: Style, outerSpace: Space, use?: XmlElement): void {
    const { name, attributes, line } = element;
    const characters = Object.values(attributes).reduce((sum, value) => sum + value!.length + 1, 0);
    this.#work.spend(VISIT_STEPS + characters, element);
    const isContainer = ["svg", "g", "a", "switch"].includes(name) ||
      (name === "symbol" && use !== undefined);
    if (!isContainer && name !== "use" && !SHAPE_NAMES.has(name) && !WITHOUT_OUTLINE.has(name)) return;
    const style = this.#sheet.styleOf(element, outerStyle);
    if (style.display?.toLowerCase() === "none" || isTransparent(style.opacity) || !isChosen(element)) return;
    if (this.#trail.size >= MAX_DEPTH) {
      this.#file.fail(`clones nest over ${MAX_DEPTH} deep. Unlink them.`, { line, code: "too-large" });
    }
    if ([style["clip-path"], style.mask].some((value) => value && value !== "none")) {
      this.#file.warn("Clipping paths and masks were not applied: the shapes under them came in whole.");
    }

    this.#trail.add(element);
    readingValues(element, this.#file, () => {
      this.#work.spend(style.transform?.length ?? 0, element);
      let space = this.#transformed(outerSpace, style);
      if (name === "use") return this.#visitClone(element, style, space);
      if (!isContainer) return this.#draw(element, style, space);
      if (element.parent && (name === "svg" || name === "symbol")) space = innerSpace(element, space, use);
      const children = name === "switch"
        ? element.children.filter(isAlternative).slice(0, 1)
        : element.children;
      if (name === "switch") this.#work.spend(element.children.length, element);
      for (const child of children) this.visit(child, style, space);
    });
    this.#trail.delete(element);
  }

  report(): void {
    for (const [what, count] of this.#skipped) {
      if (what !== "text") this.#file.leaveOut(counted(count, what));
      else this.#file.warn(`Not kept: ${counted(count, "piece")} of text. Convert text to paths to cut it.`);
    }
    if (this.#brokenLinks.size > 0) {
      this.#file.leaveOut(
        `clones of what is missing, in another file or the clone itself: ${listed(this.#brokenLinks)}`,
      );
    }
    this.#palette.report();
  }

  #transformed(space: Space, style: Style): Space {
    if (style.transform === undefined) return space;
    if (style["transform-box"]?.match(/fill|stroke/)) {
      this.#file.warn("CSS transform-box was not applied, so some shapes may be out of place.");
    }
    const [x, y] = originOf(style["transform-origin"] ?? "0 0", space);
    const steps = [translation(x, y), parseTransform(style.transform, space.dpi), translation(-x, -y)];
    return { ...space, matrix: steps.reduce(compose, space.matrix) };
  }

  #visitClone(use: XmlElement, style: Style, space: Space): void {
    const { attributes } = use;
    const link =
      (attributes.href ?? Object.entries(attributes).find(([name]) => name.endsWith(":href"))?.[1] ?? "")
        .trim();
    const original = link.startsWith("#") ? this.#byId.get(link.slice(1)) : undefined;
    if (original === undefined || this.#trail.has(original)) {
      this.#brokenLinks.add(link);
      return;
    }
    const shift = translation(lengthOf(use, "x", space) ?? 0, lengthOf(use, "y", space) ?? 0);
    this.visit(original, style, { ...space, matrix: compose(space.matrix, shift) }, use);
  }

  #draw(element: XmlElement, style: Style, space: Space): void {
    if (style.visibility?.match(/^(hidden|collapse)$/i)) return;
    const what = WITHOUT_OUTLINE.get(element.name);
    if (what !== undefined) {
      this.#skipped.set(what, (this.#skipped.get(what) ?? 0) + 1);
      return;
    }
    const fill = element.name === "line" ? undefined : this.#palette.paintOf(style, "fill");
    const isStroked = this.#palette.paintOf(style, "stroke") !== undefined;
    if (fill === undefined && !isStroked) return;
    const lines = subpathsOf(element, space).map((subpath) => this.#flatten(subpath, space.matrix, element));
    const rule = style["fill-rule"]?.toLowerCase() === "evenodd" ? "evenodd" : "nonzero";
    if (lines.length > 0) this.figures.push({ lines, fill, rule, isStroked });
  }

  #flatten({ start, curves, isClosed }: Subpath, matrix: Matrix2, element: XmlElement): Line {
    const place = (point: ReadonlyVec2): ReadonlyVec2 => {
      const placed = applyMatrix(matrix, point);
      if (Math.abs(placed[0]) < MAX_COORDINATE && Math.abs(placed[1]) < MAX_COORDINATE) return placed;
      throw new ValueError("one of its numbers is too large for a drawing");
    };
    const stretch = greatestStretch(matrix);
    const tolerance = this.#file.options.svg?.tolerance ??
      toleranceFor(stretch * roughSize({ start, curves, isClosed }));
    const points = [place(start)];
    let from = start;
    for (const curve of curves) {
      const between = innerPoints(from, curve, tolerance / stretch);
      this.#work.addPoints(between.length + 1, element);
      for (const point of [...between, curve.to]) points.push(place(point));
      from = curve.to;
    }
    return { points, isClosed };
  }
}

/** 0.02 mm is finer than printers and cutters work. Small shapes stay round, and vast ones stay light. */
function toleranceFor(size: number): number {
  return Math.min(size / 1000, Math.max(0.02, size / 100_000));
}

function roughSize({ start, curves }: Subpath): number {
  const points = [start];
  let longArc = 0;
  for (const curve of curves) {
    points.push(..."controls" in curve ? curve.controls : [], curve.to);
    if ("radius" in curve && curve.large) longArc = Math.max(longArc, 2 * Math.max(...[curve.radius].flat()));
  }
  return Math.max(sizeOf(points), longArc);
}

/** The largest singular value. */
function greatestStretch([a, b, c, d]: Matrix2): number {
  return (Math.hypot(a + d, b - c) + Math.hypot(a - d, b + c)) / 2;
}

/** Illustrator puts its private data behind an extension that no reader has. */
function isChosen({ attributes }: XmlElement): boolean {
  return attributes.requiredExtensions === undefined;
}

function isAlternative(element: XmlElement): boolean {
  const { name, attributes: { systemLanguage = "en" } } = element;
  return isChosen(element) && !["title", "desc", "metadata"].includes(name) && /\ben\b/.test(systemLanguage);
}

function originOf(text: string, { size, dpi }: Space): number[] {
  const keywords = new Map([["left", "0"], ["top", "0"], ["center", "50%"], ["right", "100%"], [
    "bottom",
    "100%",
  ]]);
  const [first, second = "center"] = text.toLowerCase().split(/\s+/, 2);
  const isSwapped = /top|bottom/.test(first) || /left|right/.test(second);
  return (isSwapped ? [second, first] : [first, second])
    .map((word, axis) =>
      toUserUnits(parseMeasure("transform-origin", keywords.get(word) ?? word), dpi, size[axis])
    );
}
