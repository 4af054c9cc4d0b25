/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import { Lock } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Color, FaceId, Mesh } from "../../../core/mod.ts";
import { NOTHING } from "../elements.ts";
import type { Editor } from "../session/editor.ts";
import { Button, Facts } from "../ui/controls.tsx";
import { counted, hexOf, measure } from "../wording.ts";

/** Measuring reads the whole mesh. Above this size it is done only on request, so that an edit stays cheap. */
const MAX_AUTO_MEASURED_FACES = 4000;
const MAX_NAMES = 200;

interface MeshStatistics {
  revision: number;
  rows: Record<string, ComponentChildren>;
  names: [string, { faces: FaceId[]; color?: Color; locked: boolean }][];
}

function statisticsOf(mesh: Mesh, revision: number): MeshStatistics {
  const bounds = mesh.bounds();
  const closed = mesh.isClosed();
  const names = new Map<string, MeshStatistics["names"][number][1]>();
  let locked = 0;
  for (const face of mesh.faces()) {
    const name = mesh.faceGroup(face);
    if (mesh.isLocked(face)) locked++;
    if (name === undefined) continue;
    const group = names.get(name) ?? { faces: [], color: mesh.faceColor(face), locked: true };
    group.faces.push(face);
    group.locked &&= mesh.isLocked(face);
    names.set(name, group);
  }
  const size = bounds?.max.map((high, axis) => measure(Number((high - bounds.min[axis]).toPrecision(4))));
  const rows = {
    Size: size?.join(" × "),
    Area: measure(mesh.area()),
    Volume: closed ? measure(mesh.volume()) : undefined,
    Surface: closed ? "Closed" : "Open",
    Openings: closed ? undefined : mesh.boundaryLoops().length.toLocaleString("en"),
    Parts: mesh.components().length.toLocaleString("en"),
    Locked: locked > 0 ? counted(locked, "face") : undefined,
    Hash: <code>{mesh.hash()}</code>,
  };
  return { revision, rows, names: [...names].sort(([a], [b]) => a.localeCompare(b)) };
}

/** The mesh's statistics, and its named faces. */
export function MeshFacts({ editor }: { editor: Editor }): JSX.Element {
  const { mesh } = editor;
  const revision = editor.shown.revision.value;
  const last = useSignal<MeshStatistics>();
  const small = mesh.faceCount <= MAX_AUTO_MEASURED_FACES;
  const update = (): unknown => last.value = statisticsOf(editor.mesh, editor.shown.revision.peek());
  useEffect(() => {
    if (small && last.value?.revision !== revision) update();
  }, [editor.settled.value]);
  const shown = mesh.faceCount > 0 && (small || last.value?.revision === revision) ? last.value : undefined;
  const counts = { Vertices: mesh.vertexCount, Edges: mesh.edgeCount, Faces: mesh.faceCount };
  const rows = Object.fromEntries(
    Object.entries(counts).map(([label, count]) => [label, count.toLocaleString("en")]),
  );
  return (
    <>
      <section>
        <h2>Mesh</h2>
        <Facts rows={{ ...rows, ...shown?.rows }} />
        {!small && !shown && <Button onClick={update}>Measure size, area and volume</Button>}
      </section>
      {shown && shown.names.length > 0 && (
        <section>
          <h2>Named faces</h2>
          <ul class="list">
            {shown.names.slice(0, MAX_NAMES).map(([name, { faces, color, locked }]) => (
              <li key={name}>
                <button
                  type="button"
                  class="entry compact"
                  onClick={() => {
                    editor.selection.setMode("face");
                    editor.selection.set({ ...NOTHING, faces });
                  }}
                >
                  <span class="chip" style={{ background: color ? hexOf(color) : "#b9bec9" }} />
                  <span class="grow clip">{name}</span>
                  {locked && <Lock size={13} role="img" aria-label="Locked" />}
                  <small>{faces.length.toLocaleString("en")}</small>
                </button>
              </li>
            ))}
          </ul>
          {shown.names.length > MAX_NAMES && <small>And {shown.names.length - MAX_NAMES} more.</small>}
        </section>
      )}
    </>
  );
}
