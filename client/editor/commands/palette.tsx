/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import { Search } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import type { Editor } from "../session/editor.ts";
import { closeDialog, Modal } from "../ui/dialog.tsx";
import { Keys } from "../ui/keys.tsx";
import { attempt, type Command } from "./command.ts";

/** Lower is better: the whole label, its start, its words, then the description. */
function rank({ label, about = "" }: Command, query: string): number {
  const plain = (text: string): string => text.toLowerCase().replaceAll("colour", "color").replace("…", "");
  const name = plain(label);
  const sought = plain(query).trim();
  const words = sought.split(/\s+/);
  const has = (text: string): boolean => words.every((word) => text.includes(word));
  return [name === sought, name.startsWith(sought), has(name), has(`${name} ${plain(about)}`)].indexOf(true);
}

export function Palette({ editor, commands }: { editor: Editor; commands: Command[] }): JSX.Element {
  const query = useSignal("");
  const index = useSignal(0);
  const all = useMemo(() => commands.map((command) => ({ command, reason: command.whyNot?.(editor) })), []);
  const found = all.map((entry) => ({ ...entry, rank: rank(entry.command, query.value) }))
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank || Number(!!a.reason) - Number(!!b.reason));
  useEffect(() => document.getElementById(`command-${index.value}`)?.scrollIntoView({ block: "nearest" }));

  function choose(at: number): void {
    if (!found[at] || found[at].reason) return;
    closeDialog();
    // After the dialog has handed the focus back, since the command may want it.
    setTimeout(() => attempt(found[at].command, editor));
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: found.length - 1 }[event.key];
    if (step !== undefined) index.value = (index.value + step) % found.length || 0;
    else if (event.key === "Enter") choose(index.value);
    else return;
    event.preventDefault();
  }

  return (
    <Modal label="Commands" kind="palette">
      <div class="palette-search">
        <Search size={17} />
        <input
          role="combobox"
          aria-label="Search commands"
          aria-expanded={found.length > 0}
          aria-controls="commands"
          aria-activedescendant={found.length > 0 ? `command-${index.value}` : undefined}
          placeholder="Search commands"
          autoFocus
          onKeyDown={onKeyDown}
          onInput={(event) => {
            query.value = event.currentTarget.value;
            index.value = 0;
          }}
        />
      </div>
      {found.length === 0 && <p class="empty-state">No command matches.</p>}
      <div id="commands" role="listbox" aria-label="Commands" tabIndex={0} hidden={found.length === 0}>
        {found.map(({ command: { label, about, icon: Picture, keys }, reason }, at) => (
          <div
            key={label}
            id={`command-${at}`}
            role="option"
            aria-selected={at === index.value}
            aria-disabled={!!reason}
            onPointerMove={() => index.value = at}
            onClick={() => choose(at)}
          >
            <span class="menu-icon">{Picture && <Picture size={18} />}</span>
            <span class="palette-label">{label}</span>
            <small class="grow clip">{reason ?? about}</small>
            {keys?.[0] && <Keys keys={keys[0]} />}
          </div>
        ))}
      </div>
    </Modal>
  );
}
