/** @jsxImportSource preact */
import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import type { Vector2, Vector3 } from "three";
import { sizeOf } from "../elements.ts";
import type { Editor } from "../session/editor.ts";
import { clickWithKeys, MAX_CLICK_DISTANCE } from "./pointer_input.ts";
import { Transform } from "../interactions/transform.ts";
import { type Constraint, unitAxis } from "../interactions/transform_math.ts";
import { basisOf, pivotOf } from "../interactions/transform_settings.ts";
import { AXIS_COLORS } from "../viewport/grid.ts";
import { pixelOf } from "../viewport/navigation.ts";
import { onScreen, pathThrough } from "../viewport/screen.ts";

const LENGTH = 84;

/** A shaft along `axis` (on screen), with an arrowhead or a block. */
export function Arrow({ axis, block }: { axis: Vector2; block?: boolean }): JSX.Element {
  const tip = axis.clone().multiplyScalar(LENGTH);
  const shaft = pathThrough([axis.clone().setLength(15), tip]);
  return (
    <>
      <path class="grip" d={shaft} />
      <path class="stroke" d={shaft} />
      <path
        class="solid"
        d={block ? "M-5 -5h10v10h-10z" : "M-3 -5.5L12 0L-3 5.5z"}
        transform={`translate(${tip.x} ${tip.y}) rotate(${axis.angle() * 180 / Math.PI})`}
      />
    </>
  );
}

/** The half of a ring about an axis that faces the eye, which lies towards `back`; all of it when seen face on. */
function ringPath(back: Vector3, axes: Vector2[], axis: number): string {
  const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
  const nearest = Math.atan2(back.getComponent(v), back.getComponent(u));
  const sweep = Math.abs(back.getComponent(axis)) > 0.95 ? 2 * Math.PI : Math.PI * 1.1;
  return pathThrough(Array.from({ length: 49 }, (_, step) => {
    const angle = nearest + sweep * (step / 48 - 0.5);
    return axes[u].clone().multiplyScalar(Math.cos(angle)).addScaledVector(axes[v], Math.sin(angle))
      .multiplyScalar(LENGTH - 10);
  }));
}

/** Handles on the selection. Dragging one starts the same transform as G, R or S, held to its axis. */
export function Gizmo({ editor }: { editor: Editor }): JSX.Element | null {
  const { pivot, basis } = useComputed(() => {
    editor.shown.revision.value;
    const { mesh, selection, tools } = editor;
    const elements = selection.elements.value;
    if (!tools.gizmo.value || tools.whyImmovable() || sizeOf(elements) === 0) return {};
    return {
      pivot: pivotOf(mesh, elements, tools.settings.pivot.value, selection.clicked.value?.point),
      basis: basisOf(mesh, elements, tools.settings.axes.value),
    };
  }).value;
  const view = editor.viewport.view.value;
  const kind = editor.tools.gizmo.value;
  const interaction = editor.tools.interaction.value;
  const center = pivot && view.project(pivot);
  if (!center || !kind || interaction || editor.tools.draft.value) return null;
  const axes = [0, 1, 2].map((axis) => onScreen(view, pivot, unitAxis(axis, basis)));
  const back = basis ? view.back.clone().applyMatrix4(basis.clone().transpose()) : view.back;

  /** A press on a handle that does not move is a click on whatever is behind it. */
  function handle(name: string, constraint?: Constraint): JSX.IntrinsicElements["g"] {
    function onPointerDown(press: PointerEvent): void {
      if (press.button !== 0) return;
      const start = pixelOf(editor.viewport, press);
      const waiting = new AbortController();
      editor.viewport.canvas.setPointerCapture(press.pointerId);
      addEventListener("pointermove", (event) => {
        if (pixelOf(editor.viewport, event).distanceTo(start) <= MAX_CLICK_DISTANCE) return;
        waiting.abort();
        editor.pointer.pixel = start;
        editor.tools.startInteraction((context) => new Transform(context, kind!, constraint, true));
      }, { signal: waiting.signal, capture: true });
      addEventListener("pointerup", (event) => {
        waiting.abort();
        clickWithKeys(editor, start, event);
      }, waiting);
      addEventListener("pointercancel", () => waiting.abort(), waiting);
    }
    return {
      class: `handle handle-${name}`,
      style: { color: constraint && AXIS_COLORS[constraint.axis] },
      onPointerDown,
    };
  }

  return (
    <g transform={`translate(${center.x} ${center.y})`}>
      <g {...handle("free")}>
        <circle class={kind === "rotate" ? "grip" : "pad"} r={kind === "rotate" ? LENGTH + 4 : 9} />
        <circle class="stroke" r={kind === "rotate" ? LENGTH + 4 : 9} />
      </g>
      {axes.map((direction, axis) => {
        const name = "xyz"[axis];
        const u = axes[(axis + 1) % 3];
        const v = axes[(axis + 2) % 3];
        if (kind === "rotate") {
          const ring = ringPath(back, axes, axis);
          return (
            <g key={name} {...handle(name, { axis, plane: false })}>
              <path class="grip" d={ring} />
              <path class="stroke" d={ring} />
            </g>
          );
        }
        const square = [[28, 28], [42, 28], [42, 42], [28, 42]]
          .map(([a, b]) => u.clone().multiplyScalar(a).addScaledVector(v, b));
        return (
          <g key={name}>
            {Math.abs(u.cross(v)) > 0.3 && (
              <g {...handle(`not-${name}`, { axis, plane: true })}>
                <path class="pad" d={`${pathThrough(square)}z`} />
              </g>
            )}
            {direction.length() > 0.3 && (
              <g {...handle(name, { axis, plane: false })}>
                <Arrow axis={direction} block={kind === "scale"} />
              </g>
            )}
          </g>
        );
      })}
    </g>
  );
}
