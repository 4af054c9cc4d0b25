/** The elements of a selection, each under one string, and the light anchor that large selections use for them. */
import { NONE } from "../../mesh/element_table.ts";
import { followEdges, followVertex, successionOf } from "../follow/follow.ts";
import type { Target } from "../resolved_target.ts";
import { NOTHING, type Tracker, type Watcher } from "../tracker.ts";
import { Trail } from "../follow/lineage_reader.ts";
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
function followFace(trail: Trail, id: string): number[] {
  const { faces } = trail.state.kernel, met = new Set([trail.find(faces, id)]), live: number[] = [];
  for (const face of met) {
    if (faces.isLive(face)) {
      live.push(face);
      continue;
    }
    const { successors = [], partners = [] } = successionOf(trail, face) ?? {};
    const rank = partners.filter((partner) => faces.compare(partner, face) < 0).length;
    const shares = Math.min(partners.length + 1, successors.length);
    successors.forEach((successor, i) => {
      if (i % shares !== rank % shares) return;
      met.add(successor);
      trail.watch(faces, successor);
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

  #follow(trail: Trail): Target[] {
    const { vertices, faces } = trail.state.kernel;
    return this.#seeds.flatMap((seed): Target[] => {
      if (typeof seed !== "string") {
        return followEdges(trail, [seed]).map(([a, b]) => [vertices.name(a), vertices.name(b)]);
      }
      if (seed[0] === "f") return faces.names(followFace(trail, seed));
      const vertex = followVertex(trail, seed);
      return vertex === NONE ? [] : [vertices.name(vertex)];
    });
  }

  update(): void {
    const { state } = this.#tracker.peer, previous = this.targets;
    let trail = new Trail(state, []), targets = this.#follow(trail);
    // Once lineage has been pruned, its last targets take over.
    if (trail.vanished && state.timeline.horizon > 0 && previous.length > 0) {
      const seeds = this.#seeds, onward = new Trail(state, []);
      this.#seeds = previous;
      const found = this.#follow(onward);
      if (found.length > 0) [trail, targets] = [onward, found];
      else this.#seeds = seeds;
    }
    this.#tracker.watch(this, trail.watched);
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
