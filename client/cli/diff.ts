/** Comparing and merging local files, with no server. */
import {
  diffMesh,
  type DiffOptions,
  mergeMeshes,
  type MergePlace,
  MeshDocument,
  type Polygons,
  type Vec3,
} from "../../core/mod.ts";
import { counted } from "../../core/protocol.ts";
import { type Command, EXIT, type Invocation, type Option, usageError } from "./command.ts";
import { readMeshFile, writeMeshFile } from "./files.ts";
import { READ_OPTIONS, readOptionsOf, WRITE_OPTIONS, writeOptionsOf } from "./mesh_options.ts";

export const DIFF_OPTIONS: Record<string, Option> = {
  "rounding": {
    value: "LENGTH",
    help: "How far a coordinate may be off and count as unchanged, by default 1e-6",
  },
  "keep-triangles": { help: "Take a polygon that is merely cut into triangles as changed" },
};

export function diffOptionsOf({ number, flag }: Invocation): DiffOptions {
  const tolerance = number("rounding");
  if (tolerance !== undefined && tolerance < 0) throw usageError("--rounding cannot be negative.");
  return { tolerance, triangulated: flag("keep-triangles") ? false : undefined };
}

export function placeText(position: Vec3): string {
  return `(${position.map((value) => Number(value.toPrecision(6))).join(", ")})`;
}

/** Git gives an empty file for a side that has none. `name` stands in for its temporary names, which tell no format. */
async function readSide(
  path: string,
  invocation: Invocation,
  warnings: string[],
  name?: string,
): Promise<Polygons> {
  const isEmpty = path !== "-" && (await Deno.stat(path).catch(() => undefined))?.size === 0;
  if (isEmpty) return new MeshDocument().mesh.toPolygons();
  const read = await readMeshFile(path, { ...readOptionsOf(invocation), keepInsideOut: true }, name);
  warnings.push(...read.warnings);
  return read.polygons;
}

export const diff: Command = {
  name: "diff",
  summary: "Say where two local files differ; fails if they do",
  arguments: ["<old>", "<new>"],
  options: { ...DIFF_OPTIONS, ...READ_OPTIONS },
  async run(invocation: Invocation): Promise<number> {
    const options = diffOptionsOf(invocation);
    const warnings: string[] = [];
    const old = await readSide(invocation.arguments[0], invocation, warnings);
    const changed = await readSide(invocation.arguments[1], invocation, warnings);
    const document = new MeshDocument(undefined, { undoLimit: 0 });
    if (old.positions.length > 0) document.import(old);
    const found = diffMesh(document.mesh, changed, options);

    const regions = found.regions.map(({ position, removed, added, moved }) => (
      { position, removed: removed.length, added: added.length, moved: moved.length }
    ));
    const lines = regions.map(({ position, removed, added, moved }) =>
      `At ${placeText(position)}: ${counted(removed, "face")} removed, ${added} added, ` +
      `${counted(moved, "vertex", "vertices")} moved.`
    );
    const repainted = found.repainted.length;
    if (repainted > 0) lines.push(`Other colours, UVs or group names on ${counted(repainted, "face")}.`);
    const differs = found.edits.length > 0;
    if (lines.length === 0) lines.push(differs ? "Only vertices without a face differ." : "No difference.");
    for (const warning of new Set(warnings)) invocation.warn(warning);
    invocation.print({ differs, regions, repainted, warnings: [...new Set(warnings)] }, lines.join("\n"));
    return differs ? EXIT.failed : EXIT.ok;
  },
};

export const merge: Command = {
  name: "merge",
  summary: "Merge two changed copies of a local file; fails on conflicts",
  arguments: ["<base>", "<ours>", "<theirs>"],
  options: {
    output: { value: "FILE", short: "o", help: "Where to write the result" },
    name: { value: "PATH", help: "The model's real path, where the others are git's temporary files" },
    ...DIFF_OPTIONS,
    ...WRITE_OPTIONS,
    ...READ_OPTIONS,
  },
  async run(invocation: Invocation): Promise<number> {
    const output = invocation.text("output");
    if (!output || output === "-") throw usageError("merge needs a file to write: -o FILE.");
    const name = invocation.text("name");
    const writeOptions = writeOptionsOf(invocation, name ?? output);
    const options = diffOptionsOf(invocation);
    const warnings: string[] = [];
    const sides: Polygons[] = [];
    for (const path of invocation.arguments) sides.push(await readSide(path, invocation, warnings, name));
    const { polygons, conflicts, reviews } = mergeMeshes(sides[0], sides[1], sides[2], options);
    warnings.push(...(await writeMeshFile(output, polygons, writeOptions, name)).warnings);

    const linesOf = (label: string, places: MergePlace[]): string[] =>
      places.map(({ position, reason }) =>
        `${label} at ${placeText(position)}: ${reason.replace(/\.$/, "")}.`
      );
    const verdict = conflicts.length === 0
      ? `Merged ${name ?? output}.`
      : `${name ?? output} has ${
        counted(conflicts.length, "conflict")
      }. It holds our version of each, and any ` +
        `faces of theirs as separate parts in the group "theirs".`;
    for (const warning of new Set(warnings)) invocation.warn(warning);
    invocation.print(
      { conflicts, reviews, warnings: [...new Set(warnings)] },
      [...linesOf("Conflict", conflicts), ...linesOf("Check the shape", reviews), verdict].join("\n"),
    );
    return conflicts.length > 0 ? EXIT.failed : EXIT.ok;
  },
};
