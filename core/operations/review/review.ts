/**
 * Decides whether an edit that has applied needs a look.
 *
 * A fold always does. A face that is warped, doubled or without area is often what its author meant, so it counts only if a merge
 * caused it. To tell that, an edit carries how much of that its author saw it make.
 */
import type { Vec3 } from "../../geometry/vector.ts";
import { vertexLoops } from "../../mesh/traversal.ts";
import { EditContext } from "../../replay/context.ts";
import type { EditEntry, SeenDamage } from "../../replay/entry.ts";
import type { ReplayState, StateMark } from "../../replay/state.ts";
import type { Review } from "../../replay/timeline.ts";
import { isUnseen } from "../../replay/v2/merging/unseen.ts";
import { type Damage, TouchedFaces } from "./damage.ts";
import type { Flaw } from "./flaws.ts";

/** Of an edit that touches more faces than this, only those that its author had not seen are judged. */
const MAX_JUDGED_FACES = 2000;
/** These only bring back or bring in a shape that someone has seen, or change none. */
const UNJUDGED = new Set(["import", "addPrimitive", "undo", "restore", "reverse", "paint", "lock", "unlock"]);

const SENTENCES: Record<Flaw, string> = {
  folded: "a face is turned over",
  crossed: "a face crosses itself",
  "hole outside": "a hole is no longer inside its face",
  "no area": "a face has no area",
  warped: "a face is no longer flat",
  doubled: "two faces lie on top of each other",
};

function isFold({ flaw }: Damage): boolean {
  return flaw === "folded" || flaw === "crossed" || flaw === "hole outside";
}

/** A worse warp counts for more, so that a merge which ruins faces that were a little warped anyway is noticed. */
function amountOf(blemishes: readonly Damage[]): number {
  return blemishes.reduce((sum, { degree = 1 }) => sum + degree, 0);
}

/** What the author of a new edit, which has just run from the mark, sees of its damage. */
export function seenDamage({ kernel }: ReplayState, mark: StateMark, op: string): SeenDamage {
  const touched = UNJUDGED.has(op) ? undefined : new TouchedFaces(kernel, mark);
  if (touched && touched.faces.length > MAX_JUDGED_FACES) return { folds: false, blemishes: undefined };
  const damage = touched?.damageTo(touched.faces) ?? [];
  return { folds: damage.some(isFold), blemishes: amountOf(damage.filter((one) => !isFold(one))) };
}

/** Notes in the timeline if the edit that has just run from the mark needs a look. */
export function reviewEdit(state: ReplayState, mark: StateMark, entry: EditEntry, op: string): void {
  const { timeline } = state;
  const verdict = timeline.verdict(mark.step) ?? { status: "applied", code: "", reason: "", shares: [] };
  if (verdict.status !== "applied" || UNJUDGED.has(op) && verdict.code === "") return;
  const edit = new EditContext(state, entry, 0);
  const isAlone = edit.sawAllBefore(mark.step);
  if (isAlone && entry.seenDamage && !entry.seenDamage.folds) return;

  const touched = new TouchedFaces(state.kernel, mark);
  const review = verdict.code === "" ? reviewOfShape(edit, touched, isAlone, entry.seenDamage?.blemishes) : {
    reason: verdict.reason,
    position: touched.faces.length > 0 ? touched.placeOf(touched.faces[0]) : [0, 0, 0] as Vec3,
  };
  if (review) timeline.judge(mark.step, { ...verdict, review });
}

function reviewOfShape(
  edit: EditContext,
  touched: TouchedFaces,
  isAlone: boolean,
  seenBlemishes: number | undefined,
): Review | undefined {
  const { kernel } = edit;
  const hasUnseenCorner = (face: number): boolean =>
    !isAlone && vertexLoops(kernel, face).flat().some((vertex) => isUnseen(edit, kernel.vertices, vertex));
  const damage = touched.damageTo(
    touched.faces.length > MAX_JUDGED_FACES ? touched.faces.filter(hasUnseenCorner) : touched.faces,
  );
  const blemishes = isAlone ? [] : damage.filter((one) => !isFold(one));
  const isMerged = seenBlemishes !== undefined && amountOf(blemishes) > seenBlemishes;
  const worst = damage.find(isFold) ??
    (isMerged || seenBlemishes === undefined
      ? blemishes.find(({ face }) => hasUnseenCorner(face))
      : undefined) ??
    (isMerged ? blemishes[0] : undefined);
  if (!worst) return undefined;
  const opening = isAlone ? "After this edit" : "After this edit was merged with someone else's work";
  return { reason: `${opening}, ${SENTENCES[worst.flaw]}.`, position: touched.placeOf(worst.face) };
}
