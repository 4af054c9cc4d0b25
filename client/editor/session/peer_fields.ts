/** What editors tell each other through presence. Anyone in the room can send anything, so each field is checked. */
import type { Vec3 } from "../../../core/mod.ts";
import type { Peer } from "../../mod.ts";
import type { Pose } from "../viewport/view.ts";

export interface PeerFields {
  name: string;
  color: string;
  /** Where the pointer is on the surface. */
  cursor?: Vec3;
  camera?: Pose;
  /** The transform that the selection is being dragged by, column-major. */
  drag?: number[];
  /** The tool whose arrow is being set. */
  draft?: { tool: string; values: Record<string, unknown> };
}

/** For scripts and other programs, which choose no colour. */
const NEUTRAL = "#667085";

function isNumbers(value: unknown, length: number): boolean {
  return Array.isArray(value) && value.length === length && value.every(Number.isFinite);
}

function poseOf(value: unknown): Pose | undefined {
  const { target, distance, yaw, pitch, orthographic, up } = (value ?? {}) as Pose;
  if (!isNumbers(target, 3) || !isNumbers([distance, yaw, pitch], 3) || distance <= 0) return;
  return { target, distance, yaw, pitch, orthographic: orthographic === true, up: up === "y" ? "y" : "z" };
}

export function fieldsOf({ name, fields }: Peer): PeerFields {
  const { color, cursor, camera, drag, draft } = fields as Partial<PeerFields>;
  return {
    name: name?.trim().slice(0, 60) || "Guest",
    color: typeof color === "string" && /^#[\da-f]{6}$/i.test(color) ? color : NEUTRAL,
    cursor: isNumbers(cursor, 3) ? cursor : undefined,
    camera: poseOf(camera),
    drag: isNumbers(drag, 16) ? drag : undefined,
    draft: typeof draft?.tool === "string" && draft.values instanceof Object ? draft : undefined,
  };
}
