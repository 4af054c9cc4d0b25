/** Tells the user about edits: applied ones in the activity list, and skipped ones there and in a notice. */
import { batch } from "@preact/signals";
import { authorOf, type MeshChange, type MeshDocument, type SkippedEdit } from "../../../core/mod.ts";
import { ownColor } from "../preferences.ts";
import { nameOf } from "../rooms/profile_dialog.tsx";
import type { Identity } from "../server_api.ts";
import { toast } from "../ui/toasts.tsx";
import { operationName } from "../wording.ts";
import { type Activity, MAX_ACTIVITY_ENTRIES } from "./activity.ts";
import type { ConnectionState } from "./connection_state.ts";
import type { RemotePeers } from "./remote_peers.ts";
import type { ViewState } from "./view_state.ts";

interface Dependencies {
  readonly document: MeshDocument;
  readonly identity: Identity;
  readonly connection: ConnectionState;
  readonly activity: Activity;
  readonly peers: RemotePeers;
  readonly view: ViewState;
}

export function reportEdits({ document, identity, connection, activity, peers, view }: Dependencies): void {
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

  function reportSkipped({ op, reason, cause, position }: SkippedEdit): void {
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
}
