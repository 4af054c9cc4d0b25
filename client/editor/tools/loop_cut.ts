import { type Edge, select } from "../../../core/mod.ts";
import { NOTHING, spanned } from "../elements.ts";
import { MAX_CUTS, RingChoice } from "../interactions/ring_choice.ts";
import { initialValues } from "../ui/fields.tsx";
import { glyph } from "../ui/icon.tsx";
import { railOf, SLIDE } from "./slide.ts";
import type { Target } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

/** The selected edge, running up the axis that it is nearest to, so that a typed slide has a known side. */
function crossedEdge(target: Target): Edge {
  const [[from, to]] = target.edges(1);
  const longest = railOf(target.mesh, from, to).toArray().reduce((a, b) => Math.abs(b) > Math.abs(a) ? b : a);
  return longest < 0 ? [to, from] : [from, to];
}

const acrossSelected = tool({
  label: "Loop cut",
  about: "Cuts along a strip of quads. Point at an edge, turn the wheel for more cuts, click, and slide.",
  icon: glyph("M3.5 5h17v14h-17z", "M12 3v18"),
  keys: ["Ctrl+R"],
  section: "cut",
  fields: () => ({ cuts: { label: "Cuts", initial: 1, whole: true, min: 1, max: MAX_CUTS }, slide: SLIDE }),
  preview: (target) => select.faceLoop(target.mesh, crossedEdge(target)),
  modal: {
    field: "slide",
    count: "cuts",
    rails: (target, { cuts }) => [railOf(target.mesh, ...crossedEdge(target)).divideScalar(cuts + 1)],
  },
  selects({ vertices }, mesh, { cuts }) {
    const cutOf = new Map(vertices.map((vertex, index) => [vertex, index % cuts]));
    const { edges } = spanned(mesh, "edge", new Set(vertices));
    return { ...NOTHING, edges: edges.filter(([a, b]) => cutOf.get(a) === cutOf.get(b)) };
  },
  edit: (target, { cuts, slide }) => ({ op: "loopCut", edge: crossedEdge(target), cuts, t: (1 + slide) / 2 }),
});

export const loopCut: Tool = {
  ...acrossSelected,
  whyNot: (context) => context.whyReadOnly(),
  run(context, byKey): void {
    if (!byKey && context.target().selection.edges.length === 1) return acrossSelected.run(context);
    context.startInteraction((stage) =>
      new RingChoice(stage, (edge, cuts) => {
        stage.selection.setMode("edge");
        stage.selection.set({ ...NOTHING, edges: [edge] });
        const { spec } = acrossSelected;
        const fields = spec.fields!(context.target());
        context.openDraft(spec, fields, { ...initialValues(fields), cuts } as never, true);
      })
    );
  },
};
