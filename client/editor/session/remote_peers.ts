/**
 * Shows the other people in the room. On each presence update:
 *
 * 1. Check each peer's fields (peer_fields.ts).
 * 2. For whoever left, clear what was drawn and free their viewport layer.
 * 3. Give whoever joined a free layer.
 * 4. For everyone, redraw only what differs from their previous fields: colour, drag, tool preview, camera.
 *
 * Their selections arrive separately, as anchors, through `document.shareSelection`.
 */
import { batch, type Signal, signal } from "@preact/signals";
import { Matrix4 } from "three";
import type { MeshDocument, SharedSelections, Vec3 } from "../../../core/mod.ts";
import type { Peer, Room } from "../../mod.ts";
import { type Elements, elementsOf, existing, NOTHING, verticesOf } from "../elements.ts";
import { ownColor, PEER_COLORS } from "../preferences.ts";
import { nameOf } from "../rooms/profile_dialog.tsx";
import type { Identity } from "../server_api.ts";
import { previewOf } from "../tools/preview.ts";
import { TOOLS } from "../tools/all_tools.ts";
import { Target } from "../tools/target.ts";
import { type Fields, type ValuesOf, whyInvalid } from "../ui/fields.tsx";
import { FIRST_PEER_LAYER, LAYER_COUNT } from "../viewport/marks.ts";
import { rgb } from "../viewport/materials.ts";
import type { Viewport } from "../viewport/viewport.ts";
import type { Activity } from "./activity.ts";
import { fieldsOf, type PeerFields } from "./peer_fields.ts";
import type { SelectionState } from "./selection_state.ts";
import type { ViewState } from "./view_state.ts";

interface Dependencies {
  readonly room: Room;
  readonly document: MeshDocument;
  readonly identity: Identity;
  readonly viewport: Viewport;
  readonly view: ViewState;
  readonly selection: SelectionState;
  readonly activity: Activity;
}

export interface Person {
  id: number;
  name: string;
  color: string;
}

/** Sets a signal only if the JSON differs, so that a moving cursor does not redraw everything else. */
function setIfChanged<Value>(target: Signal<Value>, value: Value): void {
  if (JSON.stringify(target.peek()) !== JSON.stringify(value)) target.value = value;
}

export class RemotePeers {
  readonly people: Signal<Person[]> = signal([]);
  readonly cursors: Signal<(Person & { place: Vec3 })[]> = signal([]);
  readonly selections: SharedSelections;
  readonly #editor: Dependencies;
  /** The latest fields of everyone seen since the page opened, including those who left. */
  readonly #lastFields = new Map<number, PeerFields>();
  /** Each peer's viewport layer. A peer who joins when all are taken gets none, and their selection is not drawn. */
  readonly #layers = new Map<number, number>();

  constructor(editor: Dependencies) {
    const { room, document, viewport } = this.#editor = editor;
    this.selections = document.shareSelection(editor.selection.anchored, room.awareness);
    this.selections.on("change", ({ peer }) => this.#showSelection(peer));
    room.on("presence", (peers) => batch(() => this.#onPresence(peers)));

    editor.view.following.subscribe((id) => {
      const camera = id !== undefined && this.#lastFields.get(id)?.camera;
      if (camera) viewport.animateTo(camera);
    });
  }

  whoIs(author: number): { name: string; color?: string } {
    const { name = "Someone", color } = this.#lastFields.get(author) ?? {};
    return { name, color };
  }

  colorOf(name: string | null): string | undefined {
    if (name === nameOf(this.#editor.identity)) return ownColor.value;
    return [...this.#lastFields.values()].findLast((fields) => fields.name === name)?.color;
  }

  #onPresence(peers: Peer[]): void {
    const { activity, view: { following } } = this.#editor;
    const before = this.people.peek();
    const present = peers.map((peer) => ({ id: peer.id, ...fieldsOf(peer) }));
    for (const person of before.filter(({ id }) => !present.some((other) => other.id === id))) {
      this.#update(person.id, { name: person.name, color: person.color });
      const layer = this.#layers.get(person.id);
      if (layer !== undefined) this.#editor.viewport.showSelection(layer, NOTHING);
      this.#layers.delete(person.id);
      if (following.peek() === person.id) following.value = undefined;
      if (this.#editor.room.status === "connected") activity.add({ ...person, text: "Left" });
    }
    for (const { id, ...fields } of present) {
      if (!before.some((person) => person.id === id)) this.#onJoin(id, fields);
      this.#update(id, fields);
    }
    setIfChanged(this.people, present.map(({ id, name, color }) => ({ id, name, color })));
    setIfChanged(
      this.cursors,
      present.flatMap(({ id, name, color, cursor }) => cursor ? [{ id, name, color, place: cursor }] : []),
    );
  }

  #onJoin(id: number, { name, color }: PeerFields): void {
    const taken = new Set(this.#layers.values());
    let layer = FIRST_PEER_LAYER;
    while (taken.has(layer)) layer++;
    if (layer < LAYER_COUNT) this.#layers.set(id, layer);
    if (!this.#lastFields.has(id)) this.#editor.activity.add({ name, color, text: "Joined" });
    this.#lastFields.delete(id);
    this.#showSelection(id);
    // Of two people with one colour, the one with the higher id takes a free one.
    if (color !== ownColor.peek() || id > this.#editor.document.ydoc.clientID) return;
    const used = this.#editor.room.presence.peers().map((peer) => fieldsOf(peer).color);
    ownColor.value = Object.values(PEER_COLORS).find((each) => !used.includes(each)) ?? color;
  }

  #selectionOf(id: number): Elements {
    const selection = this.selections.peers.get(id);
    return selection ? existing(this.#editor.document.mesh, elementsOf(selection)) : NOTHING;
  }

  #showSelection(id: number): void {
    const editor = this.#editor;
    const layer = this.#layers.get(id);
    if (layer === undefined) return;
    const selection = this.#selectionOf(id);
    editor.viewport.showSelection(layer, selection);
    editor.viewport.live.drag(
      layer,
      this.#lastFields.get(id)?.drag ? verticesOf(editor.document.mesh, selection) : [],
    );
  }

  #update(id: number, now: PeerFields): void {
    const editor = this.#editor;
    const before = this.#lastFields.get(id);
    const layer = this.#layers.get(id);
    const differs = (field: keyof PeerFields): boolean =>
      JSON.stringify(before?.[field]) !== JSON.stringify(now[field]);
    this.#lastFields.set(id, now);
    // A newcomer sees the model the same way up as those who are here.
    if (now.camera?.up === "y") editor.view.upAxis.value ??= "y";
    if (now.camera && differs("camera") && editor.view.following.peek() === id) {
      editor.viewport.animateTo(now.camera);
    }
    if (layer === undefined) return;
    if (differs("color")) {
      editor.viewport.main.materials.layerColors[layer] = rgb(now.color);
      editor.viewport.invalidate();
    }
    if (!before?.drag !== !now.drag) this.#showSelection(id);
    if (differs("drag")) editor.viewport.showDrag(layer, now.drag && new Matrix4().fromArray(now.drag));
    if (differs("draft")) editor.viewport.setPreview(layer, this.#previewFor(id, now));
  }

  #previewFor(id: number, { draft }: PeerFields): ReturnType<typeof previewOf> {
    const spec = TOOLS.find(({ spec }) => spec.modal && spec.label === draft?.tool)?.spec;
    const { faces } = this.#selectionOf(id);
    if (!spec || faces.length === 0) return;
    const target = new Target(this.#editor.document.mesh, "face", { ...NOTHING, faces });
    if (!whyInvalid(spec.fields!(target), draft!.values)) {
      return previewOf(spec, target, draft!.values as ValuesOf<Fields>);
    }
  }
}
