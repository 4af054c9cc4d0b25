/** Walks the model space, expanding blocks, and gathers its lines, flattened, in millimetres. */
import { type ReadonlyVec2, sizeOf } from "../../geometry/outline.ts";
import { applyMatrix, compose, type Matrix2, rotation, translation } from "../../geometry/outline_edits.ts";
import { type Nurbs, nurbsPoints } from "../../geometry/splines.ts";
import { counted } from "../../repair/report.ts";
import { ColorFilter } from "../drawing/colors.ts";
import type { DrawingContext } from "../drawing/cutting.ts";
import { type CutLine, flattenSubpath, isInRange, type Line, toleranceFor } from "../drawing/lines.ts";
import { listed, quoted } from "../reading.ts";
import { CURVE_TYPES, curveOf, entityOf, planeOf, pointOf } from "./entities.ts";
import { type Appearance, DEFAULT_APPEARANCE, Layers } from "./layers.ts";
import type { Entity } from "./library.d.ts";
import { type Block, type DxfDocument, type DxfRecord, numberOf } from "./records.ts";

export interface DxfLine extends CutLine {
  layer: string;
}

const MAX_BLOCK_DEPTH = 64;
const MAX_LINES = 300_000;
/** What visiting an entity or one copy of a block costs, beside reading its values. */
const VISIT_STEPS = 40;
/** The line types in which draughtsmen draw what is not an edge of the part. */
const CONSTRUCTION_LINES = /cent(er|re)|hidden|phantom|dashdot/i;
const TEXT_TYPES = ["TEXT", "MTEXT", "ATTRIB"];
/** These draw nothing that could be missed. */
const UNSEEN_TYPES = ["POINT", "VIEWPORT", "ATTDEF"];

export function linesOf(document: DxfDocument, millimeters: number, drawing: DrawingContext): DxfLine[] {
  const walk = new LineCollector(document, drawing);
  const matrix: Matrix2 = [millimeters, 0, 0, millimeters, 0, 0];
  for (const record of document.entities) walk.visit(record, matrix, DEFAULT_APPEARANCE);
  walk.report();
  return walk.lines;
}

class LineCollector {
  readonly lines: DxfLine[] = [];
  readonly #blocks: Map<string, Block>;
  readonly #drawing: DrawingContext;
  readonly #layers: Layers;
  readonly #colors: ColorFilter;
  /** The blocks being drawn, from the outermost to the present one. */
  readonly #trail = new Set<Block>();
  /** The entities of blocks, which are read once however often they are drawn. */
  readonly #entities = new Map<DxfRecord, Entity>();
  /** Counts, by what a warning calls them. */
  readonly #skipped = new Map<string, number>();
  readonly #otherTypes = new Set<string>();
  readonly #brokenBlocks = new Set<string>();

  constructor(document: DxfDocument, drawing: DrawingContext) {
    this.#blocks = document.blocks;
    this.#drawing = drawing;
    this.#layers = new Layers(document.layers, drawing.file);
    this.#colors = new ColorFilter(drawing.file, drawing.options);
  }

  visit(record: DxfRecord, outerMatrix: Matrix2, outer: Appearance): void {
    const { type } = record;
    const { file, work, options } = this.#drawing;
    work.spend(VISIT_STEPS + record.groups.length + (record.vertices?.length ?? 0), record);
    const isInvisible = numberOf(record, 60) === 1;
    if (isInvisible || UNSEEN_TYPES.includes(type)) return;
    if (numberOf(record, 67) === 1) return this.#skip("paper space object");
    const appearance = this.#layers.appearanceOf(record, outer);
    const { layer, color, lineType } = appearance;
    if (!this.#layers.isRead(layer, type === "INSERT")) return;
    if (TEXT_TYPES.includes(type)) return this.#skip("text");
    if (type !== "INSERT" && !CURVE_TYPES.has(type)) return void this.#otherTypes.add(type);

    const entity = this.#entities.get(record) ?? entityOf(record);
    if (this.#trail.size > 0) this.#entities.set(record, entity);
    if (entity.polygonMesh || entity.polyfaceMesh) return this.#skip("3D mesh object");
    const plane = planeOf(record, entity);
    if (plane === undefined) return this.#skip("tilted object");
    const matrix = compose(outerMatrix, plane);
    if (type === "INSERT") return this.#insert(record, entity, matrix, appearance);
    if (CONSTRUCTION_LINES.test(lineType) && !this.#layers.isChosen(layer)) {
      return this.#skip("construction line");
    }
    if (!this.#colors.keepsLine(color)) return;
    if (Math.abs((entity.start?.z ?? 0) - (entity.end?.z ?? 0)) > 1e-6) {
      file.warn("The drawing is not flat, and was taken as seen from above.");
    }

    const curve = curveOf(record, entity, file);
    const line = "knots" in curve
      ? this.#flattenNurbs(curve, matrix, record)
      : flattenSubpath(curve, matrix, options.tolerance, (count) => work.addPoints(count, record));
    if (!line.points.every(isInRange)) {
      file.fail(`the ${type} has a number that is too large for a drawing.`, { line: record.line });
    }
    if (this.lines.push({ ...line, color, width: 0, layer }) > MAX_LINES) {
      const cause = "the drawing's blocks expand to over 300,000 lines. Simplify or split it.";
      file.fail(cause, { line: record.line, code: "too-large" });
    }
  }

  report(): void {
    const { file } = this.#drawing;
    for (const [what, count] of this.#skipped) {
      if (what === "text") file.warn(`Not kept: ${counted(count, "piece")} of text. Explode text to cut it.`);
      else if (what !== "construction line") file.leaveOut(counted(count, what));
      else {file.warn(
          `Not kept: ${counted(count, what)}, such as center lines. Choose their layer to cut them.`,
        );}
    }
    if (this.#otherTypes.size > 0) file.leaveOut(`entities of the types ${listed(this.#otherTypes)}`);
    if (this.#brokenBlocks.size > 0) {
      file.leaveOut(
        `blocks that are missing, in another file or within themselves: ${listed(this.#brokenBlocks)}`,
      );
    }
    this.#layers.report();
    this.#colors.report();
  }

  #skip(what: string): void {
    this.#skipped.set(what, (this.#skipped.get(what) ?? 0) + 1);
  }

  #insert(record: DxfRecord, entity: Entity, outer: Matrix2, appearance: Appearance): void {
    const { file, work } = this.#drawing;
    const { block: name = "", scaleX = 1, scaleY = 1, columnSpacing = 0, rowSpacing = 0 } = entity;
    const block = this.#blocks.get(name.toUpperCase());
    const isExternal = block !== undefined && ((numberOf(block.header, 70) ?? 0) & 4) !== 0;
    if (block === undefined || isExternal || this.#trail.has(block)) return void this.#brokenBlocks.add(name);
    if (this.#trail.size >= MAX_BLOCK_DEPTH) {
      const cause = `blocks nest over ${MAX_BLOCK_DEPTH} deep at ${quoted(name)}. Explode them.`;
      file.fail(cause, { line: record.line, code: "too-large" });
    }
    const [columns, rows] = [entity.columnCount, entity.rowCount].map((count) => Math.max(count ?? 1, 1));
    work.spend(VISIT_STEPS * columns * rows, record);
    const [baseX, baseY] = [10, 20].map((code) => numberOf(block.header, code) ?? 0);
    const turned = [translation(...pointOf(entity)), rotation((entity.rotation ?? 0) * Math.PI / 180)]
      .reduce(compose, outer);
    const scaled = compose([scaleX, 0, 0, scaleY, 0, 0], translation(-baseX, -baseY));
    this.#trail.add(block);
    for (let copy = 0; copy < columns * rows; copy++) {
      const shift = translation(copy % columns * columnSpacing, Math.floor(copy / columns) * rowSpacing);
      const matrix = compose(compose(turned, shift), scaled);
      for (const inner of block.entities) this.visit(inner, matrix, appearance);
    }
    this.#trail.delete(block);
  }

  #flattenNurbs(nurbs: Nurbs, matrix: Matrix2, record: DxfRecord): Line {
    const { work, options } = this.#drawing;
    const controls = nurbs.controls.map((point) => applyMatrix(matrix, point));
    const tolerance = options.tolerance ?? toleranceFor(sizeOf(controls));
    const points: ReadonlyVec2[] = [];
    for (const point of nurbsPoints({ ...nurbs, controls }, tolerance)) {
      work.addPoints(1, record);
      work.spend(5 * nurbs.degree ** 2, record);
      points.push(point);
    }
    return { points, isClosed: false };
  }
}
