import type { JournalMark } from "../mesh/journal.ts";
import { Kernel } from "../mesh/kernel.ts";
import { KeptInverses } from "./kept_inverses.ts";
import { Lineage, type Slots } from "./lineage.ts";
import { PinBoard } from "./pin_board.ts";
import { ResourceStore } from "./resource_store.ts";
import { Timeline } from "./timeline.ts";

/** A moment that a state can go back to. */
export interface StateMark extends JournalMark {
  records: number;
  pins: number;
  resources: number;
  step: number;
  version: number;
}

/** Everything that replay reads and writes: a pure function of the edits so far and of the horizon. */
export class ReplayState {
  readonly kernel: Kernel = new Kernel();
  readonly lineage: Lineage = new Lineage(this.kernel);
  readonly timeline: Timeline = new Timeline();
  readonly pinBoard: PinBoard = new PinBoard();
  readonly resources: ResourceStore = new ResourceStore();
  readonly inverses: KeptInverses = new KeptInverses();
  /** The highest rules version among the edits so far. Checkpoints are written at it. */
  version = 1;
  /**
   * The edit being applied, if any. The functions of `trace.ts` call its `spend` to enforce its budget of
   * work.
   */
  running: { spend(): void } | undefined;

  mark(): StateMark {
    const { words, floats } = this.kernel.journal.mark();
    return {
      words,
      floats,
      records: this.lineage.length,
      pins: this.pinBoard.length,
      resources: this.resources.length,
      step: this.timeline.length,
      version: this.version,
    };
  }

  rollBack(mark: StateMark): void {
    this.kernel.rollBack(mark);
    this.lineage.rollBack(mark.records);
    this.pinBoard.rollBack(mark.pins);
    this.resources.rollBack(mark.resources);
    this.timeline.rollBack(mark.step);
    this.inverses.rollBack(mark.step);
    this.version = mark.version;
  }

  /** Gives up the means to go back further than the mark. */
  forgetBefore(mark: StateMark): void {
    this.kernel.journal.forgetBefore(mark);
    this.pinBoard.forgetBefore(mark.pins);
    this.resources.forgetBefore(mark.resources);
    this.inverses.forgetBefore(mark.step);
  }

  /**
   * Forgets the order, lineage and inverses of the steps before the horizon. This invalidates every mark, and
   * frees the slots of absent elements unless they are `held` or still in use.
   */
  prune(horizon: number, held: Slots): void {
    this.timeline.prune(horizon);
    this.inverses.prune(horizon);
    this.lineage.prune(horizon, held);
  }
}
