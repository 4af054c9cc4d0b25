import { z } from "zod";
import { Emitter } from "../../document/emitter.ts";
import { type Edge, type FaceId, parseId, type VertexId } from "../../mesh/ids.ts";
import { LiveAnchor } from "../live_anchor.ts";
import { checked } from "../stored_target.ts";
import { keyOf, LightAnchor, type Member, targetOf } from "./members.ts";
import { recordOf } from "../placing.ts";
import type { Target } from "../resolved_target.ts";
import type { Tracker } from "../tracker.ts";

/** Some elements of a mesh. */
export interface Elements {
  /** Vertex ids. */
  readonly vertices: readonly VertexId[];
  /** Edges, either way round. */
  readonly edges: readonly Edge[];
  /** Face ids. */
  readonly faces: readonly FaceId[];
}

/** What is selected now. The lists are in the same order on every peer, and are replaced, never changed. */
export interface SelectionView extends Elements {
  /** How many elements that is. */
  readonly size: number;
  /** Whether a vertex, an edge or a face is selected. */
  has(target: Target): boolean;
}

/** The net difference between two states of a selection. */
export interface SelectionChange {
  /** What is newly selected. */
  added: Elements;
  /** What no longer is. */
  removed: Elements;
}

/** A set of anchors. Ids that name nothing yet, or nothing any more, count from when they do. */
export interface Selection extends SelectionView {
  /** Selects these elements and no others. */
  set(elements: Partial<Elements>): void;
  /** Selects these elements too. */
  add(elements: Partial<Elements>): void;
  /** Deselects these elements. */
  remove(elements: Partial<Elements>): void;
  /** Selects nothing. */
  clear(): void;
  /** Hears when other elements are selected, by a call or by an edit. Returns a function that stops it. */
  on(name: "change", listener: (change: SelectionChange) => void): () => void;
  /** Empties it, without an event, and ends its sharing. */
  destroy(): void;
}

/** What would take a selection beyond this many elements gets light anchors. */
const MAX_FULL_ANCHORS = 2000;

const vertex = z.string().refine((id) => parseId("v", id), "expected the id of a vertex");
const schema = z.object({
  vertices: z.array(vertex).optional(),
  edges: z.array(z.tuple([vertex, vertex])).optional(),
  faces: z.array(z.string().refine((id) => parseId("f", id), "expected the id of a face")).optional(),
});

function keysOf(elements: Partial<Elements>): Set<string> {
  const { vertices = [], edges = [], faces = [] } = checked(schema, elements, "Cannot change the selection");
  return new Set([...vertices, ...edges.map(keyOf), ...faces]);
}

function elementsOf(keys: Iterable<string>): Elements {
  const vertices: string[] = [], edges: Edge[] = [], faces: string[] = [];
  for (const key of [...keys].sort()) {
    const target = targetOf(key);
    if (typeof target !== "string") edges.push(target);
    else (key[0] === "f" ? faces : vertices).push(target);
  }
  return { vertices, edges, faces };
}

export class LiveSelection implements Selection {
  /** Called after each change, before the listeners. It `isNews` unless lineage alone tells other peers of it. */
  readonly observers = new Set<{ changed(isNews: boolean): void; destroy(): void }>();
  readonly tracker: Tracker;
  readonly #isLight: boolean;
  readonly #members = new Set<Member>();
  /** The members that have each selected element among their targets. */
  readonly #holders = new Map<string, Member[]>();
  /** For the elements touched since the last event, whether they were selected then. */
  #before = new Map<string, boolean>();
  #isNews = false;
  #elements: Elements | undefined;
  readonly #events = new Emitter<{ change: SelectionChange }>();

  /** One that `isLight` never guesses: it shows another peer's selection, and that peer does the guessing. */
  constructor(tracker: Tracker, isLight: boolean = false) {
    this.tracker = tracker;
    this.#isLight = isLight;
  }

  get #lists(): Elements {
    return this.#elements ??= elementsOf(this.#holders.keys());
  }

  get vertices(): readonly VertexId[] {
    return this.#lists.vertices;
  }

  get edges(): readonly Edge[] {
    return this.#lists.edges;
  }

  get faces(): readonly FaceId[] {
    return this.#lists.faces;
  }

  get size(): number {
    return this.#holders.size;
  }

  has(target: Target): boolean {
    return this.#holders.has(keyOf(target));
  }

  on(name: "change", listener: (change: SelectionChange) => void): () => void {
    return this.#events.on(name, listener);
  }

  set(elements: Partial<Elements>): void {
    this.setKeys(keysOf(elements));
  }

  setKeys(keys: ReadonlySet<string>): void {
    this.#change(() => {
      for (const member of this.#members) {
        // A light anchor is kept only in a selection that stays large, so that a small one can guess.
        const fits = member instanceof LiveAnchor || this.#isLight || keys.size > MAX_FULL_ANCHORS;
        const { targets } = member;
        if (!fits || targets.length === 0 || !targets.every((target) => keys.has(keyOf(target)))) {
          this.#drop(member);
        }
      }
      this.#add(keys);
    });
  }

  add(elements: Partial<Elements>): void {
    const keys = keysOf(elements);
    this.#change(() => this.#add(keys));
  }

  remove(elements: Partial<Elements>): void {
    const keys = keysOf(elements);
    this.#change(() => {
      const members = new Set([...keys].flatMap((key) => this.#holders.get(key) ?? []));
      const others = [...members].flatMap(({ targets }) => targets.map(keyOf)).filter((key) =>
        !keys.has(key)
      );
      members.forEach((member) => this.#drop(member));
      this.#add(new Set(others));
    });
  }

  clear(): void {
    this.setKeys(new Set());
  }

  destroy(): void {
    this.#events.clear();
    for (const observer of this.observers) observer.destroy();
    this.clear();
  }

  #change(changes: () => void): void {
    this.tracker.together(() => {
      this.#isNews = true;
      changes();
      this.tracker.afterwards(this.#publish);
    });
  }

  #add(keys: ReadonlySet<string>): void {
    const tracker = this.tracker, wanted = [...keys].filter((key) => !this.#holders.has(key));
    const isLight = this.#isLight || this.size + wanted.length > MAX_FULL_ANCHORS;
    for (const key of wanted) {
      const target = targetOf(key);
      let member: Member = new LightAnchor(tracker, target);
      if (!isLight && member.targets.length > 0) {
        const place = typeof target !== "string"
          ? { edge: target }
          : key[0] === "f"
          ? { face: key }
          : { vertex: key };
        member.destroy();
        member = new LiveAnchor(tracker, recordOf(tracker.meshIndex, place, false));
      }
      this.#enroll(member);
    }
  }

  #enroll(member: Member): void {
    this.#members.add(member);
    this.#hold(member, member.targets);
    member.onChange = (previous): void => {
      if (previous === member.targets) return;
      this.#isNews ||= member instanceof LiveAnchor || previous.length === 0;
      this.#release(member, previous);
      this.#hold(member, member.targets);
      this.tracker.afterwards(this.#publish);
    };
  }

  #drop(member: Member): void {
    this.#release(member, member.targets);
    this.#members.delete(member);
    member.destroy();
  }

  #hold(member: Member, targets: readonly Target[]): void {
    for (const target of targets) {
      const key = keyOf(target), holders = this.#holders.get(key);
      if (!this.#before.has(key)) this.#before.set(key, holders !== undefined);
      if (holders) holders.push(member);
      else this.#holders.set(key, [member]);
    }
  }

  #release(member: Member, targets: readonly Target[]): void {
    for (const target of targets) {
      const key = keyOf(target), holders = this.#holders.get(key)!;
      if (!this.#before.has(key)) this.#before.set(key, true);
      holders.splice(holders.indexOf(member), 1);
      if (holders.length === 0) this.#holders.delete(key);
    }
  }

  readonly #publish = (): void => {
    const added: string[] = [], removed: string[] = [], isNews = this.#isNews;
    for (const [key, was] of this.#before) {
      if (was !== this.#holders.has(key)) (was ? removed : added).push(key);
    }
    this.#before = new Map();
    this.#isNews = false;
    const differs = added.length + removed.length > 0;
    if (differs) this.#elements = undefined;
    if (differs || isNews) {
      for (const observer of this.observers) this.tracker.tell(() => observer.changed(isNews));
    }
    if (!differs || !this.#events.has("change")) return;
    this.#events.raise("change", { added: elementsOf(added), removed: elementsOf(removed) });
    this.tracker.tell(() => this.#events.deliver());
  };
}
