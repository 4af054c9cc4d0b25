import { Amphora, Cog, House, Infinity as Loop } from "lucide-preact";
import type { Vec3 } from "../../../core/mod.ts";
import type { Editor } from "../session/editor.ts";
import { SAMPLES } from "../tools/samples.ts";
import type { Command } from "./command.ts";

const ICONS = { House, Gear: Cog, Vase: Amphora, Knot: Loop };
/** From the edge of the room's mesh to the middle of a sample, which is at most 54 wide. */
const CLEARANCE = 35;

/** Adds a sample at the origin of an empty room, and otherwise beside the mesh. */
function addSample(editor: Editor, name: keyof typeof SAMPLES): void {
  editor.tools.cancelAdjusting();
  const { positions, faces } = SAMPLES[name]();
  const bounds = editor.mesh.bounds();
  const shift = bounds ? Math.ceil(bounds.max[0]) + CLEARANCE : 0;
  editor.document.import({ positions: positions.map(([x, y, z]): Vec3 => [x + shift, y, z]), faces });
  editor.view.frame();
}

export const ADD_SAMPLES: (Command & { name: string })[] = (Object.keys(SAMPLES) as (keyof typeof SAMPLES)[])
  .map((name) => ({
    name,
    label: `Add sample ${name.toLowerCase()}`,
    about: "A finished model to try the tools on.",
    icon: ICONS[name],
    whyNot: (editor) => editor.whyReadOnly(),
    run: (editor) => addSample(editor, name),
  }));
