/** @jsxImportSource preact */
import { MessageSquare, Search } from "lucide-preact";
import type { JSX } from "preact";
import { attempt, itemOf } from "../commands/command.ts";
import { redo, undo } from "../commands/edit.ts";
import { help, MENUS, palette } from "../commands/menus.tsx";
import { importFiles, share } from "../commands/room.tsx";
import { sidePanel } from "../commands/view.ts";
import { PLURAL } from "../elements.ts";
import { SidePanel } from "../panels/side_panel.tsx";
import { ProfileButton } from "../rooms/profile_dialog.tsx";
import type { Editor } from "../session/editor.ts";
import { Stage } from "../stage/stage.tsx";
import { CommandButton } from "../stage/toolbar.tsx";
import { Avatar, Button, IconButton } from "../ui/controls.tsx";
import { FileDrop } from "../ui/file_drop.tsx";
import { Logo } from "../ui/icon.tsx";
import { Keys } from "../ui/keys.tsx";
import { Menu } from "../ui/menu.tsx";
import { tip } from "../ui/tooltip.tsx";
import { counted } from "../wording.ts";
import { SaveState } from "./save_state.tsx";
import { LOBBY_PATH } from "../site.ts";

const MAX_AVATARS = 4;

const IDLE_HINTS = [
  ["Click", "Select"],
  ["Drag", "Box"],
  ["Right drag", "Orbit"],
  ["Shift+Right drag", "Pan"],
  ["Wheel", "Zoom"],
];

function People({ editor }: { editor: Editor }): JSX.Element {
  const people = editor.peers.people.value;
  const following = editor.view.following.value;
  const follow = (id: number): unknown => editor.view.following.value = id === following ? undefined : id;
  const others = people.slice(MAX_AVATARS);
  return (
    <div class="people" role="group" aria-label="People here">
      {people.slice(0, MAX_AVATARS).map(({ id, name, color }) => (
        <button
          type="button"
          key={id}
          aria-label={`Follow ${name}`}
          aria-pressed={id === following}
          onClick={() => follow(id)}
          {...tip({ label: name, about: "Click to follow their camera." })}
        >
          <Avatar name={name} color={color} />
        </button>
      ))}
      {others.length > 0 && (
        <Menu
          label={`+${others.length} more people`}
          alignRight
          sections={() => [
            others.map(({ id, name }) => ({ label: `Follow ${name}`, run: () => follow(id) })),
          ]}
        >
          +{others.length}
        </Menu>
      )}
      <ProfileButton identity={editor.identity} />
    </div>
  );
}

/** Only a phone shows it, where the side panel starts closed. */
function PinsButton({ editor: { sidePanel } }: { editor: Editor }): JSX.Element {
  const isOpen = sidePanel.visible.value && sidePanel.current.value === "Pins";
  return (
    <span class="pins-button">
      <IconButton
        icon={MessageSquare}
        label="Show pins"
        pressed={isOpen}
        onClick={() => isOpen ? sidePanel.visible.value = false : sidePanel.open("Pins")}
      />
    </span>
  );
}

function StatusBar({ editor }: { editor: Editor }): JSX.Element {
  editor.shown.revision.value;
  const { mesh } = editor;
  const mode = editor.selection.mode.value;
  const selected = editor.selection.elements.value[PLURAL[mode]].length;
  return (
    <footer class="status-bar">
      <ul class="grow">
        {(editor.tools.interaction.value?.hints ?? IDLE_HINTS).map(([keys, action]) => (
          <li key={action}>
            <Keys keys={keys} /> {action}
          </li>
        ))}
      </ul>
      <p aria-live="polite">{selected > 0 && <strong>{counted(selected, mode)} selected</strong>}</p>
      <p>{counted(mesh.vertexCount, "vertex")} · {counted(mesh.faceCount, "face")}</p>
      <CommandButton editor={editor} command={help} size={15} />
    </footer>
  );
}

/** The page of an open room. */
export function Workspace({ editor }: { editor: Editor }): JSX.Element {
  return (
    <div class="workspace">
      <header class="top-bar">
        <a class="icon-button" href={LOBBY_PATH} aria-label="All rooms" {...tip({ label: "All rooms" })}>
          <Logo size={22} />
        </a>
        <h1 class="clip">{editor.room.name}</h1>
        <SaveState editor={editor} />
        <nav aria-label="Menus">
          {Object.entries(MENUS).map(([title, sections]) => (
            <Menu
              key={title}
              label={title}
              sections={() => sections.map((commands) => commands.map((command) => itemOf(command, editor)))}
            />
          ))}
        </nav>
        <span class="grow" />
        <span class="history-buttons">
          <CommandButton editor={editor} command={undo} />
          <CommandButton editor={editor} command={redo} />
        </span>
        <button
          type="button"
          class="search-button"
          onClick={() => attempt(palette, editor)}
        >
          <Search size={15} />
          <span class="grow clip">Search commands</span>
          <Keys keys={palette.keys![0]} />
        </button>
        <People editor={editor} />
        <PinsButton editor={editor} />
        <Button kind="primary" onClick={() => attempt(share, editor)}>Share</Button>
        <CommandButton editor={editor} command={sidePanel} />
      </header>
      <main>
        <Stage editor={editor} />
        <SidePanel editor={editor} />
      </main>
      <StatusBar editor={editor} />
      <FileDrop label="Drop to import" onFiles={(files) => importFiles(editor, files)} />
    </div>
  );
}
