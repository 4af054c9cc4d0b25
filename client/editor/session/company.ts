import { batch, computed, effect, type Signal, signal } from "@preact/signals";
import { Matrix4 } from "three";
import type { SharedSelections, Vec3 } from "../../../core/mod.ts";
import type { Peer, PresenceFields } from "../../mod.ts";
import { type Elements, elementsOf, living, NOTHING, verticesOf } from "../elements.ts";
import { ownColor, PEER_COLORS } from "../preferences.ts";
import { nameOf } from "../rooms/profile_dialog.tsx";
import { previewOf } from "../tools/preview.ts";
import { TOOLS } from "../tools/sections.ts";
import { Target } from "../tools/target.ts";
import { type Fields, type ValuesOf, whyInvalid } from "../ui/fields.tsx";
import { FIRST_PEER_LAYER, LAYER_COUNT } from "../viewport/marks.ts";
import { rgb } from "../viewport/materials.ts";
import type { Editor } from "./editor.ts";
import { fieldsOf, type PeerFields } from "./peer_fields.ts";

export interface Person {
  id: number;
  name: string;
  color: string;
}

/** Every change of presence resends all of it, so changes are gathered for this many milliseconds. */
const SEND_INTERVAL = 60;

/** Sets a signal only if the JSON differs, so that a moving cursor does not redraw everything else. */
function setIfChanged<Value>(target: Signal<Value>, value: Value): void {
  if (JSON.stringify(target.peek()) !== JSON.stringify(value)) target.value = value;
}

/** The other people in the room: it tells them what I do, and shows what they do. */
export class Company {
  readonly people: Signal<Person[]> = signal([]);
  readonly cursors: Signal<(Person & { place: Vec3 })[]> = signal([]);
  readonly selections: SharedSelections;
  readonly #editor: Editor;
  /** Of everyone seen since the page opened. */
  readonly #known = new Map<number, PeerFields>();
  /** Beyond as many people as there are layers, selections are not drawn. */
  readonly #layers = new Map<number, number>();
  #unsent: PresenceFields | undefined;

  constructor(editor: Editor) {
    const { room, document, viewport } = this.#editor = editor;
    this.selections = document.shareSelection(editor.anchored, room.awareness);
    this.selections.on("change", ({ peer }) => this.#showSelection(peer));
    room.on("presence", (peers) => batch(() => this.#hear(peers)));

    effect(() => this.#tell({ name: nameOf(editor.identity), color: ownColor.value }));
    effect(() => this.#tell({ cursor: editor.cursor.value }));
    effect(() => this.#tell({ camera: viewport.pose.value }));
    effect(() => this.#tell({ drag: editor.drag.value?.toArray() }));
    effect(() => {
      const draft = editor.draft.value;
      this.#tell({ draft: draft?.spec.handle && { tool: draft.spec.label, values: draft.values.value } });
    });
    // The end of a drag must not trail its edit, or peers would see the move applied twice.
    const isIdle = computed(() => !editor.drag.value && !editor.draft.value);
    isIdle.subscribe((idle) => idle && queueMicrotask(() => this.#send()));
    editor.following.subscribe((id) => {
      const camera = id !== undefined && this.#known.get(id)?.camera;
      if (camera) viewport.glideTo(camera);
    });
  }

  whoIs(author: number): { name: string; color?: string } {
    const { name = "Someone", color } = this.#known.get(author) ?? {};
    return { name, color };
  }

  colorOf(name: string | null): string | undefined {
    if (name === nameOf(this.#editor.identity)) return ownColor.value;
    return [...this.#known.values()].findLast((fields) => fields.name === name)?.color;
  }

  #tell(fields: PresenceFields): void {
    if (!this.#unsent) setTimeout(() => this.#send(), SEND_INTERVAL);
    this.#unsent = { ...this.#unsent, ...fields };
  }

  #send(): void {
    if (this.#unsent) this.#editor.room.presence.set(this.#unsent);
    this.#unsent = undefined;
  }

  #hear(peers: Peer[]): void {
    const { activity, following } = this.#editor, before = this.people.peek();
    const present = peers.map((peer) => ({ id: peer.id, ...fieldsOf(peer) }));
    for (const person of before.filter(({ id }) => !present.some((other) => other.id === id))) {
      this.#show(person.id, { name: person.name, color: person.color });
      const layer = this.#layers.get(person.id);
      if (layer !== undefined) this.#editor.showSelection(layer, NOTHING);
      this.#layers.delete(person.id);
      if (following.peek() === person.id) following.value = undefined;
      if (this.#editor.room.status === "connected") activity.add({ ...person, text: "Left" });
    }
    for (const { id, ...fields } of present) {
      if (!before.some((person) => person.id === id)) this.#welcome(id, fields);
      this.#show(id, fields);
    }
    setIfChanged(this.people, present.map(({ id, name, color }) => ({ id, name, color })));
    setIfChanged(
      this.cursors,
      present.flatMap(({ id, name, color, cursor }) => cursor ? [{ id, name, color, place: cursor }] : []),
    );
  }

  #welcome(id: number, { name, color }: PeerFields): void {
    const taken = new Set(this.#layers.values());
    let layer = FIRST_PEER_LAYER;
    while (taken.has(layer)) layer++;
    if (layer < LAYER_COUNT) this.#layers.set(id, layer);
    if (!this.#known.has(id)) this.#editor.activity.add({ name, color, text: "Joined" });
    this.#known.delete(id);
    this.#showSelection(id);
    // Of two people with one colour, the one with the higher id takes a free one.
    if (color !== ownColor.peek() || id > this.#editor.document.ydoc.clientID) return;
    const used = this.#editor.room.presence.peers().map((peer) => fieldsOf(peer).color);
    ownColor.value = Object.values(PEER_COLORS).find((each) => !used.includes(each)) ?? color;
  }

  #selectionOf(id: number): Elements {
    const selection = this.selections.peers.get(id);
    return selection ? living(this.#editor.document.mesh, elementsOf(selection)) : NOTHING;
  }

  #showSelection(id: number): void {
    const editor = this.#editor, layer = this.#layers.get(id);
    if (layer === undefined) return;
    const selection = this.#selectionOf(id);
    editor.showSelection(layer, selection);
    editor.live.drag(layer, this.#known.get(id)?.drag ? verticesOf(editor.document.mesh, selection) : []);
  }

  #show(id: number, now: PeerFields): void {
    const editor = this.#editor, before = this.#known.get(id), layer = this.#layers.get(id);
    const differs = (field: keyof PeerFields): boolean =>
      JSON.stringify(before?.[field]) !== JSON.stringify(now[field]);
    this.#known.set(id, now);
    // A newcomer sees the model the same way up as those who are here.
    if (now.camera?.up === "y") editor.upAxis.value ??= "y";
    if (now.camera && differs("camera") && editor.following.peek() === id) {
      editor.viewport.glideTo(now.camera);
    }
    if (layer === undefined) return;
    if (differs("color")) {
      editor.viewport.main.materials.layerColors[layer] = rgb(now.color);
      editor.viewport.invalidate();
    }
    if (!before?.drag !== !now.drag) this.#showSelection(id);
    if (differs("drag")) editor.showDrag(layer, now.drag && new Matrix4().fromArray(now.drag));
    if (differs("draft")) editor.viewport.setGhost(layer, this.#previewFor(id, now));
  }

  #previewFor(id: number, { draft }: PeerFields): ReturnType<typeof previewOf> {
    const spec = TOOLS.find(({ spec }) => spec.handle && spec.label === draft?.tool)?.spec;
    const { faces } = this.#selectionOf(id);
    if (!spec || faces.length === 0) return;
    const target = new Target(this.#editor.document.mesh, "face", { ...NOTHING, faces });
    if (!whyInvalid(spec.fields!(target), draft!.values)) {
      return previewOf(spec, target, draft!.values as ValuesOf<Fields>);
    }
  }
}
