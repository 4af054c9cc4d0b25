import { Lock, LockOpen } from "lucide-preact";
import type { FaceId } from "../../../core/mod.ts";
import { type Target, Unsuitable } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

function facesThatAre(locked: boolean, target: Target): FaceId[] {
  const faces = target.faces().filter((face) => target.mesh.isLocked(face) === locked);
  if (faces.length > 0) return faces;
  throw new Unsuitable(locked ? "No selected face is locked." : "The selected faces are locked already.");
}

export const lock: Tool = tool({
  label: "Lock faces",
  about: "Marks faces as final: nobody can reshape them until they are unlocked.",
  icon: Lock,
  keys: ["Shift+L"],
  section: "finish",
  edit: (target) => ({ op: "lock", faces: facesThatAre(false, target) }),
});

export const unlock: Tool = tool({
  label: "Unlock faces",
  about: "Lets locked faces be changed again.",
  icon: LockOpen,
  keys: ["Alt+L"],
  section: "finish",
  edit: (target) => ({ op: "unlock", faces: facesThatAre(true, target) }),
});
