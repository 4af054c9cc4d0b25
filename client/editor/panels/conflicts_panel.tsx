/** @jsxImportSource preact */
import { GitMerge, TriangleAlert } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { authorOf, type Conflict } from "../../../core/mod.ts";
import { VERSION_COLORS } from "../session/conflict_state.ts";
import type { Editor } from "../session/editor.ts";
import { Button, EmptyState } from "../ui/controls.tsx";
import { toastProblem } from "../ui/toasts.tsx";
import { counted } from "../wording.ts";

const FATES: Record<Conflict["kind"], string> = {
  skipped: "skipped",
  partial: "partly left out",
  removed: "removed",
};

/** Whose work it is: `undefined` for this user's own. */
function ownerOf(editor: Editor, { last }: Conflict): string | undefined {
  const author = authorOf(last);
  const name = editor.conflicts.names.value.get(author);
  if (editor.conflicts.isOwn(last) || (name && name === editor.identity.name)) return undefined;
  return name || editor.peers.whoIs(author).name;
}

function Choices({ editor, conflict }: { editor: Editor; conflict: Conflict }): JSX.Element {
  const { conflicts } = editor;
  const owner = ownerOf(editor, conflict);
  const whose = owner ? `${owner}’s` : "your";
  const readOnly = editor.whyReadOnly();

  async function viewWhole(): Promise<void> {
    try {
      const { mesh, sealed } = await conflicts.authorsVersion(conflict);
      editor.showPast({ seal: sealed.number, edit: conflict.last, label: `${whose} version`, mesh });
    } catch (error) {
      toastProblem(error);
    }
  }

  return (
    <div class="conflict-choices">
      <ul class="conflict-key">
        <li>
          <span style={{ background: VERSION_COLORS.mine }} /> Mine: {whose} lost work
        </li>
        <li>
          <span style={{ background: VERSION_COLORS.theirs }} /> Theirs: what it would replace
        </li>
      </ul>
      {readOnly ? <small>{readOnly}</small> : (
        <div class="row">
          <Button onClick={() => conflicts.resolve(conflict, "theirs")}>Keep theirs</Button>
          <Button onClick={() => conflicts.resolve(conflict, "mine")}>Use mine</Button>
          <Button onClick={() => conflicts.resolve(conflict, "both")}>Keep both</Button>
        </div>
      )}
      <Button kind="quiet" onClick={viewWhole}>View or export {whose} version</Button>
    </div>
  );
}

export function ConflictsPanel({ editor }: { editor: Editor }): JSX.Element {
  const { conflicts } = editor;
  const list = conflicts.list.value;
  const saveState = editor.connection.saveState.value;
  useEffect(() => void conflicts.fetchNames(), [list, saveState]);
  useEffect(() => () => void (conflicts.open.value = undefined), []);
  if (list.length === 0) {
    return (
      <EmptyState icon={GitMerge} title="No conflicts">
        Work that cannot be merged with someone else’s waits here, and can be brought back.
      </EmptyState>
    );
  }
  return (
    <section>
      <ul class="list conflicts">
        {list.toReversed().map((conflict) => {
          const isOpen = conflict.id === conflicts.open.value;
          return (
            <li key={conflict.id} class={isOpen ? "current" : ""}>
              <button
                type="button"
                class="entry"
                aria-expanded={isOpen}
                onClick={() => isOpen ? conflicts.open.value = undefined : conflicts.show(conflict)}
              >
                <span class="entry-icon skipped">
                  <TriangleAlert size={14} />
                </span>
                <span class="grow">
                  <strong>
                    {counted(conflict.edits.length, "edit")} by {ownerOf(editor, conflict) ?? "you"}{" "}
                    {FATES[conflict.kind]}
                  </strong>
                  <small>{conflict.reason}</small>
                </span>
              </button>
              {isOpen && <Choices editor={editor} conflict={conflict} />}
            </li>
          );
        })}
      </ul>
    </section>
  );
}
