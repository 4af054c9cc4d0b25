/** @jsxImportSource preact */
/** Commands that extend the selection by the library's queries. */
import { type Edge, type Mesh, select } from "../../../core/mod.ts";
import { type Elements, type Mode, NOTHING, sizeOf, union } from "../elements.ts";
import { loopAt, pathBetween, ringAt } from "../loops.ts";
import type { Editor } from "../session/editor.ts";
import { openDialog } from "../ui/dialog.tsx";
import type { Command } from "./command.ts";
import { Palette } from "./palette.tsx";

function needs(kind: "edge" | "face"): (editor: Editor) => string | undefined {
  return ({ selection }) =>
    selection.elements.value[`${kind}s`].length > 0 ? undefined : `Select one or more ${kind}s.`;
}

/** A command that adds what `find` gives for each selected edge. */
function fromEdges(
  label: string,
  about: string,
  find: (mesh: Mesh, mode: Mode, edge: Edge) => Elements,
): Command {
  return {
    label,
    about,
    whyNot: needs("edge"),
    run({ mesh, selection }: Editor): void {
      const selected = selection.elements.value;
      const edges = selected.edges.flatMap((edge) => find(mesh, "edge", edge).edges);
      selection.set(union(selected, { ...NOTHING, edges }));
    },
  };
}

const TRAITS: Record<select.FaceTrait, string> = {
  area: "area",
  perimeter: "perimeter",
  normal: "normal",
  corners: "number of corners",
  color: "colour",
  group: "name",
};

export const SIMILAR: Command[] = Object.entries(TRAITS).map(([trait, name]) => ({
  label: `Select similar ${name}`,
  whyNot: needs("face"),
  run({ mesh, selection }: Editor): void {
    const faces = select.similarFaces(mesh, selection.elements.value.faces, trait as select.FaceTrait);
    selection.set({ ...NOTHING, faces });
  },
}));

export const QUERIES: Command[] = [
  fromEdges("Select loops", "The edges that continue the selected ones. Or Alt-click an edge.", loopAt),
  fromEdges("Select rings", "The edges that lie side by side with these. Or Ctrl-Alt-click one.", ringAt),
  fromEdges(
    "Select whole boundary",
    "All of each opening that has a selected edge.",
    (mesh, _, edge) => ({ ...NOTHING, edges: select.boundaryLoop(mesh, edge) }),
  ),
  {
    label: "Select shortest path",
    about: "Between two selected elements. Or select one, and Ctrl-click the other.",
    whyNot: ({ selection }) => sizeOf(selection.elements.value) === 2 ? undefined : "Select its two ends.",
    run: ({ mesh, selection }) => selection.set(pathBetween(mesh, selection.elements.value)),
  },
  {
    label: "Select outline",
    about: "The edges round the selected faces.",
    whyNot: needs("face"),
    run({ mesh, selection }: Editor): void {
      const edges = select.boundaryOf(mesh, selection.elements.value.faces);
      selection.setMode("edge");
      selection.set({ ...NOTHING, edges });
    },
  },
  {
    label: "Select coplanar",
    about: "The flat region round each selected face.",
    whyNot: needs("face"),
    run({ mesh, selection }: Editor): void {
      const found = new Set<string>();
      for (const face of selection.elements.value.faces) {
        if (!found.has(face)) { for (const each of select.coplanarFaces(mesh, face)) found.add(each); }
      }
      selection.set({ ...NOTHING, faces: [...found] });
    },
  },
  {
    label: "Select similar…",
    about: "Faces alike in area, perimeter, normal, corners, colour or name.",
    keys: ["Shift+G"],
    whyNot: needs("face"),
    run: (editor) => openDialog.value = <Palette editor={editor} commands={SIMILAR} />,
  },
];
