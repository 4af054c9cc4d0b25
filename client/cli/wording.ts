import { counted } from "../../core/protocol.ts";

/** "3 vertices and 1 face" */
export function sizeOf({ vertices, faces }: { vertices: number; faces: number }): string {
  return `${counted(vertices, "vertex", "vertices")} and ${counted(faces, "face")}`;
}
