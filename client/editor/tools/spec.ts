import type { Edit, Vec3 } from "../../../core/mod.ts";
import type { Fields, ValuesOf } from "../ui/fields.tsx";
import type { Icon } from "../ui/icon.tsx";
import type { Target } from "./target.ts";

/** Where a tool stands in the toolbar and the menus. */
export type Section = "add" | "build" | "topology" | "shape" | "finish";

/** The description of a tool. Its button, menu item, shortcut, form and preview are all made from this. */
export interface ToolSpec<Spec extends Fields = Fields> {
  label: string;
  about: string;
  icon: Icon;
  keys: string[];
  section: Section;
  /** The tool's options. With them a form opens first; without them the tool acts at once. */
  fields?(target: Target): Spec;
  /** The edit to make. It throws `Unsuitable` (see target.ts) to say why there is none. */
  edit(target: Target, values: ValuesOf<Spec>): Edit | Edit[];
  /** Keeps the tool enabled when its initial values are refused, since others may work: a smaller margin, say. */
  defaultsMayFail?: boolean;
  /** Leaves out the dry run that greys the button out. For an edit that is costly even on a small selection. */
  skipDryRun?: boolean;
  /** Whether the form shows the result before it is applied. */
  preview?: boolean;
  /** A number field that an arrow in the viewport sets. */
  handle?: { field: keyof Spec & string; direction(target: Target, values: ValuesOf<Spec>): Vec3 };
  /**
   * What to select afterwards: the new faces, the new vertices, or only the first new faces, one for each that
   * was selected. Without it, the selection's anchors follow the edit.
   */
  selects?: "face" | "vertex" | "counterparts";
}
