import type { ZipArchive } from "../archive/zip.ts";
import { quoted, type ReadContext } from "../reading.ts";
import { MODEL_RELATIONSHIP, RELATIONSHIPS_PATH, USUAL_MODEL_PATH } from "./names.ts";
import { XmlReader } from "./xml.ts";

/** Whether a ZIP archive is a 3MF package, and not one that holds a model. */
export function isPackage(archive: ZipArchive): boolean {
  return archive.find(USUAL_MODEL_PATH) !== undefined ||
    archive.find(RELATIONSHIPS_PATH) !== undefined && archive.paths.some((path) => /\.model$/i.test(path));
}

/** The path of the model part that holds the build. */
export function rootPartOf(file: ReadContext, archive: ZipArchive): string {
  const relationships = archive.find(RELATIONSHIPS_PATH);
  let target = USUAL_MODEL_PATH;
  if (relationships) {
    new XmlReader(file, relationships).read(archive.read(relationships), (_, { Type, Target }) => {
      if (Type === MODEL_RELATIONSHIP && Target) target = Target;
    });
  }
  return archive.find(target) ?? archive.find(USUAL_MODEL_PATH) ??
    file.fail(`the package has no ${quoted(target)}, where its model should be.`);
}
