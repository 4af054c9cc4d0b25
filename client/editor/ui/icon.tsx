/** @jsxImportSource preact */
import type { FunctionComponent, JSX } from "preact";
import { assetPath } from "../site.ts";

/** A Lucide icon, or one of our own from {@linkcode glyph}. */
export type Icon = FunctionComponent<{ size?: number }>;

/**
 * An icon for a mesh operation, as paths on a 24 by 24 grid: the mesh as it was, the lines that the operation
 * makes, and the areas that it acts on.
 */
export function glyph(mesh: string, made: string = "", filled: string = ""): Icon {
  return ({ size = 16 }) => (
    <svg class="glyph" width={size} height={size} viewBox="0 0 24 24" aria-hidden="true">
      <path class="glyph-filled" d={filled} />
      <path d={mesh} />
      <path class="glyph-made" d={made} />
    </svg>
  );
}

/** A path for a vertex in a glyph. */
export function dot(x: number, y: number): string {
  return `M${x - 1.4} ${y}a1.4 1.4 0 1 0 2.8 0a1.4 1.4 0 1 0-2.8 0h2`;
}

export function Logo({ size = 24 }: { size?: number }): JSX.Element {
  return <img src={assetPath("icon.svg")} width={size} height={size} alt="" />;
}
