import { glyph } from "../ui/icon.tsx";
import { Unsuitable } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

const HOLE = "M7.5 12a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0";

export const removeHole: Tool = tool({
  label: "Remove hole",
  about: "Closes the holes of the selected faces, or the one hole that a selected vertex or edge is on.",
  icon: glyph(`M3.5 3.5h17v17h-17z${HOLE}`, "M10 12h4", HOLE),
  keys: ["Alt+H"],
  section: "shape",
  edit(target) {
    const { mesh } = target;
    if (target.mode === "face") {
      const faces = target.faces().filter((face) => mesh.holesOfFace(face).length > 0);
      if (faces.length > 0) return faces.map((face) => ({ op: "removeHole", face }));
    } else {
      const [vertex] = target.vertices();
      const face = mesh.facesOfVertex(vertex).find((each) => mesh.holesOfFace(each).flat().includes(vertex));
      if (face) return { op: "removeHole", face, vertex };
    }
    throw new Unsuitable("Select a face that has a hole, or part of a hole's rim.");
  },
});
