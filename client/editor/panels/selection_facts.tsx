/** @jsxImportSource preact */
import { untracked } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Matrix4, Vector3 } from "three";
import type { Mesh, Vec3 } from "../../../core/mod.ts";
import { centerOf, cornersOf, type Elements, existing, PLURAL } from "../elements.ts";
import type { Editor } from "../session/editor.ts";
import { Facts } from "../ui/controls.tsx";
import { NumberInput } from "../ui/number_input.tsx";
import { counted, hexOf, measure } from "../wording.ts";

/** The common value if all are equal, or else "Mixed". */
function shared<Value>(values: Value[], show: (value: Value) => ComponentChildren): ComponentChildren {
  return values.every((value) => value === values[0]) ? show(values[0]) : "Mixed";
}

function rowsOf(mesh: Mesh, { vertices, edges, faces }: Elements): Record<string, ComponentChildren> {
  if (edges.length > 0) {
    return { Length: measure(edges.reduce((sum, edge) => sum + mesh.edgeLength(edge), 0)) };
  }
  if (vertices.length === 2) {
    const [a, b] = vertices.map((vertex) => new Vector3(...mesh.position(vertex)));
    return { Distance: measure(a.distanceTo(b)) };
  }
  if (faces.length === 0) return {};
  const colors = faces.map((face) => mesh.faceColor(face)).map((color) => color && hexOf(color));
  const only = faces.length === 1 ? faces[0] : undefined;
  return {
    Area: measure(faces.reduce((sum, face) => sum + mesh.area(face), 0)),
    Corners: only && cornersOf(mesh, only).length,
    Holes: only && mesh.holesOfFace(only).length || undefined,
    Name: shared(faces.map((face) => mesh.faceGroup(face)), (name) => name),
    Colour: shared(
      colors,
      (hex) => hex && [<span key={hex} class="chip" style={{ background: hex }} />, hex],
    ),
    Locked: shared(faces.map((face) => mesh.isLocked(face)), (locked) => locked ? "Yes" : undefined),
  };
}

/** What is selected, with its position as numbers that can be typed over. */
export function SelectionFacts({ editor }: { editor: Editor }): JSX.Element {
  const { mode, count, center, rows } = useMemo(() =>
    untracked(() => {
      const { mesh } = editor;
      const mode = editor.selection.mode.value;
      const selected = existing(mesh, editor.selection.elements.value);
      const count = selected[PLURAL[mode]].length;
      return { mode, count, center: centerOf(mesh, selected), rows: rowsOf(mesh, selected) };
    }), [editor.settled.value]);

  function moveTo(axis: number, value: number): void {
    const selected = editor.selection.elements.value;
    const from = centerOf(editor.mesh, selected);
    if (!from) return;
    const to = from.with(axis, value) as Vec3;
    const matrix = new Matrix4().makeTranslation(new Vector3(...to).sub(new Vector3(...from))).toArray();
    editor.tools.apply(
      selected.vertices.length === 1
        ? { op: "moveVertex", vertex: selected.vertices[0], to }
        : { op: "transform", [PLURAL[mode]]: selected[PLURAL[mode]], matrix },
    );
  }

  return (
    <section>
      <h2>{count > 0 ? counted(count, mode) : "Nothing selected"}</h2>
      {!center && (
        <small>Click the mesh, or drag a box. The keys 1, 2 and 3 choose vertices, edges or faces.</small>
      )}
      {center && (
        <div class="coordinates" role="group" aria-label="Position">
          {center.map((value, axis) => (
            <label key={axis}>
              <span>{"XYZ"[axis]}</span>
              <NumberInput
                value={value}
                readOnly={!!editor.whyReadOnly()}
                onCommit={(typed) => moveTo(axis, typed)}
              />
            </label>
          ))}
        </div>
      )}
      {Object.keys(rows).length > 0 && <Facts rows={rows} />}
    </section>
  );
}
