/** Marks the places where this user's edits applied but need a look, under one notice. */
import type { MeshDocument, ReviewedEdit } from "../../../core/mod.ts";
import { nameOf } from "../rooms/profile_dialog.tsx";
import type { Identity } from "../server_api.ts";
import { toast } from "../ui/toasts.tsx";
import { operationName } from "../wording.ts";
import type { Activity } from "./activity.ts";
import type { ViewState } from "./view_state.ts";

/** Only the latest places are marked. The activity list has the others. */
const MAX_MARKERS = 20;

interface Dependencies {
  readonly document: MeshDocument;
  readonly identity: Identity;
  readonly activity: Activity;
  readonly view: ViewState;
}

export function reportReviews({ document, identity, activity, view }: Dependencies): void {
  let dismissNotice: (() => void) | undefined;
  let latestOwnEdit: string | undefined;

  function show(reviews: readonly ReviewedEdit[]): void {
    dismissNotice?.();
    view.reviews.value = reviews;
    const latest = reviews.at(-1);
    dismissNotice = latest && toast({
      kind: "problem",
      text: reviews.length > 1
        ? `${reviews.length} edits of yours need a look`
        : `Needs a look: ${operationName(latest.op).toLowerCase()}`,
      details: [...new Set(reviews.map(({ reason }) => reason))],
      action: { label: "Show where", run: () => view.showPlace(latest.position) },
      onDismiss: () => view.reviews.value = [],
    });
  }

  document.on("review", (review) => {
    const { id, op, reason, position } = review;
    const text = `Needs a look: ${operationName(op).toLowerCase()}`;
    activity.add({ name: nameOf(identity), text, reason, place: position, review });
    show([...view.reviews.peek().filter((other) => other.id !== id), review].slice(-MAX_MARKERS));
  });

  // An edit that is undone straight away leaves nothing to look at.
  document.on("change", ({ edits }) => {
    for (const { id, op } of edits.filter(({ local }) => local)) {
      const reviews = view.reviews.peek();
      if (op === "undo" && reviews.some((review) => review.id === latestOwnEdit)) {
        show(reviews.filter((review) => review.id !== latestOwnEdit));
      }
      latestOwnEdit = id;
    }
  });
}
