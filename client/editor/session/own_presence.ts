import { computed, effect } from "@preact/signals";
import type { PresenceFields, Room } from "../../mod.ts";
import { ownColor } from "../preferences.ts";
import { nameOf } from "../rooms/profile_dialog.tsx";
import type { Identity } from "../server_api.ts";
import type { Viewport } from "../viewport/viewport.ts";
import type { PointerState } from "./pointer_state.ts";
import type { ToolState } from "./tool_state.ts";

/** Each update resends all presence fields, so changes are collected for this long and sent together. */
const SEND_DELAY_MS = 60;

interface Dependencies {
  readonly room: Room;
  readonly identity: Identity;
  readonly viewport: Viewport;
  readonly pointer: PointerState;
  readonly tools: ToolState;
}

/** Keeps peers informed of this user's name, colour, cursor, camera, drag and draft (see peer_fields.ts). */
export function shareOwnPresence({ room, identity, viewport, pointer, tools }: Dependencies): void {
  let unsent: PresenceFields | undefined;

  function send(): void {
    if (unsent) room.presence.set(unsent);
    unsent = undefined;
  }

  function queue(fields: PresenceFields): void {
    if (!unsent) setTimeout(send, SEND_DELAY_MS);
    unsent = { ...unsent, ...fields };
  }

  effect(() => queue({ name: nameOf(identity), color: ownColor.value }));
  effect(() => queue({ cursor: pointer.onSurface.value }));
  effect(() => queue({ camera: viewport.pose.value }));
  effect(() => queue({ drag: tools.drag.value?.toArray() }));
  effect(() => {
    const draft = tools.draft.value;
    queue({ draft: draft?.spec.modal && { tool: draft.spec.label, values: draft.values.value } });
  });
  // The end of a drag is sent at once. If it came after the edit, peers would briefly see the move applied twice.
  const isIdle = computed(() => !tools.drag.value && !tools.draft.value);
  isIdle.subscribe((idle) => idle && queueMicrotask(send));
}
