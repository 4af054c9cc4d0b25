/** Plates with thousands of holes: triangulating one face, and the whole way from SVG to STL. */
import { triangulateLoops } from "../../core/geometry/triangulate.ts";
import { readMesh, writeMesh } from "../../core/mod.ts";
import { perforatedPlate } from "../core/geometry/perforated_plate.ts";
import { cpuTime, medians, printRows, ratioRow } from "./harness.ts";

async function svgToStl(rows: number): Promise<void> {
  const holes = Array.from(
    { length: 100 * rows },
    (_, i) => `<circle cx="${10 + 10 * (i % 100)}" cy="${10 + 10 * Math.floor(i / 100)}" r="3"/>`,
  );
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="1010mm" height="410mm" viewBox="0 0 1010 410">
    <g fill="none" stroke="red"><rect width="1010" height="${10 * rows + 10}"/>${holes.join("")}</g></svg>`;
  await writeMesh((await readMesh(new TextEncoder().encode(svg))).polygons, { format: "stl" });
}

const [quarter, whole] = [perforatedPlate(50, 50), perforatedPlate(100, 100)];
const [few, many, small, large] = await medians(
  Deno.args.includes("--quick") ? 1 : 3,
  () => cpuTime(() => triangulateLoops(quarter)),
  () => cpuTime(() => triangulateLoops(whole)),
  () => cpuTime(() => svgToStl(10)),
  () => cpuTime(() => svgToStl(40)),
);
printRows([
  ratioRow("Triangulate 10,000 holes", "ms", many, ["2,500 holes", few], 5),
  ratioRow("SVG to STL, 4,000 holes", "ms", large, ["1,000 holes", small], 5),
]);
