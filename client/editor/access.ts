/** Tokens arrive in a link's fragment. They are taken out of the address bar and kept, one for each room. */
import { remembered } from "./preferences.ts";

const tokens = remembered<Record<string, string>>("tokens", {});

const RANK: Record<string, number> = { viewer: 1, commenter: 2, editor: 3, owner: 4 };

/** Whether a role may change the mesh. */
export function mayModel({ role }: { role: string }): boolean {
  return RANK[role] >= RANK.editor;
}

/** A token's claims, unverified. Only the server can verify them. */
export function claimsOf(token: string): { name?: string; room?: string; role?: string; exp?: number } {
  try {
    return JSON.parse(atob(token.split(".")[1].replaceAll("-", "+").replaceAll("_", "/"))) ?? {};
  } catch {
    return {};
  }
}

let fromLink: string | undefined;

/** Moves a `#token=` fragment into storage. */
export function takeTokenFromLink(): void {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  if (token === null) return;
  history.replaceState(null, "", location.pathname);
  fromLink = token.replace(/[^\w.-]/g, "");
  const { room, role } = claimsOf(fromLink);
  // An owner who tries out a viewer's link must not lose their own.
  if (room) tokens.value = { ...tokens.value, [`${role} ${room}`]: fromLink };
}

/** The token of this page's link, or else the best one kept for the room; without a room, for the lobby. */
export function tokenFor(room?: string): string | undefined {
  const worth = (token: string): number => {
    const claims = claimsOf(token);
    const general = claims.room === "*";
    if (room !== undefined && !general && claims.room !== room) return 0;
    if ((claims.exp ?? 0) * 1000 < Date.now()) return 0.5;
    return (RANK[claims.role ?? ""] ?? 0) + (general ? (room === undefined ? 10 : 0.1) : 0);
  };
  return fromLink ?? Object.values(tokens.value).filter(worth).sort((a, b) => worth(b) - worth(a))[0];
}

/** Drops a token that the server has turned down, so that it cannot hide a good one. */
export function forgetToken(token: string | undefined): void {
  tokens.value = Object.fromEntries(Object.entries(tokens.value).filter(([, kept]) => kept !== token));
}
