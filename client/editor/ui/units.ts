/** The units that numbers can be typed in. */
import { type Signal, signal } from "@preact/signals";
import type { MeshDocument } from "../../../core/mod.ts";

/** What a number measures. A length is kept in the room's unit, and an angle in degrees. */
export type Quantity = "length" | "angle" | "number";

const MILLIMETRES = {
  um: 0.001,
  mm: 1,
  cm: 10,
  dm: 100,
  m: 1000,
  km: 1e6,
  thou: 0.0254,
  in: 25.4,
  ft: 304.8,
};
const DEGREES = { deg: 1, rad: 180 / Math.PI, turn: 360 };
const SIZES: Record<Quantity, Record<string, number>> = {
  length: MILLIMETRES,
  angle: DEGREES,
  number: { "%": 0.01 },
};
const OTHER_NAMES = new Map([
  ["µm", "um"],
  ["μm", "um"],
  ['"', "in"],
  ["inch", "in"],
  ["inches", "in"],
  ["'", "ft"],
  ["foot", "ft"],
  ["feet", "ft"],
  ["°", "deg"],
  ["turns", "turn"],
]);

export type LengthUnit = keyof typeof MILLIMETRES;

/** The length of one unit of the mesh's coordinates. Every typed length is converted to it. */
export const roomUnit: Signal<LengthUnit> = signal("mm");

/** Keeps `roomUnit` at the document's unit. A document that names none is in millimetres. */
export function followRoomUnit(document: MeshDocument): void {
  const update = (): unknown => roomUnit.value = document.assets.space().unit ?? "mm";
  update();
  // Deferred, since the page must not be drawn before selections have followed the change.
  document.on("change", () => queueMicrotask(update));
}

/** What a number with this unit is multiplied by; `undefined` if the quantity has no such unit. */
export function sizeOfUnit(name: string, quantity: Quantity): number | undefined {
  const unit = OTHER_NAMES.get(name) ?? name;
  if (!Object.hasOwn(SIZES[quantity], unit)) return;
  return SIZES[quantity][unit] / (quantity === "length" ? MILLIMETRES[roomUnit.value] : 1);
}

export function unitsOf(quantity: Quantity): string[] {
  return Object.keys(SIZES[quantity]);
}

/** What is written after a value. */
export function suffixOf(quantity: Quantity): string {
  return { length: ` ${roomUnit.value}`, angle: "°", number: "" }[quantity];
}
