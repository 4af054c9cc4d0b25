/** From the XML of one model part to its objects and its build, as the file has them. */
import { GrowableArray } from "../../mesh/growable_array.ts";
import { counted } from "../../repair/report.ts";
import { IDENTITY, type Matrix } from "../placement.ts";
import { listed, quoted, type ReadContext } from "../reading.ts";
import { numberOf, numbersOf, Properties } from "./properties.ts";
import { type Attributes, XmlReader } from "./xml.ts";

/** Objects, references to them, property groups and ranges of triangles: in the file, and again as placed. */
export const MAX_ITEMS = 200_000;

const MILLIMETERS = new Map([
  ["micron", 0.001],
  ["millimeter", 1],
  ["centimeter", 10],
  ["inch", 25.4],
  ["foot", 304.8],
  ["meter", 1000],
]);

/** A build item or a component. */
export interface Reference {
  id: number;
  /** The model part that holds the object, if it is another, as the production extension allows. */
  path?: string;
  matrix: Matrix;
  line: number;
}

export interface ModelObject {
  name: string;
  /** `"model"`, `"support"`, or `"other"` for what is not to be printed. */
  type: string;
  part: ModelPart;
  /** Its stretches of the part's lists. */
  firstVertex: number;
  vertexCount: number;
  firstTriangle: number;
  triangleCount: number;
  /** The ranges of triangles that triangle sets name, both ends included. */
  sets: { name: string; first: number; last: number }[];
  components: Reference[];
}

/** What all the parts of a package have held so far. */
export interface Totals {
  vertices: number;
  faces: number;
  items: number;
}

export class ModelPart {
  readonly path: string;
  readonly objects: Map<number, ModelObject> = new Map();
  readonly build: Reference[] = [];
  readonly properties: Properties;
  /** The length of its unit. */
  millimeters = 1;
  readonly positions: GrowableArray<Float64Array> = new GrowableArray(new Float64Array(256));
  /** Three vertices a triangle, counted within its object. */
  readonly corners: GrowableArray<Uint32Array> = new GrowableArray(new Uint32Array(256));
  /** For each triangle up to the last that has properties: the id of their group or -1, and an index a corner. */
  readonly propertyIndices: GrowableArray<Float64Array> = new GrowableArray(new Float64Array(256));
  readonly #file: ReadContext;
  readonly #xml: XmlReader;
  readonly #totals: Totals;
  #object: ModelObject | undefined;
  #objectAttributes: Attributes = {};
  #setName = "";

  constructor(file: ReadContext, path: string, bytes: Uint8Array, totals: Totals) {
    this.path = path;
    this.properties = new Properties(file);
    this.#file = file;
    this.#totals = totals;
    this.#xml = new XmlReader(file, path);
    this.#xml.read(bytes, (name, attributes, parent) => this.#read(name, attributes, parent));
  }

  #read(name: string, attributes: Attributes, parent?: string): void {
    const object = this.#object;
    if (parent === undefined) this.#readModel(name, attributes);
    else if (name === "vertex" && parent === "vertices" && object) this.#readVertex(object, attributes);
    else if (name === "triangle" && parent === "triangles" && object) this.#readTriangle(object, attributes);
    else if (name === "object") this.#readObject(attributes);
    else if (name === "component") object?.components.push(this.#referenceOf(attributes));
    else if (name === "item") this.build.push(this.#referenceOf(attributes));
    else if (name === "t:triangleset") this.#setName = attributes.name ?? "";
    else if (name === "t:ref" || name === "t:refrange") {
      const { index, startindex = index, endindex = index } = attributes;
      this.#countItem();
      object?.sets.push({ name: this.#setName, first: numberOf(startindex), last: numberOf(endindex) });
    } else if (name === "other:beamlattice") this.#file.leaveOut("beam lattices");
    else if (this.properties.read(name, attributes, this.#xml.line)) this.#countItem();
  }

  #countItem(): void {
    if (++this.#totals.items <= MAX_ITEMS) return;
    const cause = `there are over ${counted(MAX_ITEMS, "object")}, components and sets. Split the model.`;
    this.#xml.fail(cause, { code: "too-large" });
  }

  #readModel(name: string, { unit = "millimeter", requiredextensions = "" }: Attributes): void {
    const xml: XmlReader = this.#xml;
    if (name !== "model") xml.fail(`the first element is ${quoted(name)}, and not "model".`);
    this.millimeters = MILLIMETERS.get(unit.trim().toLowerCase()) ??
      xml.fail(`the unit ${quoted(unit)} is none of ${[...MILLIMETERS.keys()].join(", ")}.`);
    const unknown = (requiredextensions.match(/\S+/g) ?? [])
      .filter((prefix) => xml.usualName(`${prefix}:`) === "other:")
      .map((prefix) => xml.namespaces.get(prefix)?.replace(/^.*3dmanufacturing\//, "") ?? prefix);
    if (unknown.length === 0) return;
    xml.fail(
      `the model needs the extension ${listed(unknown)}, which is not supported. Export a plain mesh.`,
      {
        code: "unsupported",
      },
    );
  }

  #readObject(attributes: Attributes): void {
    const id = numberOf(attributes.id);
    this.#countItem();
    if (this.objects.has(id)) this.#xml.fail(`a second object has the id ${id}.`);
    this.#objectAttributes = attributes;
    this.#object = {
      name: attributes.name ?? "",
      type: attributes.type ?? "model",
      part: this,
      firstVertex: this.positions.length / 3,
      vertexCount: 0,
      firstTriangle: this.corners.length / 3,
      triangleCount: 0,
      sets: [],
      components: [],
    };
    this.objects.set(id, this.#object);
  }

  #readVertex(object: ModelObject, { x, y, z }: Attributes): void {
    this.#file.checkSize({ vertices: ++this.#totals.vertices });
    for (const text of [x, y, z]) {
      const value = numberOf(text);
      if (!Number.isFinite(value)) {
        this.#xml.fail(
          `a coordinate is ${text ? quoted(text) : "missing"}, where a finite number should be.`,
        );
      }
      this.positions.push(value);
    }
    object.vertexCount++;
  }

  #readTriangle(object: ModelObject, attributes: Attributes): void {
    this.#file.checkSize({ faces: ++this.#totals.faces });
    for (const text of [attributes.v1, attributes.v2, attributes.v3]) {
      const vertex = numberOf(text);
      if (!(Number.isInteger(vertex) && vertex >= 0 && vertex < object.vertexCount)) {
        const has = `${object.vertexCount}, counted from 0`;
        this.#xml.fail(`a triangle uses vertex ${quoted(text ?? "")}, but its object has ${has}.`);
      }
      this.corners.push(vertex);
    }
    object.triangleCount++;
    if (attributes.paint_color ?? attributes["slic3rpe:mmu_segmentation"]) {
      this.#file.leaveOut("what was painted in a slicer");
    }
    // Without `p1`, the object's own property applies.
    const { p1 = this.#objectAttributes.pindex, p2 = p1, p3 = p1 } = attributes;
    const pid = (attributes.p1 === undefined ? undefined : attributes.pid) ?? this.#objectAttributes.pid;
    if (pid === undefined) return;
    this.propertyIndices.padTo(4 * (this.corners.length / 3 - 1), -1);
    for (const text of [pid, p1, p2, p3]) this.propertyIndices.push(numberOf(text));
  }

  #referenceOf(attributes: Attributes): Reference {
    const xml: XmlReader = this.#xml;
    const { objectid, transform } = attributes;
    this.#countItem();
    const pathKey = Object.keys(attributes).find((key) => xml.usualName(key) === "p:path");
    let matrix = IDENTITY;
    if (transform?.trim()) {
      const numbers = numbersOf(transform, 13);
      if (numbers.length !== 12 || !numbers.every(Number.isFinite)) {
        xml.fail(`the transform ${quoted(transform)} is not twelve finite numbers.`);
      }
      matrix = [0, 3, 6, 9].flatMap((start) => [...numbers.slice(start, start + 3), start === 9 ? 1 : 0]);
    }
    return { id: numberOf(objectid), path: pathKey && attributes[pathKey], matrix, line: xml.line };
  }
}
