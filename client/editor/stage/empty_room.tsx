/** @jsxImportSource preact */
import { useComputed, useSignal, useSignalEffect } from "@preact/signals";
import { Box, CloudOff, Lightbulb, Upload, X } from "lucide-preact";
import type { JSX } from "preact";
import { attempt } from "../commands/command.ts";
import { importFile } from "../commands/room.tsx";
import { ADD_SAMPLES } from "../commands/samples.ts";
import { commandOf } from "../commands/tools.ts";
import { sizeOf } from "../elements.ts";
import { remembered } from "../preferences.ts";
import type { Editor } from "../session/editor.ts";
import { addCube } from "../tools/registry.ts";
import { Button, EmptyState, IconButton } from "../ui/controls.tsx";
import { Keys } from "../ui/keys.tsx";

const knowsFirstSteps = remembered("knowsFirstSteps", false);

/** What an empty room offers: a shape, a file or a sample. */
export function EmptyRoom({ editor }: { editor: Editor }): JSX.Element | null {
  const { connection, shown, tools } = editor;
  const isEmpty = useComputed(() => (shown.revision.value, editor.mesh.vertexCount === 0)).value;
  if (!isEmpty || connection.status.value === "connecting" || tools.draft.value || shown.past.value) {
    return null;
  }
  if (connection.status.value === "offline" && !connection.hasSynced) {
    return (
      <div class="stage-empty">
        <EmptyState icon={CloudOff} title="Waiting for the server">
          This browser has no copy of the room. It opens as soon as the server answers.
        </EmptyState>
      </div>
    );
  }
  return (
    <div class="stage-empty">
      <EmptyState icon={Box} title="This room is empty">
        {editor.whyReadOnly() ? "What others make appears here." : (
          <>
            Start from a shape, or drop a file here: a model, an SVG or DXF drawing, or a ZIP of one.
            <div class="row">
              <Button kind="primary" icon={Box} onClick={() => attempt(commandOf(addCube), editor)}>
                Add a cube
              </Button>
              <Button icon={Upload} onClick={() => attempt(importFile, editor)}>Import a file</Button>
            </div>
            <div class="samples" role="group" aria-labelledby="samples-title">
              <span id="samples-title">Or try the tools on a sample</span>
              {ADD_SAMPLES.map((sample) => (
                <Button
                  key={sample.name}
                  icon={sample.icon}
                  onClick={() => attempt(sample, editor)}
                >
                  {sample.name}
                </Button>
              ))}
            </div>
          </>
        )}
      </EmptyState>
    </div>
  );
}

/** Leads someone who found the room empty to a first extrusion. Once followed or closed, it stays away. */
export function FirstSteps({ editor }: { editor: Editor }): JSX.Element | null {
  const { connection, shown, selection, tools } = editor;
  const foundEmpty = useSignal(false);
  const hasFaces = useComputed(() => (shown.revision.value, editor.mesh.faceCount > 0)).value;
  useSignalEffect(() => {
    shown.revision.value;
    if (connection.status.value !== "connecting" && editor.mesh.vertexCount === 0) foundEmpty.value = true;
    const used = tools.last.use.value?.spec;
    if (foundEmpty.value && used && used.section !== "add") knowsFirstSteps.value = true;
  });
  const isBusy = tools.draft.value || tools.interaction.value || editor.whyReadOnly();
  if (!foundEmpty.value || knowsFirstSteps.value || !hasFaces || isBusy) return null;
  if (selection.mode.value !== "face") return null;
  const selected = sizeOf(selection.elements.value);
  const hasChosen = selected > 0 && selected < editor.mesh.faceCount;
  return (
    <div class="banner first-steps" role="status">
      <Lightbulb size={16} />
      <span>
        {hasChosen
          ? (
            <>
              Now pull it out: press <Keys keys="E" />, move and click. Or choose Extrude in the tools.
            </>
          )
          : "Click or tap a face to select it."}
      </span>
      <IconButton icon={X} label="Hide these tips" onClick={() => knowsFirstSteps.value = true} />
    </div>
  );
}
