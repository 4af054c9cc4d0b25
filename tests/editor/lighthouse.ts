/** The low-poly model in the README's picture. */
import type { Color, MeshDocument, Vec3 } from "../../core/mod.ts";

const COLORS = {
  white: [0.97, 0.95, 0.91],
  red: [0.88, 0.3, 0.27],
  slate: [0.33, 0.37, 0.46],
  lamp: [1, 0.86, 0.42],
  grass: [0.5, 0.74, 0.42],
  pine: [0.24, 0.55, 0.4],
  rock: [0.62, 0.6, 0.6],
  sand: [0.92, 0.82, 0.62],
  wood: [0.62, 0.44, 0.3],
} satisfies Record<string, Color>;

/** A radius and a height, and the colour of the band above it. */
type Ring = [radius: number, z: number, color: keyof typeof COLORS];

/** Turns a profile about an upright axis. `rough` shakes the vertices, and makes triangles of the quads. */
function turn(doc: MeshDocument, group: string, [x, y]: number[], sides: number, rings: Ring[], rough = 0) {
  let seed = 11;
  const shake = () => ((seed = seed * 48271 % 0x7fffffff) / 0x7fffffff - 0.5) * rough;
  const around = Array.from({ length: sides }, (_, side) => side);
  const positions = rings.flatMap(([radius, z], ring) =>
    around.map((side): Vec3 => {
      const angle = (side + (rough ? ring / 2 : 0.5)) * 2 * Math.PI / sides,
        reach = radius * (1 + shake() / 3);
      const lift = ring > 0 && ring < rings.length - 1 ? shake() : 0;
      return [x + reach * Math.cos(angle), y + reach * Math.sin(angle), z + lift];
    })
  );
  const bands = rings.map((_, ring) =>
    ring === rings.length - 1 ? [around.map((side) => ring * sides + side)] : around.flatMap((side) => {
      const a = ring * sides + side, b = ring * sides + (side + 1) % sides;
      return rough ? [[a, b, a + sides], [b, b + sides, a + sides]] : [[a, b, b + sides, a + sides]];
    })
  );
  bands[0].push(around.toReversed());
  const faces = [...doc.import({ positions, faces: bands.flat() }).faces];
  doc.edit(bands.map(({ length }, ring) => (
    { op: "paint", faces: faces.splice(0, length), color: COLORS[rings[ring][2]], group }
  )));
}

export function buildLighthouse(doc: MeshDocument): void {
  const island: Ring[] = [[7.4, 0, "sand"], [6.5, 0.45, "rock"], [5.7, 1.4, "grass"], [4.5, 2, "grass"]];
  turn(doc, "Island", [0, 0], 17, island, 0.45);
  turn(doc, "Tower", [-1.2, 0.4], 10, [
    [1.75, 2, "slate"],
    [1.7, 2.5, "slate"],
    [1.5, 2.5, "white"],
    [1.38, 3.8, "red"],
    [1.26, 5.1, "white"],
    [1.14, 6.4, "red"],
    [1.02, 7.7, "slate"],
    [1.5, 8.1, "slate"],
    [1.5, 8.4, "slate"],
    [0.8, 8.4, "lamp"],
    [0.8, 9.5, "red"],
    [1.15, 9.5, "red"],
    [0.08, 10.6, "red"],
  ]);
  turn(doc, "Cottage", [2, -0.6], 4, [[1.75, 2, "white"], [1.75, 3.5, "red"], [2.1, 3.5, "red"], [
    0.3,
    4.8,
    "red",
  ]]);
  for (const [x, y, size] of [[1.6, 3, 1.1], [3.3, 2.1, 0.8], [-3.2, -2.2, 0.75]]) {
    const profile: Ring[] = [
      [0.16, 0, "wood"],
      [0.16, 0.6, "pine"],
      [0.95, 0.6, "pine"],
      [0.4, 1.6, "pine"],
      [0.7, 1.6, "pine"],
      [0.03, 2.9, "pine"],
    ];
    turn(doc, "Pines", [x, y], 6, profile.map(([radius, z, color]) => [radius * size, 2 + z * size, color]));
  }
}
