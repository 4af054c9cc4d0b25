/** Tells the user about edits: applied ones in the activity list, and lost work there and in one notice. */
import { batch } from "@preact/signals";
import { authorOf, type MeshChange, type MeshDocument, type SkippedEdit } from "../../../core/mod.ts";
import { ownColor } from "../preferences.ts";
import { nameOf } from "../rooms/profile_dialog.tsx";
import type { Identity } from "../server_api.ts";
import { toast } from "../ui/toasts.tsx";
import { counted, operationName } from "../wording.ts";
import { type Activity, MAX_ACTIVITY_ENTRIES } from "./activity.ts";
import type { ConflictState } from "./conflict_state.ts";
import type { ConnectionState } from "./connection_state.ts";
import type { RemotePeers } from "./remote_peers.ts";
import { reportReviews } from "./review_reports.ts";
import type { SidePanelState } from "./side_panel_state.ts";
import type { ViewState } from "./view_state.ts";

interface Dependencies {
  readonly document: MeshDocument;
  readonly identity: Identity;
  readonly connection: ConnectionState;
  readonly activity: Activity;
  readonly peers: RemotePeers;
  readonly view: ViewState;
  readonly conflicts: ConflictState;
  readonly sidePanel: SidePanelState;
}

export function reportEdits(
  { document, identity, connection, activity, peers, view, conflicts, sidePanel }: Dependencies,
): void {
  function reportApplied(change: MeshChange): void {
    const { mesh } = document;
    const vertex = change.vertices.added[0] ?? change.vertices.changed[0];
    const face = change.faces.added[0] ?? change.faces.changed[0];
    const place = change.edits.length > 1
      ? undefined
      : vertex
      ? mesh.position(vertex)
      : face && mesh.centroid(face);
    // Other people's edits from the first sync were made before this page opened, so they are not listed.
    const edits = change.edits.slice(-MAX_ACTIVITY_ENTRIES).filter(({ local }) =>
      local || connection.hasSynced
    );
    // Deferred like the revision in editor.ts, so that the page is drawn once for both.
    queueMicrotask(() =>
      batch(() => {
        for (const { author, op, local } of edits) {
          const who = local ? { name: nameOf(identity), color: ownColor.value } : peers.whoIs(author);
          activity.add({ ...who, text: operationName(op), place: place || undefined });
        }
      })
    );
  }

  /** How many edits each of this user's conflicts had when they were last told of it. */
  const told = new Map(conflicts.list.peek().map(({ id, edits }) => [id, edits.length]));
  /** The edits of the open conflicts, once a skipped edit has needed them. */
  let lostEdits: Set<string> | undefined;
  let dismissNotice: (() => void) | undefined;

  /** One notice stands for all of this user's open conflicts, and is replaced when they grow. */
  function reportConflicts(): void {
    const own = document.conflicts.list().filter(({ last }) => conflicts.isOwn(last));
    const news = own.filter(({ id, edits }) => edits.length > (told.get(id) ?? 0));
    if (own.length === 0 || news.length > 0) {
      dismissNotice?.();
      dismissNotice = undefined;
    }
    if (news.length === 0) return;
    for (const { id, edits, reason, position } of news) {
      if (!told.has(id)) activity.add({ name: nameOf(identity), text: "Conflict", reason, place: position });
      told.set(id, edits.length);
    }
    const latest = news.at(-1)!;
    const other = latest.cause && !conflicts.isOwn(latest.cause) && peers.whoIs(authorOf(latest.cause));
    const compare = (): void => {
      dismissNotice?.();
      sidePanel.open("Conflicts");
      void conflicts.show(latest);
    };
    view.skipMarker.value = latest.position;
    dismissNotice = toast(
      {
        kind: "problem",
        text: `${
          counted(new Set(own.flatMap(({ edits }) => edits)).size, "edit")
        } of yours could not be merged`,
        details: [
          latest.reason,
          ...other ? [`${other.name} changed the same place.`] : [],
          "You can bring your work back.",
        ],
        action: { label: "Compare", run: compare },
        onDismiss: () => view.skipMarker.value = undefined,
      },
    );
  }

  /** Only for what is in no conflict, such as a change of a pin. */
  function reportSkipped({ id, op, reason, cause, position }: SkippedEdit): void {
    if (!lostEdits) {
      lostEdits = new Set(document.conflicts.list().flatMap(({ edits }) => edits));
      // An edit from before a reload is known to be this user's only now.
      queueMicrotask(() => {
        lostEdits = undefined;
        reportConflicts();
      });
    }
    if (lostEdits.has(id)) return;
    const other = cause && authorOf(cause) !== document.ydoc.clientID && peers.whoIs(authorOf(cause));
    const text = `Skipped: ${operationName(op).toLowerCase()}`;
    const details = [reason, ...other ? [`${other.name} changed the same place first.`] : []];
    activity.add({ name: nameOf(identity), text, reason: details.join(" "), place: position });
    view.skipMarker.value = position;
    const action = position && { label: "Show where", run: () => view.showPlace(position, true) };
    toast({ kind: "problem", text, details, action, onDismiss: () => view.skipMarker.value = undefined });
  }

  document.on("change", reportApplied);
  document.on("skipped", reportSkipped);
  document.on("conflicts", reportConflicts);
  reportReviews({ document, identity, activity, view });
}
