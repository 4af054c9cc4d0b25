/** String keys for the elements of a selection, and the cheap anchor that large selections use. */
import { NONE } from "../../mesh/element_table.ts";
import { followEdges, followVertex, replacementOf } from "../follow/follow.ts";
import type { Target } from "../resolved_target.ts";
import { NOTHING, type Tracker, type Watcher } from "../tracker.ts";
import { LineageReader } from "../follow/lineage_reader.ts";
import type { WatchKey } from "../watch_list.ts";

/** What a selection needs of an anchor. */
export interface Member {
  readonly targets: readonly Target[];
  onChange: ((previous: readonly Target[]) => void) | undefined;
  destroy(): void;
}

/** An id, or the two of an edge in order with a space between. */
export function keyOf(target: Target): string {
  if (typeof target === "string") return target;
  const [a, b] = target;
  return a < b ? `${a} ${b}` : `${b} ${a}`;
}

export function targetOf(key: string): Target {
  return key.includes(" ") ? key.split(" ") as [string, string] : key;
}

/**
 * The faces that one has become, without looking at geometry. Where a flip has mixed it with a partner, each of the
 * two takes one successor, so a set of faces neither grows nor gets holes.
 */
function followFace(reader: LineageReader, id: string): number[] {
  const { faces } = reader.state.kernel, met = new Set([reader.find(faces, id)]), live: number[] = [];
  for (const face of met) {
    if (faces.isLive(face)) {
      live.push(face);
      continue;
    }
    const { successors = [], partners = [] } = replacementOf(reader, face) ?? {};
    const rank = partners.filter((partner) => faces.compare(partner, face) < 0).length;
    const shares = Math.min(partners.length + 1, successors.length);
    successors.forEach((successor, i) => {
      if (i % shares !== rank % shares) return;
      met.add(successor);
      reader.watch(faces, successor);
    });
  }
  return live;
}

/** An anchor that holds only an id, and follows only lineage. */
export class LightAnchor implements Member, Watcher {
  watched: readonly WatchKey[] = NOTHING;
  targets: readonly Target[] = NOTHING;
  onChange: Member["onChange"];
  readonly watchesFans: boolean;
  readonly #tracker: Tracker;
  #seeds: readonly Target[];

  constructor(tracker: Tracker, target: Target) {
    this.#tracker = tracker;
    this.#seeds = [target];
    this.watchesFans = typeof target !== "string";
    this.update();
  }

  #follow(reader: LineageReader): Target[] {
    const { vertices, faces } = reader.state.kernel;
    return this.#seeds.flatMap((seed): Target[] => {
      if (typeof seed !== "string") {
        return followEdges(reader, [seed]).map(([a, b]) => [vertices.name(a), vertices.name(b)]);
      }
      if (seed[0] === "f") return faces.names(followFace(reader, seed));
      const vertex = followVertex(reader, seed);
      return vertex === NONE ? [] : [vertices.name(vertex)];
    });
  }

  update(): void {
    const { state } = this.#tracker.peer, previous = this.targets;
    let reader = new LineageReader(state, []), targets = this.#follow(reader);
    // Once lineage has been pruned, its last targets take over.
    if (reader.vanished && state.timeline.horizon > 0 && previous.length > 0) {
      const seeds = this.#seeds, onward = new LineageReader(state, []);
      this.#seeds = previous;
      const found = this.#follow(onward);
      if (found.length > 0) [reader, targets] = [onward, found];
      else this.#seeds = seeds;
    }
    this.#tracker.watch(this, reader.watched);
    if (
      targets.length === previous.length && targets.every((target, i) => keyOf(target) === keyOf(previous[i]))
    ) return;
    this.targets = targets;
    this.onChange?.(previous);
  }

  destroy(): void {
    this.#tracker.drop(this);
    this.targets = NOTHING;
  }
}
