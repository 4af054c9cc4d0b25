/** Walks the elements as a renderer would, and gathers what is painted, flattened, in millimetres. */
import { fill, union } from "../../geometry/clipping.ts";
import { bounds, type Region } from "../../geometry/outline.ts";
import { applyMatrix, compose, type Matrix2, translation } from "../../geometry/outline_edits.ts";
import { counted } from "../../repair/report.ts";
import { flattenSubpath, greatestStretch, isInRange, type Line, type Stroke } from "../drawing/lines.ts";
import type { WorkBudget } from "../drawing/workload.ts";
import { listed, type ReadContext } from "../reading.ts";
import { Clip } from "./clips.ts";
import { fontsOf, styleLength, withGeometry, withoutFontUnits } from "./lengths.ts";
import { hrefOf, Links } from "./links.ts";
import { isTransparent, Palette } from "./paint.ts";
import { SHAPE_NAMES, subpathsOf } from "./shapes.ts";
import type { Style, StyleSheet } from "./style_sheet.ts";
import { MM_PER_INCH, parseMeasure, parseTransform, toUserUnits, ValueError } from "./values.ts";
import { lengthOf, type Space, viewportOf } from "./viewport.ts";
import { MAX_DEPTH, type XmlElement } from "./xml.ts";

/** One painted shape. */
export interface Figure {
  lines: Line[];
  /** The colour of its fill, if it has one. */
  fill: string | undefined;
  rule: "nonzero" | "evenodd";
  stroke: Stroke | undefined;
  /** It is shown only where all of these overlap. */
  clips: Clip[];
}

/** What the figure's fill covers. */
export function regionsOf({ lines, rule, clips }: Figure): Region[] {
  return clips.reduce(
    (regions, clip) => clip.clipFill(regions),
    fill(lines.map(({ points }) => points), rule),
  );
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
const IMAGE_ADVICE = "Trace an image to cut it, or give a plain fill to a shape that is filled with one.";
const TOO_LARGE = "one of its numbers is too large for a drawing";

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
  sheet: StyleSheet,
  space: Space,
  file: ReadContext,
  work: WorkBudget,
): Figure[] {
  const walk = new FigureCollector(elements, sheet, file, work);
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
  readonly #links: Links;
  /** By the id of the clipping path and the space in which it is used; `undefined` for one that cannot be applied. */
  readonly #clips = new Map<string, Clip | undefined>();
  /** While a clipping path is walked, its shapes count whatever their paint. */
  #clipPath: { hasText: boolean } | undefined;
  /** The elements being drawn, from the root to the present one. */
  readonly #trail = new Set<XmlElement>();
  readonly #skipped = new Map<string, number>();
  readonly #brokenLinks = new Set<string>();

  constructor(elements: XmlElement[], sheet: StyleSheet, file: ReadContext, work: WorkBudget) {
    this.#file = file;
    this.#work = work;
    this.#sheet = sheet;
    this.#palette = new Palette(file);
    this.#links = new Links(elements);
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
    if (style.display?.toLowerCase() === "none" || !isChosen(element)) return;
    if (isTransparent(style.opacity) && !this.#clipPath) return;
    if (this.#trail.size >= MAX_DEPTH) {
      this.#file.fail(`clones nest over ${MAX_DEPTH} deep. Unlink them.`, { line, code: "too-large" });
    }
    if (style.mask && style.mask !== "none") {
      this.#file.warn("Masks were not applied: the shapes under them came in whole.");
    }

    this.#trail.add(element);
    readingValues(element, this.#file, () => {
      this.#work.spend((style.transform?.length ?? 0) + (style.d?.length ?? 0), element);
      const first = this.figures.length;
      const fonts = element.parent ? fontsOf(style, outerSpace.fonts, outerSpace.dpi) : outerSpace.fonts;
      const sized = withGeometry(element, style, fonts, this.#file);
      let space = this.#transformed({ ...outerSpace, fonts }, style);
      if (name === "use") space = this.#visitClone(sized, style, space);
      else if (isContainer) this.#visitChildren(sized, style, space, use);
      else this.#draw(sized, style, space);
      this.#applyClip(first, this.#clipOf(style, space, first), element);
    });
    this.#trail.delete(element);
  }

  report(): void {
    for (const [what, count] of this.#skipped) {
      if (what === "text") {
        this.#file.warn(`Not kept: ${counted(count, "piece")} of text. Convert text to paths to cut it.`);
      } else if (what === "image") {
        this.#file.warn(`Not kept: ${counted(count, what)}. ${IMAGE_ADVICE}`);
      } else this.#file.leaveOut(counted(count, what));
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
    const [x, y] = originOf(withoutFontUnits(style["transform-origin"] ?? "0 0", space.fonts), space);
    const matrix = parseTransform(withoutFontUnits(style.transform, space.fonts), space.dpi);
    const steps = [translation(x, y), matrix, translation(-x, -y)];
    return { ...space, matrix: steps.reduce(compose, space.matrix) };
  }

  #visitChildren(element: XmlElement, style: Style, outer: Space, use?: XmlElement): void {
    const { name } = element;
    const first = this.figures.length;
    const isViewport = element.parent && (name === "svg" || name === "symbol");
    const { space, edge } = isViewport ? viewportOf(element, outer, use) : { space: outer, edge: undefined };
    const children = name === "switch"
      ? element.children.filter(isAlternative).slice(0, 1)
      : element.children;
    if (name === "switch") this.#work.spend(element.children.length, element);
    for (const child of children) this.visit(child, style, space);
    if (edge === undefined || /^(visible|auto)$/i.test(style.overflow ?? "")) return;
    if (!edge.every(isInRange)) throw new ValueError(TOO_LARGE);
    this.#work.spend(10 * VISIT_STEPS, element);
    this.#applyClip(first, new Clip([{ outline: edge, holes: [] }], this.#work, element), element);
  }

  /** Returns the space in which the original was drawn. */
  #visitClone(use: XmlElement, style: Style, outer: Space): Space {
    const link = hrefOf(use);
    const original = this.#links.find(link);
    const shift = translation(lengthOf(use, "x", outer) ?? 0, lengthOf(use, "y", outer) ?? 0);
    const space = { ...outer, matrix: compose(outer.matrix, shift) };
    if (original === undefined || this.#trail.has(original)) this.#brokenLinks.add(link);
    else this.visit(original, style, space, use);
    return space;
  }

  /** Clips the figures from index `first` on. */
  #applyClip(first: number, clip: Clip | undefined, element: XmlElement): void {
    for (const { clips, lines } of clip ? this.figures.slice(first) : []) {
      this.#work.spend(lines.reduce((sum, { points }) => sum + points.length, 0), element);
      clips.push(clip!);
    }
  }

  /** The `clip-path` of the element that drew the figures from index `first` on. A link to nothing clips nothing. */
  #clipOf(style: Style, space: Space, first: number): Clip | undefined {
    const link = style["clip-path"];
    if (!link || link === "none" || first === this.figures.length) return undefined;
    const path = this.#links.find(link);
    if (path?.name !== "clipPath" || this.#trail.has(path)) {
      if (!/^url\(/i.test(link)) this.#file.warn("Clipping by CSS shapes was not applied: use a <clipPath>.");
      return undefined;
    }
    const ancestors: XmlElement[] = [];
    for (let at: XmlElement | undefined = path; at; at = at.parent) ancestors.push(at);
    this.#work.spend(VISIT_STEPS * ancestors.length, path);
    const pathStyle = ancestors.reduceRight((outer: Style, each) => this.#sheet.styleOf(each, outer), {});
    let inner = this.#transformed(space, pathStyle);
    if (path.attributes.clipPathUnits === "objectBoundingBox") {
      inner = { ...inner, matrix: compose(inner.matrix, boxMatrix(this.figures.slice(first), space.matrix)) };
    }
    this.#trail.add(path);
    const key = [path.attributes.id, inner.matrix, inner.size].join();
    if (!this.#clips.has(key)) this.#clips.set(key, this.#traceClip(path, pathStyle, inner));
    this.#applyClip(first, this.#clipOf(pathStyle, space, first), path);
    this.#trail.delete(path);
    return this.#clips.get(key);
  }

  #traceClip(path: XmlElement, style: Style, space: Space): Clip | undefined {
    const first = this.figures.length;
    const outer = this.#clipPath;
    const state = this.#clipPath = { hasText: false };
    for (const child of path.children) if (child.name !== "g") this.visit(child, style, space);
    this.#clipPath = outer;
    const figures = this.figures.splice(first);
    if (state.hasText) {
      this.#file.warn("Clipping paths with text were not applied. Convert the text to paths.");
      return undefined;
    }
    this.#work.spend(50 * VISIT_STEPS, path);
    this.#work.checkClippingCost(figures.flatMap(({ lines }) => lines.map(({ points }) => points)));
    const regions = figures.flatMap(regionsOf);
    return new Clip(figures.length > 1 ? union(regions) : regions, this.#work, path);
  }

  #draw(element: XmlElement, style: Style, space: Space): void {
    if (style.visibility?.match(/^(hidden|collapse)$/i)) return;
    const isClip = this.#clipPath !== undefined;
    const hasImage = !isClip && this.#links.isImagePattern(style.fill);
    const what = WITHOUT_OUTLINE.get(element.name) ?? (hasImage ? "image" : undefined);
    if (what === "text" && this.#clipPath) this.#clipPath.hasText = true;
    else if (what !== undefined) this.#skipped.set(what, (this.#skipped.get(what) ?? 0) + 1);
    if (WITHOUT_OUTLINE.has(element.name)) return;

    const fill = isClip || hasImage || element.name === "line"
      ? undefined
      : this.#palette.paintOf(style, "fill");
    const color = isClip ? undefined : this.#palette.paintOf(style, "stroke");
    if (fill === undefined && color === undefined && !isClip) return;
    const { tolerance } = this.#file.options.svg ?? {};
    const lines = subpathsOf(element, space).map((subpath) =>
      flattenSubpath(subpath, space.matrix, tolerance, (count) => this.#work.addPoints(count, element))
    );
    if (!lines.every(({ points }) => points.every(isInRange))) throw new ValueError(TOO_LARGE);
    const rule = style[isClip ? "clip-rule" : "fill-rule"]?.toLowerCase() === "evenodd"
      ? "evenodd"
      : "nonzero";
    const stroke = color === undefined ? undefined : { color, width: strokeWidthOf(style, space) };
    if (lines.length > 0) this.figures.push({ lines, fill, rule, stroke, clips: [] });
  }
}

/** In millimetres. */
function strokeWidthOf(style: Style, { matrix, size, fonts, dpi }: Space): number {
  const width = styleLength(style["stroke-width"] ?? "1", fonts, dpi, Math.hypot(...size) / Math.SQRT2) ?? 1;
  return width *
    (style["vector-effect"] === "non-scaling-stroke" ? MM_PER_INCH / dpi : greatestStretch(matrix));
}

/** Lays the unit square on the box round the figures, in the user units that `matrix` turns into millimetres. */
function boxMatrix(figures: readonly Figure[], [a, b, c, d, e, f]: Matrix2): Matrix2 {
  const det = a * d - b * c || 1;
  const inverse = compose([d / det, -b / det, -c / det, a / det, 0, 0], translation(-e, -f));
  const points = figures.flatMap(({ lines }) => lines.flatMap(({ points }) => points));
  const { min, max } = bounds(points.map((point) => applyMatrix(inverse, point)));
  return [max[0] - min[0], 0, 0, max[1] - min[1], min[0], min[1]];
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
