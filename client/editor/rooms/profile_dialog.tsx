/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { ownColor, ownName, PEER_COLORS, themeChoice } from "../preferences.ts";
import type { Identity } from "../server_api.ts";
import { Avatar, Choice, Swatches, TextField } from "../ui/controls.tsx";
import { FormDialog, openDialog } from "../ui/dialog.tsx";
import { tip } from "../ui/tooltip.tsx";

/** A token's name is the one that history records, so it is the one that others see. */
export function nameOf(identity: Identity): string {
  return identity.auth && identity.name ? identity.name : ownName.value;
}

function ProfileDialog({ identity }: { identity: Identity }): JSX.Element {
  const name = useSignal(ownName.value);
  const color = useSignal(ownColor.value);
  const look = useSignal(themeChoice.value);
  function save(): void {
    ownName.value = name.value.trim();
    ownColor.value = color.value;
    themeChoice.value = look.value;
  }
  return (
    <FormDialog title="Your profile" action="Save" disabled={!name.value.trim()} onSubmit={save}>
      {identity.auth
        ? <p class="soft">Your link names you {nameOf(identity)}, with the role of {identity.role}.</p>
        : <TextField label="Name" value={name} maxLength={40} autoFocus />}
      <Swatches
        label="Colour"
        colors={PEER_COLORS}
        value={color.value}
        onChange={(value) => color.value = value}
      />
      <Choice
        label="Theme"
        value={look.value}
        options={{ system: "As the system", light: "Light", dark: "Dark" }}
        onChange={(value) => look.value = value}
      />
    </FormDialog>
  );
}

export function showProfile(identity: Identity): void {
  openDialog.value = <ProfileDialog identity={identity} />;
}

export function ProfileButton({ identity }: { identity: Identity }): JSX.Element {
  return (
    <button
      type="button"
      class="avatar-button"
      aria-label="Your profile"
      onClick={() => showProfile(identity)}
      {...tip({ label: `${nameOf(identity)} (you)`, about: "Change how others see you." })}
    >
      <Avatar name={nameOf(identity)} color={ownColor.value} />
    </button>
  );
}
