/** Tools that mend and reduce a scan. With nothing selected, they act on the whole mesh. */
import type { FaceId } from "../../../core/mod.ts";
import { touching, verticesOf } from "../elements.ts";
import type { Field } from "../ui/fields.tsx";
import { glyph } from "../ui/icon.tsx";
import { roundish, type Target, Unsuitable } from "./target.ts";
import { type Tool, tool } from "./tool.ts";
import { MAX_LIGHT_FACES } from "./whole_parts.ts";

const RADIANS = Math.PI / 180;
/** A hole's patch takes time that grows with the cube of its rim. */
const MAX_LIGHT_RIM_EDGES = 100;

/** An empty field leaves its option out. */
function given(value: number): number | undefined {
  return Number.isNaN(value) ? undefined : value;
}

function facesOption(target: Target): FaceId[] | undefined {
  if (target.mesh.faceCount === 0) throw new Unsuitable("The mesh has no faces.");
  return target.isEmpty ? undefined : target.faces();
}

function countOf({ isEmpty, mesh, selection }: Target): number {
  return isEmpty || selection.faces.length === 0 ? mesh.faceCount : selection.faces.length;
}

function areaOf({ mesh, selection: { faces } }: Target): number {
  return faces.length === 0 ? mesh.area() : faces.reduce((sum, face) => sum + mesh.area(face), 0);
}

/** The faces to work on, and their neighbours, which hold the edges between them in place. */
function withNeighbors({ isEmpty, mesh, selection }: Target): FaceId[] {
  return isEmpty ? mesh.faces() : touching(mesh, "face", verticesOf(mesh, selection)).faces;
}

function sharpField(initial: number): Field & { initial: number } {
  return {
    label: "Creases (°)",
    initial,
    min: 0,
    max: 180,
    quantity: "angle",
    placeholder: "None",
  };
}

export const fillHoles: Tool = tool({
  label: "Fill holes",
  about:
    "Closes all holes up to a size, or those beside the selection, with patches that follow the surface.",
  icon: glyph("M3.5 3.5h17v17h-17z", "M8 9l5-2 4 5-3 5-6-2z", "M8 9l5-2 4 5-3 5-6-2z"),
  keys: [],
  section: "scan",
  fields: () => ({
    maxSize: { label: "Largest size", initial: NaN, min: 0, placeholder: "Any" },
    maxEdges: { label: "Most edges", initial: NaN, min: 3, whole: true, placeholder: "Any" },
    fair: { label: "Follow the curve", initial: true },
  }),
  defaultsMayFail: true,
  preview: ({ mesh }) => mesh.faces(),
  isHeavy: ({ mesh }) =>
    mesh.faceCount > MAX_LIGHT_FACES || mesh.boundaryEdges().length > MAX_LIGHT_RIM_EDGES,
  edit(target, { maxSize, maxEdges, fair }) {
    if (target.mesh.isClosed()) throw new Unsuitable("The mesh has no holes.");
    const faces = target.mode === "face" || target.isEmpty ? facesOption(target) : withNeighbors(target);
    return { op: "fillHoles", faces, maxSize: given(maxSize), maxEdges: given(maxEdges), fair };
  },
});

export const removeLoose: Tool = tool({
  label: "Remove loose parts",
  about: "Removes the vertices without faces, and the parts within the limits, from the whole mesh.",
  icon: glyph("M3 9h12v12H3z", "M16 3l5 5M21 3l-5 5"),
  keys: [],
  section: "scan",
  fields: () => ({
    maxFaces: { label: "Most faces", initial: NaN, min: 1, whole: true, placeholder: "Not used" },
    maxSize: { label: "Largest size", initial: NaN, min: 0, placeholder: "Not used" },
  }),
  defaultsMayFail: true,
  preview: ({ mesh }) => mesh.faces(),
  isHeavy: ({ mesh }) => mesh.faceCount > MAX_LIGHT_FACES,
  edit: (_, { maxFaces, maxSize }) => ({
    op: "removeLoose",
    maxFaces: given(maxFaces),
    maxSize: given(maxSize),
  }),
});

export const decimate: Tool = tool({
  label: "Decimate",
  about: "Reduces the selected faces, or the whole mesh, to fewer triangles of nearly the same shape.",
  icon: glyph("M12 3L2 20h20z", "M7 11.5h10L12 20z"),
  keys: [],
  section: "scan",
  fields: () => ({
    ratio: { label: "Share to keep", initial: 0.5, min: 0, max: 1, quantity: "number" },
    faceCount: {
      label: "Or faces",
      initial: NaN,
      min: 1,
      whole: true,
      placeholder: "From the share",
    },
    sharp: sharpField(NaN),
  }),
  defaultsMayFail: true,
  skipDryRun: true,
  preview: withNeighbors,
  isHeavy: (target) => countOf(target) > MAX_LIGHT_FACES,
  edit(target, { ratio, faceCount, sharp }) {
    const goal = Number.isNaN(faceCount) ? { ratio } : { faceCount };
    if (goal.ratio === 0 || goal.ratio === 1) throw new Unsuitable("Share to keep must be between 0 and 1.");
    return { op: "decimate", faces: facesOption(target), ...goal, sharpAngle: given(sharp * RADIANS) };
  },
});

/** The area of an equilateral triangle whose edges are 1 long. */
const UNIT_TRIANGLE = Math.sqrt(3) / 4;
/** Remeshing goes over its triangles many times, so fewer of them count as light. */
const MAX_LIGHT_REMESHED = MAX_LIGHT_FACES / 2;

export const remesh: Tool = tool({
  label: "Remesh",
  about: "Covers the selected faces, or the whole mesh, with triangles of even size.",
  icon: glyph("M7 3.5h10l5 8.5-5 8.5H7L2 12z", "M2 12h20M7 3.5l10 17M17 3.5l-10 17"),
  keys: [],
  section: "scan",
  fields(target) {
    const triangles = Math.max(countOf(target) / 4, 150);
    return {
      edgeLength: {
        label: "Edge length",
        initial: roundish(Math.sqrt(areaOf(target) / triangles / UNIT_TRIANGLE)),
        min: 0,
      },
      sharp: sharpField(45),
    };
  },
  defaultsMayFail: true,
  skipDryRun: true,
  preview: withNeighbors,
  isHeavy: (target, { edgeLength }) =>
    countOf(target) > MAX_LIGHT_REMESHED ||
    areaOf(target) / UNIT_TRIANGLE / edgeLength ** 2 > MAX_LIGHT_REMESHED,
  edit(target, { edgeLength, sharp }) {
    if (edgeLength === 0) throw new Unsuitable("Edge length must be more than 0.");
    return {
      op: "remesh",
      faces: facesOption(target),
      edgeLength,
      sharpAngle: given(sharp * RADIANS) ?? Math.PI,
    };
  },
});
