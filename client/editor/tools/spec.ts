import type { Vector3 } from "three";
import type { Edit, EditResult, FaceId, Mesh, Vec3 } from "../../../core/mod.ts";
import type { Elements } from "../elements.ts";
import type { Fields, ValuesOf } from "../ui/fields.tsx";
import type { Icon } from "../ui/icon.tsx";
import type { Target } from "./target.ts";

/** Where a tool stands in the menus. Only the first five sections also have buttons. */
export type Section =
  | "add"
  | "build"
  | "topology"
  | "shape"
  | "finish"
  | "cut"
  | "join"
  | "refine"
  | "repeat"
  | "size"
  | "solid"
  | "scan";

/** How the pointer and the keys set a tool's fields after its shortcut. modal_tool.tsx does the work. */
export interface ModalSpec<Spec extends Fields = Fields> {
  /** The main number, which is typed or follows the pointer. Three fields are an offset along X, Y and Z. */
  field: NameIn<Spec> | readonly [NameIn<Spec>, NameIn<Spec>, NameIn<Spec>];
  /**
   * The line that the number is measured along. The pointer moves along it, and the form gets an arrow to drag.
   * Without it, a length grows as the pointer leaves the middle of the selection, and any other number as it
   * moves right.
   */
  direction?(target: Target, values: ValuesOf<Spec>): Vec3;
  /** For a share: the vectors that 1 stands for. The pointer slides along the one nearest to its way. */
  rails?(target: Target, values: ValuesOf<Spec>): Vector3[];
  /** With several rails, the field that is set to the number of the one in use, from 1. */
  railNumber?: NameIn<Spec>;
  /** For a length without a direction: it grows as the pointer nears the middle. */
  inward?: boolean;
  /** A choice that X, Y and Z set to "x", "y" and "z". The same key again sets its initial value. */
  axis?: NameIn<Spec>;
  /** A whole number that the wheel, the up and down keys, and Page Up and Page Down change. */
  count?: NameIn<Spec>;
  /** Checkboxes by the capital letter that flips them, until a number is typed. */
  switches?: Record<string, NameIn<Spec>>;
}

type NameIn<Spec extends Fields> = keyof Spec & string;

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
  /**
   * Whether the result is shown before it is applied. It is worked out on a copy of the selected faces; with
   * `"around"`, on a copy that has their neighbours too; with a function, on one that has the faces that it gives.
   */
  preview?: boolean | "around" | ((target: Target, values: ValuesOf<Spec>) => FaceId[]);
  /** Whether the edit is too slow for the page's thread. It is then planned in a worker, with no dry run or preview. */
  isHeavy?(target: Target, values: ValuesOf<Spec>): boolean;
  /** Makes the tool's shortcut modal. Its button and menu item still open the form. */
  modal?: ModalSpec<Spec>;
  /**
   * What to select afterwards: the new faces, the new vertices, or only the first new faces, one for each that
   * was selected; or what a function gives, in the present mode. Without it, the selection's anchors follow the edit.
   */
  selects?:
    | "face"
    | "vertex"
    | "counterparts"
    | ((result: EditResult, mesh: Mesh, values: ValuesOf<Spec>) => Elements);
}
