/**
 * 1. Parse the root model part, and each other part when a reference first leads to it.
 * 2. Walk from the build's items through their components, and list each object at its place, in millimetres.
 * 3. Copy the triangles of each. Each becomes an object, and its name the group of its faces.
 */
import { type Asset, CHANNELS } from "../../assets/model.ts";
import { transformPoint, type Vec3 } from "../../geometry/vector.ts";
import type { Color } from "../../mesh/polygons.ts";
import { counted } from "../../repair/report.ts";
import { isZip } from "../archive/signatures.ts";
import { ZipArchive } from "../archive/zip.ts";
import { assetOf, objectsOf } from "../asset_reading.ts";
import { channelOfRuns, type FaceRun } from "../channel_builder.ts";
import { composed, IDENTITY, mirrors, type Placement } from "../placement.ts";
import { PolygonBuilder } from "../polygon_builder.ts";
import { quoted, type ReadContext } from "../reading.ts";
import { MAX_ITEMS, type ModelObject, ModelPart, type Reference, type Totals } from "./model_part.ts";
import { rootPartOf } from "./package.ts";
import type { Property } from "./properties.ts";

const MAX_COMPONENT_DEPTH = 64;

function placementsOf(file: ReadContext, archive: ZipArchive): Placement<ModelObject>[] {
  const totals: Totals = { vertices: 0, faces: 0, items: 0 };
  const parts = new Map<string, ModelPart>();
  const partAt = (path: string): ModelPart => {
    if (!parts.has(path)) parts.set(path, new ModelPart(file, path, archive.read(path), totals));
    return parts.get(path)!;
  };
  const placements: Placement<ModelObject>[] = [];
  const ancestors = new Set<ModelObject>();
  const root = partAt(rootPartOf(file, archive));
  const toMillimeters = IDENTITY.map((value, i) => i < 12 ? value * root.millimeters : value);

  const place = (reference: Reference, from: ModelPart, parent?: Placement<ModelObject>): void => {
    const { id, path = from.path, line } = reference;
    const fail = (cause: string): never => file.fail(`in ${quoted(from.path)}, ${cause}`, { line });
    const part = partAt(archive.find(path) ?? fail(`${quoted(path)} is named, but is not in the package.`));
    const object = part.objects.get(id) ?? fail(`object ${id} is used, but ${quoted(part.path)} lacks it.`);
    if (ancestors.has(object)) fail(`object ${id} is a component of itself.`);
    if (placements.length === MAX_ITEMS || ancestors.size === MAX_COMPONENT_DEPTH) {
      const excess = placements.length === MAX_ITEMS
        ? `multiply to over ${counted(MAX_ITEMS, "instance")}`
        : `nest over ${MAX_COMPONENT_DEPTH} deep`;
      file.fail(`the components ${excess}. Split the model.`, { code: "too-large" });
    }
    // The root part's unit holds for all, as the production extension says.
    const matrix = composed(parent?.matrix ?? toMillimeters, reference.matrix);
    const placement = { name: object.name || (parent?.name ?? ""), parent, matrix, content: object };
    placements.push(placement);
    ancestors.add(object);
    for (const component of object.components) place(component, part, placement);
    ancestors.delete(object);
  };

  let items = root.build;
  if (items.length === 0 && root.objects.size > 0) {
    file.warn("The build has no items, so every object was read where it was modelled.");
    const used = new Set(
      [...root.objects.values()].flatMap(({ components }) => components.map(({ id }) => id)),
    );
    items = [...root.objects.keys()].filter((id) => !used.has(id)).map((id) => ({
      id,
      matrix: IDENTITY,
      line: 1,
    }));
  }
  for (const item of items) place(item, root);
  const placed = new Set(placements.map(({ content }) => content));
  if ([...root.objects.values()].some((object) => !placed.has(object))) {
    file.leaveOut("objects that are not in the build");
  }
  return placements;
}

/** A name for each placement that no other has. A lone object without a name needs none. */
function groupNamesOf(placements: Placement<ModelObject>[]): string[] {
  const unnamed = placements.filter(({ name }) => !name).length;
  const taken = new Set(placements.map(({ name }) => name));
  const lastNumbers = new Map<string, number>();
  return placements.map(({ name }) => {
    let number = (lastNumbers.get(name) ?? 0) + 1;
    const keepsName = number === 1 && (name || unnamed === 1);
    const numbered = (): string => `${name || "Object"} ${number}`;
    while (!keepsName && taken.has(numbered())) number++;
    lastNumbers.set(name, number);
    if (!keepsName) taken.add(numbered());
    return keepsName ? name : numbered();
  });
}

/** The name of the set that each triangle is in. A face has one group, so where sets overlap the first counts. */
function setNamesOf(file: ReadContext, { sets, triangleCount }: ModelObject): string[] {
  const names: string[] = [];
  let covered = 0;
  for (const { name, first, last } of sets.filter(isWithin).sort((a, b) => a.first - b.first)) {
    if (first < covered) file.leaveOut("a face's further triangle sets, as it can be in only one group");
    names.length = triangleCount;
    names.fill(name, Math.max(first, covered), last + 1);
    covered = Math.max(covered, last + 1);
  }
  return names;

  function isWithin({ first, last }: { first: number; last: number }): boolean {
    if (first >= 0 && first <= last && last < triangleCount) return true;
    file.leaveOutDamaged("triangle sets");
    return false;
  }
}

function isSame(a: Color | undefined, b: Color | undefined): boolean {
  return a?.[0] === b?.[0] && a?.[1] === b?.[1] && a?.[2] === b?.[2];
}

function propertiesOf({ part, firstTriangle }: ModelObject, triangle: number): Property[] | undefined {
  const { propertyIndices: indices } = part;
  const at = 4 * (firstTriangle + triangle);
  if (at >= indices.length || indices.items[at] === -1) return undefined;
  return [1, 2, 3].map((corner) => part.properties.at(indices.items[at], indices.items[at + corner]));
}

/** 3MF colours corners. A triangle whose corners differ gives its colours to its vertices. */
function vertexColorsOf(file: ReadContext, object: ModelObject): Map<number, Color> {
  const colors = new Map<number, Color>();
  for (let triangle = 0; triangle < object.triangleCount; triangle++) {
    const properties = propertiesOf(object, triangle);
    if (!properties || properties.every(({ color }) => isSame(color, properties[0].color))) continue;
    properties.forEach(({ color }, corner) => {
      const vertex = object.part.corners.items[3 * (object.firstTriangle + triangle) + corner];
      if (!color) return;
      if (!colors.has(vertex)) colors.set(vertex, color);
      else if (!isSame(color, colors.get(vertex))) {
        file.leaveOut("the further colours of a vertex with several");
      }
    });
  }
  return colors;
}

function addObject(
  file: ReadContext,
  builder: PolygonBuilder,
  { matrix, content: object }: Placement<ModelObject>,
  group: string,
  setNames: string[],
): void {
  const { positions, corners } = object.part;
  const base = builder.vertexCount;
  const vertexColors = vertexColorsOf(file, object);
  for (let vertex = 0; vertex < object.vertexCount; vertex++) {
    const at = 3 * (object.firstVertex + vertex);
    const position: Vec3 = [positions.items[at], positions.items[at + 1], positions.items[at + 2]];
    builder.addVertex(...transformPoint(matrix, position));
    if (vertexColors.has(vertex)) builder.colorVertex(vertexColors.get(vertex)!);
  }
  const order = mirrors(matrix) ? [0, 2, 1] : [0, 1, 2];
  for (let triangle = 0; triangle < object.triangleCount; triangle++) {
    const properties = propertiesOf(object, triangle);
    const color = properties?.[0].color;
    let isFlat = true;
    let showsThroughVertices = true;
    for (const corner of order) {
      const vertex = corners.items[3 * (object.firstTriangle + triangle) + corner];
      const uv = properties?.[corner].uv;
      builder.addCorner(base + vertex);
      if (uv) builder.mapCorner(...uv);
      isFlat &&= isSame(color, properties?.[corner].color);
      showsThroughVertices &&= isSame(color, vertexColors.get(vertex));
    }
    builder.endFace(setNames[triangle] || group, isFlat && !showsThroughVertices ? color : undefined);
  }
}

export async function read3mf(file: ReadContext): Promise<Asset> {
  if (!isZip(file)) file.fail("this is not a 3MF file, which is a ZIP archive.", { offset: 0 });
  const archive = await ZipArchive.open(file);
  if (archive.paths.some((path) => /^metadata\/.*\.config$/i.test(path))) {
    file.leaveOut("a slicer's settings; its modifiers and negative parts may be read as solids");
  }
  const all = placementsOf(file, archive);
  const objects = objectsOf(file, all.filter(({ content }) => content.type !== "other"));
  const placements = all.filter(({ content: { type, vertexCount } }) => {
    if (type === "other" && vertexCount > 0) {
      file.leaveOut('objects of the type "other", which are not printed');
    }
    return type !== "other" && vertexCount > 0;
  });
  const faces = placements.reduce((sum, { content }) => sum + content.triangleCount, 0);
  file.checkSize({ faces, vertices: placements.reduce((sum, { content }) => sum + content.vertexCount, 0) });

  const builder = new PolygonBuilder(file, () => ({}));
  const setNames = new Map<ModelObject, string[]>();
  const runs: FaceRun[] = [];
  groupNamesOf(placements).forEach((group, i) => {
    const { content } = placements[i];
    if (i % 1024 === 0) file.progress(0.5 + i / placements.length / 2);
    if (!setNames.has(content)) setNames.set(content, setNamesOf(file, content));
    runs.push({ key: objects.get(placements[i])!.key, start: builder.faceCount });
    addObject(file, builder, placements[i], group, setNames.get(content)!);
  });
  return assetOf(builder.finish(), channelOfRuns(CHANNELS.object, runs, faces), {
    objects: [...objects.values()],
  });
}
