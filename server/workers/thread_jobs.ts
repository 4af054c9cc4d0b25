/** Comment threads as the HTTP routes read and change them. It runs in a mesh worker. */
import { authorOf, type MeshDocument, type NewPin, type Thread } from "../../core/mod.ts";
import { messageOf, RequestError } from "../http/request_error.ts";

/** A thread that can cross to the main thread, which its live anchor cannot. */
export type PlainThread = Omit<Thread, "anchor"> & { position: number[] | null };

export type ThreadChange =
  | { action: "start"; at: unknown; text: string; author: string }
  | { action: "reply"; thread: string; text: string; author: string }
  | { action: "resolve" | "reopen"; thread: string; author: string };

export function listThreads(document: MeshDocument): PlainThread[] {
  return document.threads.list().map(({ anchor: { position }, ...thread }) => ({
    ...thread,
    position: position ? [...position] : null,
  }));
}

/** Gives the ids of the thread and of the last edit made. */
export function changeThread(document: MeshDocument, change: ThreadChange): { thread: string; id: string } {
  const { threads } = document;
  let thread: string;
  if (change.action === "start") thread = startThread(document, change as NewPin);
  else {
    thread = change.thread;
    if (!threads.get(thread)) throw noSuchThread(thread);
    if (change.action === "reply") threads.reply(thread, change);
    else if (change.action === "resolve") threads.resolve(thread, change);
    else threads.reopen(thread);
  }
  const own = document.unsealed().filter((id) => authorOf(id) === document.ydoc.clientID);
  return { thread, id: own.at(-1)! };
}

export function noSuchThread(id: string): RequestError {
  return new RequestError("not-found", `The room has no thread "${id}".`);
}

function startThread(document: MeshDocument, pin: NewPin): string {
  try {
    // An anchor's JSON can be well formed and yet lie nowhere on this mesh.
    const anchor = document.anchor(pin.at as Parameters<MeshDocument["anchor"]>[0]);
    try {
      return document.threads.start({ ...pin, at: anchor });
    } finally {
      anchor.destroy();
    }
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
    throw new RequestError("invalid-request", messageOf(error));
  }
}
