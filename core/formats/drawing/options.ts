import type { Plane } from "../../geometry/plane.ts";

/** How the lines of a drawing, SVG or DXF, are cut. Lengths are in millimetres. */
export interface DrawingReadOptions {
  /** How far an edge may stray from its curve. By default 0.02, and finer for small shapes. */
  tolerance?: number;
  /** Ends of lines this near are joined. By default the stroke's width, kept within 0.1 to 1. */
  gap?: number;
  /** Loops smaller than this are no holes or parts. By default the stroke's width, kept within 0.1 to 0.3. */
  cutWidth?: number;
  /** Only lines of these CSS colours are cut. By default, all are. */
  cutColors?: readonly string[];
  /** Fills and lines of these CSS colours are left out, such as those of engravings. */
  excludeColors?: readonly string[];
}

/** How faces become a drawing, SVG or DXF. */
export interface DrawingWriteOptions {
  /** For drawings: the width of the cut, in millimetres. Parts grow, and holes shrink, by half of it all round. */
  kerf?: number;
  /** For drawings: writes the cross-section with this plane, seen from its front, in place of the flat faces. */
  section?: Plane;
  /** For drawings: leaves the parts where they are, in place of packing them in rows. They must all face one way. */
  inPlace?: boolean;
}
