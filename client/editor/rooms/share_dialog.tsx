/** @jsxImportSource preact */
import { useSignal } from "@preact/signals";
import { Check, Copy } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Grant, Identity, Role, ServerApi } from "../server_api.ts";
import { Avatar, Button, Choice, Problem, TextField } from "../ui/controls.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { messageOf } from "../wording.ts";
import { LOBBY_PATH, roomPath } from "../site.ts";

const ROLES: Record<Role, string> = {
  viewer: "Can view",
  commenter: "Can comment",
  editor: "Can edit",
  owner: "Owner",
};
const DAYS = { 1: "1 day", 7: "7 days", 30: "30 days", 365: "1 year" };

function CopyableLink({ label, link }: { label: string; link: string }): JSX.Element {
  const copied = useSignal<string>();
  const input = useRef<HTMLInputElement>(null);
  async function copy(): Promise<void> {
    input.current!.select();
    // The clipboard API exists only on HTTPS and loopback.
    const done = await navigator.clipboard?.writeText(link).then(() => true, () => false);
    if (done || document.execCommand("copy")) copied.value = link;
  }
  const isLocal = /^(localhost|127\.[\d.]+|\[::1\])$/.test(new URL(link).hostname);
  return (
    <>
      <div class="row bottom">
        <div class="field">
          <label>
            <span>{label}</span>
            <input type="text" ref={input} value={link} readOnly onFocus={() => input.current!.select()} />
          </label>
        </div>
        <Button kind="primary" icon={copied.value === link ? Check : Copy} onClick={copy}>
          {copied.value === link ? "Copied" : "Copy link"}
        </Button>
      </div>
      {isLocal && (
        <p class="warnings">
          <span>
            This link works only on this computer. For others to join, start the server with{" "}
            <code>--host 0.0.0.0</code>.
          </span>
        </p>
      )}
    </>
  );
}

/** The links in use that a link has made, also through links that it made. */
function linksMadeBy(maker: string, grants: Grant[]): Grant[] {
  return grants.filter(({ madeBy }) => madeBy?.id === maker)
    .flatMap((made) => [...made.revoked ? [] : [made], ...linksMadeBy(made.id, grants)]);
}

/** The button that had the focus is gone. */
function takeFocus(element: HTMLElement | null): void {
  element?.focus();
}

function makerText({ madeBy }: Grant, grants: Grant[]): string {
  if (!madeBy) return "";
  const isRevoked = grants.some(({ id, revoked }) => id === madeBy.id && revoked);
  return ` · made by ${madeBy.name}${isRevoked ? " (revoked)" : ""}`;
}

/** Lets an owner create and revoke links. `room` is `*` in the lobby. */
function Invitations({ api, room }: { api: ServerApi; room: string }): JSX.Element {
  const name = useSignal("");
  const role = useSignal<Role>("editor");
  const days = useSignal("30");
  const minted = useSignal<Grant & { link: string }>();
  const grants = useSignal<Grant[]>([]);
  const problem = useSignal<string>();
  /** The link about to be revoked, while the owner decides about the links that it made. */
  const asked = useSignal<string>();

  async function thenList(action?: () => Promise<unknown>): Promise<void> {
    try {
      problem.value = undefined;
      await action?.();
      const { tokens } = await api.get<{ tokens: Grant[] }>(room === "*" ? "tokens" : `tokens?room=${room}`);
      grants.value = tokens;
    } catch (error) {
      problem.value = messageOf(error);
    }
  }
  useEffect(() => void thenList(), []);

  async function mint(): Promise<void> {
    const expiresIn = Number(days.value) * 86_400;
    minted.value = await api.post("tokens", { name: name.value.trim(), role: role.value, room, expiresIn });
    name.value = "";
  }

  async function revoke(id: string, cascade: boolean): Promise<void> {
    await api.request("DELETE", `tokens/${encodeURIComponent(id)}?cascade=${cascade}`);
    asked.value = undefined;
    if (minted.value?.id === id) minted.value = undefined;
  }

  const inUse = grants.value.filter(({ revoked, roomDeleted }) => !revoked && !roomDeleted);

  return (
    <>
      <form
        class="row bottom invitation"
        onSubmit={(event) => {
          event.preventDefault();
          if (name.value.trim()) thenList(mint);
        }}
      >
        <TextField label="Who is it for?" value={name} placeholder="Name" maxLength={60} autoFocus />
        <Choice label="Role" value={role.value} options={ROLES} onChange={(value) => role.value = value} />
        <Choice<string>
          label="Lasts"
          value={days.value}
          options={DAYS}
          onChange={(value) => days.value = value}
        />
        <Button submit disabled={!name.value.trim()}>Create link</Button>
      </form>
      {minted.value && (
        <CopyableLink
          label={`Link for ${minted.value.name}. It is shown only now.`}
          link={minted.value.link}
        />
      )}
      <Problem text={problem.value} />
      {inUse.length > 0 && (
        <div class="divided">
          <h3>Links in use</h3>
          <ul class="list grants">
            {inUse.map((grant) => {
              const { id, name, role, room, expires } = grant;
              const made = linksMadeBy(id, grants.value);
              if (asked.value === id) {
                return (
                  <li key={id}>
                    <div
                      class="grow revocation"
                      role="group"
                      aria-label={`Revoke the link for ${name}`}
                      tabIndex={-1}
                      ref={takeFocus}
                    >
                      <p>
                        {name} made links for {made.map((link) => link.name).join(", ")}. Revoke those too?
                      </p>
                      <div class="row">
                        <Button onClick={() => asked.value = undefined}>Cancel</Button>
                        <Button onClick={() => thenList(() => revoke(id, false))}>Only this link</Button>
                        <Button kind="primary" onClick={() => thenList(() => revoke(id, true))}>
                          Revoke all
                        </Button>
                      </div>
                    </div>
                  </li>
                );
              }
              return (
                <li key={id}>
                  <div class="entry">
                    <Avatar name={name} />
                    <div class="grow">
                      <strong>{name}</strong>
                      <small>
                        {ROLES[role]} · {room === "*" ? "all rooms" : room} · until{" "}
                        {new Date(expires).toLocaleDateString(undefined, { dateStyle: "medium" })}
                        {makerText(grant, grants.value)}
                      </small>
                    </div>
                  </div>
                  <Button
                    kind="quiet"
                    onClick={() => made.length > 0 ? asked.value = id : thenList(() => revoke(id, false))}
                  >
                    Revoke<span class="unseen">{` the link for ${name}`}</span>
                  </Button>
                </li>
              );
            })}
          </ul>
        </div>
      )}
    </>
  );
}

/** Without a room, it shares all of them. */
export function ShareDialog(
  { api, identity, room }: { api: ServerApi; identity: Identity; room?: string },
): JSX.Element {
  const page = location.origin + (room ? roomPath(room) : LOBBY_PATH);

  return (
    <Dialog title={`Share ${room ?? "all rooms"}`} kind="medium">
      {identity.auth && identity.role === "owner" ? <Invitations api={api} room={room ?? "*"} /> : (
        <>
          <CopyableLink label="Link to this room" link={page} />
          <p class="soft">
            {identity.auth
              ? "It opens for people who already have access. An owner can make a link for someone new."
              : "Whoever opens it can edit with you."}
          </p>
        </>
      )}
    </Dialog>
  );
}
