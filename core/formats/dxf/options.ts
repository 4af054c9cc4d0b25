import type { DrawingReadOptions } from "../drawing/options.ts";

/** How a DXF drawing becomes faces. */
export interface DxfReadOptions extends DrawingReadOptions {
  /** The drawing's unit, in place of the one that it states: `mm`, `cm`, `m`, `in` or `ft`. */
  unit?: string;
  /** Only these layers are read, even if they are hidden. By default, all that are shown. */
  layers?: readonly string[];
  /** These layers are left out, such as those of a frame or of engravings. */
  excludeLayers?: readonly string[];
}
