import { type Signal, signal } from "@preact/signals";

/** In a narrower window, the side panel starts closed. */
const MIN_WINDOW_WIDTH = 1000;

export class SidePanelState {
  /** The name of a panel in panels/registry.tsx. */
  readonly current: Signal<string> = signal("Inspect");
  readonly visible: Signal<boolean> = signal(innerWidth >= MIN_WINDOW_WIDTH);

  open(name: string): void {
    this.current.value = name;
    this.visible.value = true;
  }
}
