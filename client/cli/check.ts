import {
  type Bounds,
  checkPrintability,
  EditError,
  FormatError,
  MeshDocument,
  type ReadResult,
  type RepairReport,
} from "../../core/mod.ts";
import { type Command, CommandError, EXIT, type Invocation } from "./command.ts";
import { readMeshFile } from "./files.ts";
import { table } from "./invocation.ts";
import { READ_OPTIONS, readOptionsOf } from "./mesh_options.ts";

interface Figures {
  format: string;
  vertices: number;
  edges: number;
  faces: number;
  components: number;
  objects: number;
  materials: number;
  images: number;
  boundaryEdges: number;
  closed: boolean;
  printable: boolean;
  /** Why it is not printable. */
  printProblems: string[];
  area: number;
  /** Only a closed mesh has one. */
  volume: number | null;
  bounds: Bounds | null;
  report: RepairReport;
  warnings: string[];
  /** Why the file fails the check. */
  problems: string[];
}

/** Imports the polygons as a room would, so that a file which passes also fits into one. */
function figuresOf(
  { polygons, format, report, warnings }: ReadResult,
  mustBeClosed: boolean,
  mustBePrintable: boolean,
): Figures {
  const document = new MeshDocument(undefined, { undoLimit: 0 }), { mesh } = document;
  try {
    const imported = polygons.positions.length > 0 ? document.import(polygons) : undefined;
    const { objects = [], materials = [], images = [] } = polygons.assets ?? {};
    const closed = mesh.faceCount > 0 && mesh.isClosed();
    const problems = mesh.check();
    if (mesh.faceCount === 0) problems.push("The file has no faces.");
    else if (mustBeClosed && !closed) problems.push("The mesh is not closed.");
    const { printable, problems: printProblems } = checkPrintability(mesh);
    if (mustBePrintable && !printable) problems.push("The mesh is not printable.");
    return {
      format,
      vertices: mesh.vertexCount,
      edges: mesh.edgeCount,
      faces: mesh.faceCount,
      components: [...mesh.components()].length,
      objects: objects.length,
      materials: materials.length,
      images: images.length,
      boundaryEdges: 2 * mesh.edgeCount - polygons.corners.length,
      closed,
      printable,
      printProblems,
      area: mesh.area(),
      volume: closed ? mesh.volume() : null,
      bounds: mesh.bounds() ?? null,
      report,
      warnings: [...warnings, ...imported?.warnings ?? []],
      problems,
    };
  } finally {
    document.destroy();
  }
}

function describe(path: string, figures: Figures): string {
  const short = (value: number): string => String(Number(value.toPrecision(8)));
  const { bounds, volume } = figures;
  const rows = [
    ...(["format", "vertices", "edges", "faces", "components"] as const).map((
      name,
    ) => [name, String(figures[name])]),
    ...(["objects", "materials", "images"] as const).filter((name) => figures[name] > 0).map((
      name,
    ) => [name, String(figures[name])]),
    ["closed", figures.closed ? "yes" : `no, ${figures.boundaryEdges} boundary edges`],
    ["printable", figures.printable ? "yes" : `no. ${figures.printProblems.join(" ")}`],
    ["area", short(figures.area)],
    ...volume === null ? [] : [["volume", short(volume)]],
    ...bounds === null
      ? []
      : [["size", bounds.max.map((value, axis) => short(value - bounds.min[axis])).join(" x ")]],
    ...figures.warnings.map((warning) => ["warning", warning]),
    ...figures.problems.map((problem) => ["problem", problem]),
  ];
  return `${path}: ${figures.problems.length === 0 ? "ok" : "failed"}\n${
    table(rows.map(([name, value]) => [`  ${name}`, value]))
  }`;
}

export const check: Command = {
  name: "check",
  summary: "Tell whether local files open, what they hold and what repair they need",
  arguments: ["<file>..."],
  options: {
    closed: { help: "Fail unless the mesh is watertight" },
    printable: { help: "Fail if edges are open, parts inside out or faces cross" },
    ...READ_OPTIONS,
  },
  /** Goes on after a bad file, and exits with the code of the first. */
  async run(invocation: Invocation): Promise<number> {
    const options = readOptionsOf(invocation);
    // A printer gets the file as it is, so repair must not hide that a part is inside out.
    if (invocation.flag("printable")) options.keepInsideOut = true;
    let exitCode: number = EXIT.ok;
    for (const file of invocation.arguments) {
      try {
        const figures = figuresOf(
          await readMeshFile(file, options),
          invocation.flag("closed"),
          invocation.flag("printable"),
        );
        const ok = figures.problems.length === 0;
        invocation.print({ file, ok, ...figures }, describe(file, figures));
        if (!ok) exitCode ||= EXIT.failed;
      } catch (error) {
        if (!(error instanceof FormatError || error instanceof EditError || error instanceof CommandError)) {
          throw error;
        }
        const { code, message } = error,
          place = error instanceof FormatError && { line: error.line, offset: error.offset };
        invocation.print(
          { file, ok: false, error: { code, message, ...place } },
          `${file}: failed\n  ${message}`,
        );
        exitCode ||= error instanceof CommandError ? error.exitCode : EXIT.failed;
      }
    }
    return exitCode;
  },
};
