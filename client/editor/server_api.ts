/** The HTTP routes that the editor uses; docs/reference/http-api.md describes them. */
import type { RequestErrorCode } from "../../core/mod.ts";
import { forgetToken, tokenFor } from "./access.ts";
import { SITE_PATH } from "./site.ts";

export type Role = "viewer" | "commenter" | "editor" | "owner";

export interface Identity {
  auth: boolean;
  name: string | null;
  room: string;
  role: Role;
}

export interface RoomSummary {
  name: string;
  updated: string;
  peers: number;
  vertices: number | null;
  faces: number | null;
  /** Says why the room is read-only. */
  damaged?: string;
}

export interface Grant {
  id: string;
  name: string;
  room: string;
  role: Role;
  expires: string;
  revoked: boolean;
  madeBy?: { id: string; name: string };
  /** It is for a room that was deleted, and opens no other of that name. */
  roomDeleted?: true;
}

export interface HistoryItem {
  seal: number;
  time: string;
  author: number;
  name: string | null;
  edits: number;
  ops: Record<string, number>;
  skipped?: number;
}

export interface Version {
  name: string;
  seal: number;
  time: string;
  by: string | null;
}

/** It is `undefined` if the answer was not the server's own, such as a proxy's error page. */
export type ApiErrorCode = RequestErrorCode | "offline" | undefined;

/** The server's refusal, or status 0 if it could not be reached. */
export class ApiError extends Error {
  constructor(message: string, readonly status: number, readonly code: ApiErrorCode) {
    super(message);
  }
}

/** Why a room cannot have this name, if it cannot. */
export function whyNotRoomName(name: string): string | undefined {
  if (/^[a-z\d][\w.-]{0,63}$/i.test(name)) return;
  return "Use up to 64 letters, digits, dots, dashes and underscores, and start with a letter or digit.";
}

/** Requests with the token for one room, or for the lobby. */
export class ServerApi {
  readonly token: string | undefined;

  constructor(room?: string) {
    this.token = tokenFor(room);
  }

  async request(method: string, path: string, body?: unknown): Promise<Response> {
    const response = await fetch(`${SITE_PATH}/api/${path}`, {
      method,
      headers: {
        ...this.token && { Authorization: `Bearer ${this.token}` },
        ...body !== undefined && { "Content-Type": "application/json" },
      },
      body: JSON.stringify(body),
    }).catch(() => {
      throw new ApiError("The server cannot be reached. Check your connection, and try again.", 0, "offline");
    });
    if (response.ok) return response;
    if (response.status === 401) forgetToken(this.token);
    const { error } = await response.json().catch(() => ({}));
    throw new ApiError(
      error?.message ?? `The server answered ${response.status}.`,
      response.status,
      error?.code,
    );
  }

  async get<Answer>(path: string): Promise<Answer> {
    return (await this.request("GET", path)).json();
  }

  async post<Answer>(path: string, body: unknown): Promise<Answer> {
    return (await this.request("POST", path, body)).json();
  }
}
