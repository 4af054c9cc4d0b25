import type { Awareness } from "y-protocols/awareness";

/** What a peer says about itself: any JSON. Other peers wrote it, so check a field's type before using it. */
export type PresenceFields = Record<string, unknown>;

/** Someone else who is in the room now. */
export interface Peer {
  /** The peer's Yjs client id, which is also the `authorOf` its edits. */
  id: number;
  /** Its `name` field, if that is a string. */
  name: string | undefined;
  /** All of its fields. */
  fields: PresenceFields;
}

/** Who is in the room, and what they show each other: names, cursors, selections. None of it is stored. */
export interface Presence {
  /** My own fields. */
  get(): PresenceFields;
  /** Changes the given fields and keeps the others. `undefined` removes a field. */
  set(fields: PresenceFields): void;
  /** Everyone else, in order of id. It is empty while offline. */
  peers(): Peer[];
}

/** Takes a function, because a room gets a new awareness with a fresh document. */
export function presenceOf(awareness: () => Awareness): Presence {
  const get = (): PresenceFields => ({ ...awareness().getLocalState() });
  return {
    get,
    set(fields: PresenceFields): void {
      const merged = Object.entries({ ...get(), ...fields }).filter(([, value]) => value !== undefined);
      // Throws for what is not JSON now, rather than at every later heartbeat.
      JSON.stringify(merged);
      awareness().setLocalState(Object.fromEntries(merged));
    },
    peers(): Peer[] {
      const peers: Peer[] = [];
      for (const [id, fields] of awareness().getStates()) {
        if (id === awareness().clientID || typeof fields !== "object") continue;
        peers.push({ id, name: typeof fields.name === "string" ? fields.name : undefined, fields });
      }
      return peers.sort((a, b) => a.id - b.id);
    },
  };
}
