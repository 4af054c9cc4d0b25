/** @jsxImportSource preact */
import { signal, useComputed, useSignal } from "@preact/signals";
import { Bookmark, ChevronDown, ChevronUp, GitCompare, History, X } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { MeshDocument } from "../../../core/mod.ts";
import type { HistoryItem, Version } from "../server_api.ts";
import type { Editor } from "../session/editor.ts";
import { type MeshWithIds, polygonsOf } from "../session/past_state.ts";
import { Avatar, Button, Choice, EmptyState, IconButton, Problem, TextField } from "../ui/controls.tsx";
import { FormDialog, openDialog } from "../ui/dialog.tsx";
import { toast, toastProblem } from "../ui/toasts.tsx";
import { ago, counted, dateAndTime, messageOf, operationName } from "../wording.ts";
import { mayModel } from "../access.ts";
import { compareStates, type NamedState, snapshotAt } from "./comparison.tsx";

const PAGE = 50;
/** While people edit, the list is fetched at most this often. */
const REFRESH_DELAY_MS = 1500;

/** Goes up when this page changes the named versions. */
const versionChanges = signal(0);

export function NameVersionDialog({ editor }: { editor: Editor }): JSX.Element {
  const name = useSignal("");
  const past = editor.shown.past.value;
  async function save(): Promise<void> {
    if (!past) await editor.room.saved({ signal: AbortSignal.timeout(15_000) });
    await editor.api.post(`rooms/${editor.room.name}/versions`, {
      name: name.value.trim(),
      seal: past?.seal,
    });
    versionChanges.value++;
    editor.sidePanel.open("History");
  }
  return (
    <FormDialog title="Name this version" action="Save version" disabled={!name.value.trim()} onSubmit={save}>
      <TextField label="Version name" value={name} placeholder="Ready to print" maxLength={80} autoFocus />
    </FormDialog>
  );
}

export function RestoreDialog({ editor }: { editor: Editor }): JSX.Element {
  const { seal, label } = editor.shown.past.peek()!;
  async function restore(): Promise<void> {
    const snapshot = await snapshotAt(editor, seal);
    editor.tools.cancelAdjusting();
    editor.document.restore(snapshot);
    editor.showPast(undefined);
    toast({ kind: "done", text: `Restored ${label}.` });
  }
  return (
    <FormDialog title={`Restore ${label}?`} action="Restore" onSubmit={restore}>
      <p class="soft">
        It changes the mesh for everyone, as one edit that you can undo. Comments stay as they are.
      </p>
    </FormDialog>
  );
}

/** Shows the state at a seal or, given an edit, what its author saw. */
async function view(editor: Editor, seal: number, label: string, edit?: string): Promise<void> {
  editor.busy.value = "Fetching that state";
  try {
    const saved = await editor.api.get<MeshWithIds>(
      `rooms/${editor.room.name}/mesh?${edit ? `edit=${edit}` : `seal=${seal}`}`,
    );
    const document = new MeshDocument(undefined, { undoLimit: 0 });
    if (saved.vertices.length > 0) document.import(polygonsOf(saved));
    editor.showPast({ seal, edit, label, mesh: document.mesh });
  } catch (error) {
    toastProblem(error);
  }
  editor.busy.value = undefined;
}

/** Compares a state with the one that is being viewed, or else with the mesh as it is now. */
function CompareButton({ editor, state }: { editor: Editor; state: NamedState }): JSX.Element {
  const past = editor.shown.past.value;
  const other = past && !past.edit && !past.changes && past.seal !== state.seal ? past : undefined;
  return (
    <IconButton
      icon={GitCompare}
      size={14}
      label={`Compare ${state.label} with ${other?.label ?? "now"}`}
      onClick={() => compareStates(editor, state, other)}
    />
  );
}

function summaryOf({ ops, skipped }: HistoryItem): string {
  const applied = Object.entries(ops).map(([op, count]) =>
    operationName(op) + (count > 1 ? ` × ${count}` : "")
  );
  return [...applied, ...skipped ? [`${counted(skipped, "edit")} skipped`] : []].join(", ");
}

interface SavedEdit {
  id: string;
  author: number;
  op: string;
  skipped: boolean;
}

/** One author's part of a save. It unfolds into its edits, each of which shows what the author saw then. */
function Save({ editor, item }: { editor: Editor; item: HistoryItem }): JSX.Element {
  const edits = useSignal<SavedEdit[]>();
  const past = editor.shown.past.value;
  const name = item.name || "Unnamed";

  async function toggle(): Promise<void> {
    if (edits.value) return edits.value = undefined;
    const saved = await editor.api.get<{ edits: SavedEdit[] }>(
      `rooms/${editor.room.name}/history/${item.seal}`,
    );
    edits.value = saved.edits.filter(({ author }) => author === item.author);
  }

  return (
    <li class={`save ${item.seal === past?.seal && !past.edit ? "current" : ""}`}>
      <button
        type="button"
        class="entry"
        title={`${counted(item.edits, "edit")}, ${dateAndTime(item.time)}`}
        onClick={() => view(editor, item.seal, `save ${item.seal}, of ${dateAndTime(item.time)}`)}
      >
        <Avatar name={item.name || "?"} color={editor.peers.colorOf(item.name)} />
        <span class="grow">
          <strong>{summaryOf(item)}</strong>
          <small>{name} · {ago(item.time)}</small>
        </span>
      </button>
      <CompareButton editor={editor} state={{ seal: item.seal, label: `save ${item.seal}` }} />
      <IconButton
        icon={edits.value ? ChevronUp : ChevronDown}
        size={14}
        label={`${edits.value ? "Hide" : "List"} the edits of save ${item.seal}`}
        onClick={() => toggle().catch(toastProblem)}
      />
      {edits.value && (
        <ul class="list saved-edits">
          {edits.value.map(({ id, op, skipped }) => (
            <li key={id} class={id === past?.edit ? "current" : ""}>
              <button
                type="button"
                class="entry"
                onClick={() => view(editor, item.seal, `what ${name} saw after this edit`, id)}
              >
                {operationName(op)} {skipped && <small>skipped</small>}
              </button>
            </li>
          ))}
        </ul>
      )}
    </li>
  );
}

export function HistoryPanel({ editor }: { editor: Editor }): JSX.Element {
  const { api, room, identity } = editor;
  const path = `rooms/${room.name}`;
  const items = useSignal<HistoryItem[]>();
  const versions = useSignal<Version[]>([]);
  const next = useSignal<unknown>(null);
  const author = useSignal("");
  const until = useSignal("");
  const authors = useSignal<string[]>([]);
  const problem = useSignal<string>();
  const paged = useSignal(false);
  const timer = useSignal(0);
  const asked = useSignal(0);
  const seal =
    useComputed(() => (editor.settled.value, editor.connection.saveState.value, room.document.sealed.number))
      .value;

  async function load(more: boolean): Promise<void> {
    const query = new URLSearchParams({ limit: `${PAGE}` });
    const turn = asked.value = asked.peek() + 1;
    if (author.value) query.set("name", author.value);
    if (until.value) query.set("to", new Date(`${until.value}T23:59:59.999`).toISOString());
    if (more) query.set("before", String(next.value));
    try {
      const [page, named] = await Promise.all([
        api.get<{ history: HistoryItem[]; next: unknown }>(`${path}/history?${query}`),
        api.get<{ versions: Version[] }>(`${path}/versions`),
      ]);
      if (turn !== asked.peek()) return;
      items.value = [...more ? items.value! : [], ...page.history];
      authors.value = [...new Set([...authors.value, ...page.history.flatMap(({ name }) => name || [])])];
      [next.value, versions.value, paged.value, problem.value] = [page.next, named.versions, more, undefined];
    } catch (error) {
      problem.value = messageOf(error);
    }
  }

  const connected = editor.connection.status.value === "connected";
  useEffect(() => {
    if (seal > 0 && connected) load(false);
  }, [author.value, until.value, versionChanges.value, seal > 0, connected]);
  useEffect(() => {
    if (!items.value || paged.value || timer.peek()) return;
    timer.value = Number(setTimeout(() => load(false).finally(() => timer.value = 0), REFRESH_DELAY_MS));
  }, [seal]);

  async function unname(name: string): Promise<void> {
    await api.request("DELETE", `${path}/versions/${encodeURIComponent(name)}`).catch(toastProblem);
    versionChanges.value++;
  }

  if (seal === 0 || !connected && !items.value) {
    return (
      <EmptyState icon={History} title={connected ? "No history yet" : "History needs the server"}>
        Every save is kept. You can look at any of them, export it or bring it back.
      </EmptyState>
    );
  }
  const past = editor.shown.past.value;
  const viewed = past?.edit ? undefined : past?.seal;
  const everyone = Object.fromEntries([["", "Everyone"], ...authors.value.map((name) => [name, name])]);
  return (
    <>
      <section>
        <div class="row">
          <h2 class="grow">Versions</h2>
          {mayModel(identity) && (
            <Button
              kind="quiet"
              onClick={() => openDialog.value = <NameVersionDialog editor={editor} />}
            >
              Name this version
            </Button>
          )}
        </div>
        {versions.value.length === 0 && <small>A name makes a state easy to find again.</small>}
        <ul class="list" hidden={versions.value.length === 0}>
          {versions.value.map(({ name, seal, time, by }) => (
            <li key={name} class={seal === viewed ? "current" : ""}>
              <button
                type="button"
                class="entry"
                onClick={() =>
                  view(editor, seal, `“${name}”`)}
              >
                <span class="entry-icon">
                  <Bookmark size={14} />
                </span>
                <span class="grow">
                  <strong>{name}</strong>
                  <small>{[by, ago(time)].filter(Boolean).join(" · ")}</small>
                </span>
              </button>
              <CompareButton editor={editor} state={{ seal, label: `“${name}”` }} />
              {identity.role === "owner" && (
                <IconButton
                  icon={X}
                  size={14}
                  label={`Remove the name ${name}`}
                  onClick={() => unname(name)}
                />
              )}
            </li>
          ))}
        </ul>
      </section>
      <section>
        <h2>Saves</h2>
        <div class="row">
          <Choice<string>
            label="By"
            value={author.value}
            options={everyone}
            onChange={(name) => author.value = name}
          />
          <div class="field">
            <label>
              <span>Up to</span>
              <input
                type="date"
                max="9999-12-31"
                onChange={(event) => until.value = event.currentTarget.value}
              />
            </label>
          </div>
        </div>
        <Problem text={problem.value} />
        {items.value?.length === 0 && <small>Nothing was saved that matches.</small>}
        <ul class="list">
          {items.value?.map((item) => (
            <Save
              key={`${item.seal} ${item.author}`}
              editor={editor}
              item={item}
            />
          ))}
        </ul>
        {next.value !== null && <Button onClick={() => load(true)}>Show older</Button>}
      </section>
    </>
  );
}
