import type { Plane } from "../../geometry/plane.ts";

/** How a drawing becomes faces. */
export interface SvgReadOptions {
  /** How far an edge may stray from its curve, in millimetres. By default 0.02, and finer for small shapes. */
  tolerance?: number;
  /** Pixels to the inch, for a drawing without a physical size. Default 96; Illustrator's pixels are 72. */
  dpi?: number;
  /** Fills and strokes of these CSS colours are left out, such as those of engravings. */
  excludeColors?: readonly string[];
  /** Takes white fills as material. By default they are bare paper, which erases what lies beneath. */
  keepWhite?: boolean;
}

/** How faces become a drawing. */
export interface SvgWriteOptions {
  /** For SVG: the width of the cut, in millimetres. Parts grow, and holes shrink, by half of it all round. */
  kerf?: number;
  /** For SVG: writes the cross-section with this plane, seen from its front, in place of the flat faces. */
  section?: Plane;
}
