/** @jsxImportSource preact */
/** The pages on the way past an edit that the server will never store. */
import { useSignal } from "@preact/signals";
import { Download, ShieldAlert, Weight } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { RefusedEdit, Reset, Room } from "../../mod.ts";
import type { LocalCopy } from "../rooms/local_copy.ts";
import { keepMovedEdits, offerDownload } from "../rooms/safekeeping.tsx";
import { Button, Facts, Problem, Progress } from "../ui/controls.tsx";
import { NoticePage } from "../ui/notice_page.tsx";
import { counted, messageOf, operationName } from "../wording.ts";
import { byteSize } from "./save_state.tsx";

export function TooLargePage(
  { room, edit, message }: { room: Room; edit: RefusedEdit; message: string },
): JSX.Element {
  const others = room.unsaved().filter((id) => id !== edit.id).length;
  return (
    <NoticePage icon={Weight} title="One edit is too large to save">
      <Problem text={message} />
      <Facts
        rows={{
          "The edit": `${operationName(edit.op)} · ${byteSize(edit.bytes)}`,
          "Waiting behind it": counted(others, "edit"),
        }}
      />
      <p>
        Drop it, and your other edits are saved. Those that built on it are skipped. To keep its result,
        download your copy first.
      </p>
      <div class="actions">
        <Button kind="primary" onClick={() => room.dropRefusedEdit()}>Drop this edit</Button>
        <Button icon={Download} onClick={() => offerDownload(room)}>Download my copy</Button>
        <Button onClick={() => location.reload()}>Try again</Button>
      </div>
    </NoticePage>
  );
}

/** The room has moved to a fresh document. Once that is safe, the page loads again to show it. */
export function MovedEditsPage(
  { room, copy, reset }: { room: Room; copy: LocalCopy; reset: Reset },
): JSX.Element {
  const isKept = useSignal(false);
  const problem = useSignal<string>();
  const wasDropped = reset.cause === "dropped";
  useEffect(() => {
    keepMovedEdits(room, copy).then(
      () => wasDropped ? location.reload() : isKept.value = true,
      (error: unknown) => problem.value = messageOf(error),
    );
  }, [reset]);
  return (
    <NoticePage
      icon={wasDropped ? Weight : ShieldAlert}
      title={wasDropped ? "The edit was dropped" : "Someone else edited under your id"}
    >
      {!wasDropped && (
        <p>
          While you were offline, the server took edits that claim to be from this browser. Nothing of yours
          is lost: your work ({counted(reset.edits.size, "edit")}) goes on under a new id. Tell the room's
          owner, as the history may credit you with changes that you did not make.
        </p>
      )}
      <Problem text={problem.value} />
      {!isKept.value && !problem.value && <Progress label="Keeping your edits" />}
      <div class="actions">
        {isKept.value
          ? <Button kind="primary" onClick={() => location.reload()}>Back to the room</Button>
          : <Button icon={Download} onClick={() => offerDownload(room)}>Download my copy</Button>}
      </div>
    </NoticePage>
  );
}
