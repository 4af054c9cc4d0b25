/** @jsxImportSource preact */
import { Eye, History, TriangleAlert } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { attempt } from "../commands/command.ts";
import { addPin, GIZMOS, snap } from "../commands/edit.ts";
import { exportFile, nameVersion } from "../commands/room.tsx";
import { MODES, multiple } from "../commands/select.ts";
import { toolsIn } from "../commands/tools.ts";
import { frameAll, frameSelection, xray } from "../commands/view.ts";
import { compareStates, ComparisonBanner } from "../panels/comparison.tsx";
import { RestoreDialog } from "../panels/history_panel.tsx";
import type { Editor } from "../session/editor.ts";
import { attachKeyboard } from "./keyboard_input.ts";
import { attachPointer } from "./pointer_input.ts";
import { Button, Progress } from "../ui/controls.tsx";
import { openDialog } from "../ui/dialog.tsx";
import { Compass } from "./compass.tsx";
import { AdjustButton, DraftForm, DraftHandle } from "./draft.tsx";
import { EmptyRoom, FirstSteps } from "./empty_room.tsx";
import { Gizmo } from "./gizmo.tsx";
import { Markers } from "./markers.tsx";
import { Toolbar } from "./toolbar.tsx";
import { mayModel } from "../access.ts";

const TOOLBAR = [GIZMOS, ...(["build", "topology", "shape", "finish"] as const).map(toolsIn)];
const TOP_BAR = [MODES, toolsIn("add"), [snap, xray, multiple], [addPin]];
const VIEWER_BAR = [MODES, [xray, multiple]];
const COMMENTER_BAR = [...VIEWER_BAR, [addPin]];
const CORNER_BAR = [[frameSelection, frameAll]];

function SelectionBox({ editor }: { editor: Editor }): JSX.Element | null {
  const [from, to] = editor.selection.box.value ?? [];
  return from && to ? <path class="box" d={`M${from.x} ${from.y}H${to.x}V${to.y}H${from.x}z`} /> : null;
}

function InteractionOverlay({ editor }: { editor: Editor }): JSX.Element | null {
  return editor.tools.interaction.value?.overlay?.(editor.viewport.view.value) ?? null;
}

function Banners({ editor }: { editor: Editor }): JSX.Element {
  const past = editor.shown.past.value;
  const readOnly = editor.whyReadOnly();
  const mayEdit = mayModel(editor.identity);
  const awaited = editor.obstacles.awaitedAuthor.value;
  const readout = editor.tools.interaction.value?.readout.value;
  const backlog = editor.viewport.backlog.value;
  const followed = editor.peers.people.value.find(({ id }) => id === editor.view.following.value);
  return (
    <>
      {past?.changes && (
        <ComparisonBanner
          editor={editor}
          title={`Changes from ${past.changes.since} to ${past.label}`}
          comparison={past.changes.comparison}
        />
      )}
      {past && !past.changes && (
        <div class="banner caution" role="status">
          <History size={16} /> Viewing {past.label}
          <span class="row">
            {!past.edit && (
              <Button
                onClick={() => compareStates(editor, { seal: past.seal - 1, label: "the save before" }, past)}
              >
                Changes
              </Button>
            )}
            <Button onClick={() => attempt(exportFile, editor)}>Export</Button>
            {mayEdit && !past.edit && <Button onClick={() => attempt(nameVersion, editor)}>Name</Button>}
            {mayEdit && !past.edit && (
              <Button onClick={() => openDialog.value = <RestoreDialog editor={editor} />}>Restore</Button>
            )}
            <Button kind="primary" onClick={() => editor.showPast(undefined)}>Back to now</Button>
          </span>
        </div>
      )}
      {!past && readOnly && (
        <div class={`banner ${mayEdit ? "caution" : "role-notice"}`} role="status">
          {mayEdit ? <TriangleAlert size={16} /> : <Eye size={16} />} {readOnly}
        </div>
      )}
      {awaited && (
        <div class="banner caution" role="status">
          <TriangleAlert size={16} /> The server lost an edit by{" "}
          {awaited}, and yours build on it. They are saved when {awaited} opens this room again.
          <Button onClick={() => attempt(exportFile, editor)}>Export</Button>
        </div>
      )}
      {followed && (
        <div class="banner" role="status">
          Following {followed.name}{" "}
          <Button onClick={() => editor.view.following.value = undefined}>Stop</Button>
        </div>
      )}
      {readout && <div class="banner readout" role="status">{readout}</div>}
      {(editor.busy.value || backlog > 20_000) && (
        <div class="banner">
          <Progress
            label={editor.busy.value ?? "Drawing the mesh"}
            fraction={editor.busy.value ? undefined : Math.max(0, 1 - backlog / editor.mesh.faceCount)}
          />
        </div>
      )}
    </>
  );
}

/** The canvas, with the tools and markers that float over it. */
export function Stage({ editor }: { editor: Editor }): JSX.Element {
  const stage = useRef<HTMLDivElement>(null);
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const { canvas } = editor.viewport;
    Object.assign(canvas, { tabIndex: 0, role: "application" });
    canvas.ariaLabel =
      "Mesh. The arrow keys orbit, plus and minus zoom, and Enter selects what is in the middle.";
    canvas.addEventListener(
      "keyup",
      ({ key }) => /^Tab|^Arrow/.test(key) && canvas.classList.add("tabbed-to"),
    );
    canvas.addEventListener("pointerdown", () => canvas.classList.remove("tabbed-to"));
    holder.current!.append(canvas);
    editor.viewport.measure();
    attachPointer(editor, stage.current!);
    attachKeyboard(editor, stage.current!);
    editor.view.frameOnce();
  }, []);
  const draft = editor.tools.draft.value;
  const hasTools = mayModel(editor.identity) && !editor.shown.past.value;
  const followed = editor.peers.people.value.find(({ id }) => id === editor.view.following.value);
  return (
    <div class={`stage ${editor.tools.interaction.value ? "interacting" : ""}`} ref={stage}>
      <div ref={holder} />
      <div class="reticle" />
      <svg class="overlay" aria-hidden="true">
        <Gizmo editor={editor} />
        <InteractionOverlay editor={editor} />
        {draft && <DraftHandle key={draft} editor={editor} draft={draft} />}
        <SelectionBox editor={editor} />
      </svg>
      <Markers editor={editor} />
      {followed && <div class="follow-frame" style={{ color: followed.color }} />}
      <EmptyRoom editor={editor} />
      {hasTools && <Toolbar editor={editor} label="Tools" sections={TOOLBAR} upright />}
      <div class="stage-top">
        {!editor.shown.past.value && (
          <Toolbar
            editor={editor}
            label="Modes"
            sections={hasTools ? TOP_BAR : editor.identity.role === "commenter" ? COMMENTER_BAR : VIEWER_BAR}
          />
        )}
        <Banners editor={editor} />
        <FirstSteps editor={editor} />
      </div>
      <div class="stage-corner">
        <Compass editor={editor} />
        <Toolbar editor={editor} label="Framing" sections={CORNER_BAR} />
      </div>
      <AdjustButton editor={editor} />
      {draft && <DraftForm key={draft} editor={editor} draft={draft} />}
    </div>
  );
}
