import { extname } from "node:path";
import { type Command, type Invocation, usageError } from "./command.ts";
import { readMeshFile, writeMeshFile, type Written } from "./files.ts";
import { READ_OPTIONS, readOptionsOf, WRITE_OPTIONS, writeOptionsOf } from "./mesh_options.ts";
import { sizeOf } from "./wording.ts";

/** `part.stl` becomes `part-01.stl`, with enough digits for the names to sort. */
function numbered(path: string, index: number, count: number): string {
  const extension = extname(path);
  const number = String(index + 1).padStart(String(count).length, "0");
  return `${path.slice(0, path.length - extension.length)}-${number}${extension}`;
}

export const convert: Command = {
  name: "convert",
  summary: "Repair a local file and write it in another format",
  arguments: ["<input>", "<output>"],
  options: {
    ...WRITE_OPTIONS,
    ...READ_OPTIONS,
    "split-components": { help: "Write each part to a numbered file of its own" },
  },
  async run(invocation: Invocation): Promise<void> {
    const [input, output] = invocation.arguments;
    const readOptions = readOptionsOf(invocation);
    const writeOptions = writeOptionsOf(invocation, output);
    if (readOptions.splitComponents && output === "-") {
      throw usageError("--split-components writes several files, so it needs a name for them.");
    }
    const { polygons, components = [], format, report, warnings } = await readMeshFile(input, readOptions);
    const written: Written[] = [];
    if (components.length === 0) written.push(await writeMeshFile(output, polygons, writeOptions));
    else if (report.unusedVertices > 0 && !readOptions.dropUnusedVertices) {
      warnings.push("Not written: the vertices that no face uses, since they belong to no part.");
    }
    for (const [index, component] of components.entries()) {
      written.push(await writeMeshFile(numbered(output, index, components.length), component, writeOptions));
    }

    const files = written.flatMap(({ files }) => files);
    const allWarnings = [...new Set([...warnings, ...written.flatMap(({ warnings }) => warnings)])];
    for (const warning of allWarnings) invocation.warn(warning);
    if (output === "-") return;
    const vertices = polygons.positions.length / 3;
    const faces = polygons.faceStarts.length - 1;
    invocation.print(
      { from: format, to: writeOptions.format, files, vertices, faces, report, warnings: allWarnings },
      `Converted ${sizeOf({ vertices, faces })} to ${files.join(", ")}.`,
    );
  },
};
