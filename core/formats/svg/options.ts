import type { DrawingReadOptions, DrawingWriteOptions } from "../drawing/options.ts";

/** How an SVG drawing becomes faces. */
export interface SvgReadOptions extends DrawingReadOptions {
  /** Pixels to the inch, for a drawing without a physical size. Default 96; Illustrator's pixels are 72. */
  dpi?: number;
  /** Takes white fills as material. By default they are bare paper, which erases what lies beneath. */
  keepWhite?: boolean;
}

/** How faces become an SVG drawing. */
export interface SvgWriteOptions extends DrawingWriteOptions {}
