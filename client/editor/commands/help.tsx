/** @jsxImportSource preact */
import type { JSX } from "preact";
import { Dialog } from "../ui/dialog.tsx";
import { Keys } from "../ui/keys.tsx";
import type { Command } from "./command.ts";

const GESTURES = [
  ["", "Mouse", "Trackpad", "Touch", "Keyboard, on the canvas"],
  ["Orbit", "Right, middle or Alt drag", "Two-finger scroll", "One finger", "Arrows"],
  ["Pan", "The same with Shift", "Shift and scroll", "Two fingers", "Shift and arrows"],
  ["Zoom", "Wheel", "Pinch", "Pinch", "+ and −"],
  ["Select", "Click, or drag a box", "Click, or drag a box", "Tap", "Enter, for the middle"],
  ["Loop, ring, path", "Alt, Ctrl+Alt, Ctrl click", "The same", "Select menu", "Select menu"],
];

const LEGEND = { selected: "Your selection", boundary: "Boundary", back: "Back of a face", locked: "Locked" };

/** Every gesture and shortcut, from the same lists that make the menus. */
export function Help({ menus }: { menus: Record<string, Command[][]> }): JSX.Element {
  const [head, ...rows] = GESTURES;
  return (
    <Dialog title="Help" kind="wide">
      <table class="gestures">
        <thead>
          <tr>{head.map((cell) => cell ? <th scope="col" key={cell}>{cell}</th> : <td key="corner" />)}</tr>
        </thead>
        <tbody>
          {rows.map(([action, ...cells]) => (
            <tr key={action}>
              <th scope="row">{action}</th>
              {cells.map((cell, column) => <td key={column}>{cell}</td>)}
            </tr>
          ))}
        </tbody>
      </table>
      <ul class="legend">
        {Object.entries(LEGEND).map(([kind, label]) => (
          <li key={kind}>
            <i class={kind} /> {label}
          </li>
        ))}
      </ul>
      <div class="shortcuts">
        {Object.entries(menus).map(([title, sections]) => (
          <section key={title}>
            <h3>{title}</h3>
            {sections.flat().map(({ label, keys }) =>
              keys?.[0] && (
                <p class="row" key={label}>
                  <span class="grow clip">{label.replace("…", "")}</span>
                  <Keys keys={keys[0]} />
                </p>
              )
            )}
          </section>
        ))}
      </div>
    </Dialog>
  );
}
