/** @jsxImportSource preact */
import type { JSX } from "preact";
import type { Editor } from "../session/editor.ts";
import { unitAxis } from "../interactions/transform_math.ts";
import { AXIS_COLORS } from "../viewport/grid.ts";

const RADIUS = 30;

/** The axes as the camera sees them. Dragging orbits, and each end looks along its axis. */
export function Compass({ editor }: { editor: Editor }): JSX.Element {
  const view = editor.viewport.view.value;
  const ends = [0, 1, 2].flatMap((axis) =>
    [1, -1].map((sign) => {
      const direction = unitAxis(axis).multiplyScalar(sign);
      const [x, y] = [RADIUS * direction.dot(view.right), -RADIUS * direction.dot(view.up)];
      return { axis, sign, direction, x, y, name: `${sign < 0 ? "−" : ""}${"XYZ"[axis]}` };
    })
  );
  return (
    <div
      class="compass"
      role="group"
      aria-label="Axis views"
      onPointerDown={({ target, currentTarget, pointerId }) => {
        if (target === currentTarget) currentTarget.setPointerCapture(pointerId);
      }}
      onPointerMove={({ currentTarget, pointerId, movementX, movementY }) => {
        if (!currentTarget.hasPointerCapture(pointerId)) return;
        editor.view.look(editor.viewport.view.value.orbited(2 * movementX, 2 * movementY), false);
      }}
    >
      <svg viewBox="-44 -44 88 88" aria-hidden="true">
        {ends.map(({ axis, sign, x, y }) =>
          sign > 0 && <path key={axis} stroke={AXIS_COLORS[axis]} d={`M0 0L${x} ${y}`} />
        )}
      </svg>
      {ends.map(({ axis, sign, direction, x, y, name }) => (
        <button
          type="button"
          key={name}
          class={sign < 0 ? "negative" : ""}
          aria-label={`Look from ${name}`}
          style={{
            "--axis": AXIS_COLORS[axis],
            translate: `${x}px ${y}px`,
            zIndex: Math.round(10 + 9 * direction.dot(view.back)),
          }}
          onClick={() => editor.view.look(view.facing(direction.toArray()))}
        >
          {sign > 0 && name}
        </button>
      ))}
    </div>
  );
}
