/** @jsxImportSource preact */
/** Shows what changed between two states: the later one, with its changes coloured and what it lost drawn over it. */
import { useSignal } from "@preact/signals";
import { GitCompare } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { compareSnapshots, MeshDocument, type SnapshotComparison } from "../../../core/mod.ts";
import { NOTHING } from "../elements.ts";
import type { Editor } from "../session/editor.ts";
import { Button } from "../ui/controls.tsx";
import { toastProblem } from "../ui/toasts.tsx";
import { ADDED_LAYER, MOVED_LAYER, REMOVED_LAYER } from "../viewport/marks.ts";
import { rgb } from "../viewport/materials.ts";
import { counted } from "../wording.ts";

/** A saved state. Seal 0 is the empty room. */
export interface NamedState {
  seal: number;
  label: string;
}

const KINDS = [
  { kind: "added", label: "Added", layer: ADDED_LAYER, color: "#12a150" },
  { kind: "moved", label: "Moved or reshaped", layer: MOVED_LAYER, color: "#2f6bff" },
  { kind: "removed", label: "Removed", layer: REMOVED_LAYER, color: "#e5281e" },
] as const;

export async function snapshotAt({ api, room }: Editor, seal: number): Promise<Uint8Array> {
  if (seal === 0) return new MeshDocument().snapshot();
  const response = await api.request("GET", `rooms/${room.name}/snapshot?seal=${seal}`);
  return new Uint8Array(await response.arrayBuffer());
}

/** Compares two states in the order of their seals. Without a second, compares one with the mesh as it is now. */
export async function compareStates(editor: Editor, one: NamedState, other?: NamedState): Promise<void> {
  const [from, to] = other && other.seal < one.seal ? [other, one] : [one, other];
  editor.busy.value = "Comparing";
  try {
    const [first, second] = await Promise.all([
      snapshotAt(editor, from.seal),
      to && snapshotAt(editor, to.seal),
    ]);
    const comparison = compareSnapshots(first, second ?? editor.document.snapshot());
    editor.showPast({
      seal: to?.seal ?? editor.document.sealed.number,
      label: to?.label ?? "now",
      mesh: comparison.after,
      changes: { since: from.label, comparison },
    });
  } catch (error) {
    toastProblem(error);
  }
  editor.busy.value = undefined;
}

/** The legend. It also colours the model, with the kinds of change that are ticked. */
export function ComparisonBanner(
  { editor, title, comparison }: { editor: Editor; title: string; comparison: SnapshotComparison },
): JSX.Element {
  const hidden = useSignal<string[]>([]);
  useLayoutEffect(() => {
    const { viewport } = editor;
    for (const { kind, layer, color } of KINDS) {
      const { faces, vertices } = hidden.value.includes(kind) ? NOTHING : comparison[kind];
      viewport.main.materials.layerColors[layer] = rgb(color);
      if (kind !== "removed") {
        const loose = vertices.filter((vertex) => comparison.after.facesOfVertex(vertex).length === 0);
        viewport.main.surface.select(layer, { ...NOTHING, faces, vertices: loose });
      } else if (faces.length > 0) {
        const lost = new MeshDocument(undefined, { undoLimit: 0 });
        lost.import(comparison.before.toPolygons(faces));
        viewport.setPreview(layer, lost.mesh);
      }
    }
    viewport.invalidate();
    return () => viewport.setPreview(REMOVED_LAYER);
  }, [comparison, hidden.value]);

  function toggle(kind: string, isShown: boolean): void {
    hidden.value = isShown ? hidden.value.filter((other) => other !== kind) : [...hidden.value, kind];
  }
  const isSame = KINDS.every(({ kind }) =>
    comparison[kind].faces.length + comparison[kind].vertices.length === 0
  );
  return (
    <div class="banner comparison" role="group" aria-label="Comparison">
      <p role="status">
        <GitCompare size={16} /> {title}
      </p>
      <Button kind="primary" onClick={() => editor.showPast(undefined)}>Back to now</Button>
      <div class="change-legend">
        {isSame ? "The shape is the same in both." : KINDS.map(({ kind, label, color }) => {
          const { faces, vertices } = comparison[kind];
          return (
            <label key={kind}>
              <input
                type="checkbox"
                style={{ accentColor: color }}
                checked={!hidden.value.includes(kind)}
                onChange={(event) => toggle(kind, event.currentTarget.checked)}
              />
              {label}: {faces.length === 0 && vertices.length > 0
                ? counted(vertices.length, "vertex")
                : counted(faces.length, "face")}
            </label>
          );
        })}
      </div>
    </div>
  );
}
