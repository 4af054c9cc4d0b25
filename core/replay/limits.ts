import { Refusal } from "../mesh/refusal.ts";

/** The most vertices, and the most faces, in one mesh. It is a rule of replay, which keeps every peer's memory bounded. */
export const MAX_ELEMENTS = 4_000_000;
/** The most corners in one mesh. */
export const MAX_CORNERS = 16_000_000;

export function checkSize(vertices: number, faces: number, corners: number): void {
  if (vertices > MAX_ELEMENTS || faces > MAX_ELEMENTS || corners > MAX_CORNERS) {
    throw new Refusal(
      "too-large",
      "the mesh would have more than 4 million vertices or faces, or 16 million corners",
    );
  }
}
