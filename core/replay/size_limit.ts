import { Refusal } from "../mesh/refusal.ts";
import { MAX_CORNERS, MAX_ELEMENTS } from "./v1/limits.ts";

export function checkSize(vertices: number, faces: number, corners: number): void {
  if (vertices > MAX_ELEMENTS || faces > MAX_ELEMENTS || corners > MAX_CORNERS) {
    throw new Refusal(
      "too-large",
      "the mesh would have more than 4 million vertices or faces, or 16 million corners",
    );
  }
}
