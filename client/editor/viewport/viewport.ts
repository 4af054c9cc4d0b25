/**
 * The canvas and what is drawn on it. A frame is drawn only after `invalidate`:
 *
 * 1. Advance the camera's animation, if there is one.
 * 2. Write the surface's queued changes, for at most `WRITE_BUDGET_MS`.
 * 3. Draw the grid and the mesh, then clear the depth buffer and draw the tools' previews on top.
 * 4. Ask for another frame if the animation or the queue is unfinished.
 */
import { computed, effect, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import { type Matrix4, Scene, WebGLRenderer } from "three";
import type { Mesh, MeshChange } from "../../../core/mod.ts";
import type { Elements, Mode } from "../elements.ts";
import { Grid } from "./grid.ts";
import { HOVER_LAYER, OWN_LAYER } from "./marks.ts";
import { rgb } from "./materials.ts";
import { Surface } from "./surface.ts";
import { SurfaceObject } from "./surface_object.ts";
import { HOME_POSE, type Pose, poseBetween, View } from "./view.ts";

const PALETTES = {
  light: { baseColor: "#d2d6df", wire: "#2b3040", boundary: "#0aa5b8", backFace: "#d9718c", grid: "#454d66" },
  dark: { baseColor: "#c2c7d2", wire: "#14161c", boundary: "#2fd9e8", backFace: "#c25a77", grid: "#aab2cc" },
};
const SELECTED = "#ff8a1f";
const HOVERED = "#ffcf99";
const PREVIEWED = "#5763e8";
/** Milliseconds of buffer writing between two frames, so that a large import leaves the page responsive. */
const WRITE_BUDGET_MS = 40;
const ANIMATION_MS = 240;

/** The browser cannot make a WebGL 2 context. */
export class NoWebGLError extends Error {}

export class Viewport {
  readonly canvas: HTMLCanvasElement = document.createElement("canvas");
  readonly pose: Signal<Pose> = signal(HOME_POSE);
  /** The current pose with the canvas's size. Overlays read it to place themselves over the canvas. */
  readonly view: ReadonlySignal<View>;
  readonly showGrid: Signal<boolean> = signal(true);
  readonly showEdges: Signal<boolean> = signal(true);
  readonly xray: Signal<boolean> = signal(false);
  /** The number of faces that are yet to appear. */
  readonly backlog: Signal<number> = signal(0);
  /** What is drawn: the live mesh, or another in its place. */
  readonly main: SurfaceObject;
  /** The buffers of the live mesh. They are kept up to date while another mesh is shown. */
  readonly live: Surface;
  readonly #size = signal({ width: 800, height: 600 });
  readonly #renderer: WebGLRenderer;
  readonly #scene = new Scene();
  readonly #grid = new Grid();
  /** Previews of operations, by layer. */
  readonly #previews = new Map<number, SurfaceObject>();
  #frame = 0;
  #animation: { from: Pose; to: Pose; start: number } | undefined;

  constructor(
    mesh: Mesh,
    readonly mode: ReadonlySignal<Mode>,
    readonly theme: ReadonlySignal<"light" | "dark">,
  ) {
    const context = this.canvas.getContext("webgl2", { antialias: true, alpha: true });
    if (!context) throw new NoWebGLError();
    this.#renderer = new WebGLRenderer({ canvas: this.canvas, context, alpha: true });
    this.#renderer.autoClear = false;
    this.live = new Surface(mesh);
    this.main = new SurfaceObject(this.live);
    this.main.materials.layerColors[HOVER_LAYER] = rgb(HOVERED);
    this.main.materials.layerColors[OWN_LAYER] = rgb(SELECTED);
    this.#scene.add(this.main, this.#grid);
    this.view = computed(() => new View(this.pose.value, this.#size.value.width, this.#size.value.height));
    new ResizeObserver(() => this.measure()).observe(this.canvas);
    this.canvas.addEventListener("webglcontextrestored", () => this.invalidate());
    effect(() => {
      for (const input of [this.view, theme, mode, this.showGrid, this.showEdges, this.xray]) input.value;
      this.invalidate();
    });
  }

  /** The surface with every queued change written, as far as the time budget allows. */
  get surface(): Surface {
    this.main.surface.flush(WRITE_BUDGET_MS);
    return this.main.surface;
  }

  /** Reads the canvas's size from the page. */
  measure(): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (width > 0 && height > 0) this.#size.value = { width, height };
  }

  /** Takes in a change of the live mesh. */
  applyChange(change: MeshChange): void {
    this.live.apply(change);
    this.invalidate();
  }

  /** Draws another mesh in place of the live one; without a mesh, goes back to the live one. */
  showInstead(mesh: Mesh | undefined): void {
    this.main.surface = mesh ? new Surface(mesh) : this.live;
    this.invalidate();
  }

  /** Highlights elements of the live mesh in a layer's colour (see marks.ts). */
  showSelection(layer: number, elements: Elements): void {
    this.live.select(layer, elements);
    this.invalidate();
  }

  /** Sets the matrix that a layer's dragged vertices are drawn with; without a matrix, ends the drag. */
  showDrag(layer: number, matrix: Matrix4 | undefined): void {
    if (matrix) this.main.drags.set(layer, matrix);
    else if (!this.main.drags.delete(layer)) return;
    this.invalidate();
  }

  /** Shows a mesh in a flat, translucent colour on top of the real one; without a mesh, takes it away. */
  setPreview(layer: number, mesh?: Mesh): void {
    const preview = this.#previews.get(layer);
    if (!preview && !mesh) return;
    if (mesh && preview) preview.surface = new Surface(mesh);
    else if (mesh) this.#previews.set(layer, new SurfaceObject(new Surface(mesh)));
    else {
      preview!.release();
      this.#previews.delete(layer);
    }
    this.invalidate();
  }

  jumpTo(pose: Pose): void {
    this.#animation = undefined;
    this.pose.value = pose;
  }

  animateTo(pose: Pose): void {
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) return this.jumpTo(pose);
    this.#animation = { from: this.pose.peek(), to: pose, start: performance.now() };
    this.invalidate();
  }

  /** Asks for one frame. */
  invalidate(): void {
    this.#frame ||= requestAnimationFrame(() => {
      if (this.#animation) {
        const { from, to, start } = this.#animation;
        const t = (performance.now() - start) / ANIMATION_MS;
        if (t < 1) this.pose.value = poseBetween(from, to, 1 - (1 - t) ** 3);
        else this.jumpTo(to);
      }
      this.backlog.value = this.surface.backlog;
      this.#draw();
      this.#frame = 0;
      if (this.#animation || this.backlog.value > 0) this.invalidate();
    });
  }

  #draw(): void {
    const { width, height } = this.#size.value;
    const pixelRatio = Math.min(devicePixelRatio, 2);
    if (
      this.canvas.width !== Math.floor(width * pixelRatio) ||
      this.canvas.height !== Math.floor(height * pixelRatio)
    ) {
      this.#renderer.setDrawingBufferSize(width, height, pixelRatio);
    }
    this.main.update();
    const view = new View(this.pose.value, width, height, this.main.box);
    const { grid, ...colors } = PALETTES[this.theme.value];
    const shared = { ...colors, pixelRatio, halfHeight: height / 2 };
    const showVertices = this.mode.value === "vertex";
    this.main.materials.set({
      ...shared,
      opacity: this.xray.value ? 0.45 : 1,
      showEdges: Number(this.showEdges.value),
      showVertices: Number(showVertices),
    });
    this.main.prepare(view.camera, showVertices);
    this.#grid.visible = this.showGrid.value;
    this.#grid.prepare(view, grid, pixelRatio);
    this.#renderer.clear();
    this.#renderer.render(this.#scene, view.camera);

    this.#renderer.clearDepth();
    for (const [layer, preview] of this.#previews) {
      const color = layer === OWN_LAYER ? rgb(PREVIEWED) : this.main.materials.layerColors[layer];
      const baseColor = color.clone().lerp(rgb("#ffffff"), 0.5);
      const wire = color.clone().multiplyScalar(0.6);
      const lines = { wire, boundary: wire, showEdges: 1.5, showVertices: 0 };
      preview.materials.set({ ...shared, ...lines, baseColor, backFace: baseColor, opacity: 0.88 });
      preview.materials.faces.depthWrite = true;
      preview.surface.flush();
      preview.update();
      preview.prepare(view.camera, false);
      this.#renderer.render(preview, view.camera);
    }
  }
}
