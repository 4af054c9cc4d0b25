/**
 * Discussions on pins. A thread is a pin and the posts that name it.
 *
 * A post is a resource under `thread/` with a single field. Replay records who last wrote each field, so a post's
 * words, time and thread all have one writer: whoever changes any of them becomes the writer of the whole post.
 *
 * A pin's own text has no such record. So a "note" post repeats it, and the text has that post's writer only for as long
 * as the two are equal. `updatePin` alone therefore leaves a note without a writer.
 */
import { uint32 } from "lib0/random";
import { z } from "zod";
import { Emitter } from "../../document/emitter.ts";
import type { Resources } from "../../document/resources.ts";
import type { YjsBinding } from "../../document/yjs_binding.ts";
import { EditError } from "../../operations/edit_error.ts";
import type { Edit } from "../../operations/public.ts";
import { PIN_LIMITS } from "../../replay/v1/limits.ts";
import type { AnchorView } from "../anchor.ts";
import type { LivePins, NewPin, Pin } from "./pins.ts";

/** Who did something in a thread, and when. */
export interface Signature {
  /** The Yjs client id of the peer that did it. A server with tokens can name the person behind it. */
  readonly writer: number;
  /** The name that the writer gave, which nobody has checked. */
  readonly claimedName: string;
  /** Milliseconds since 1970, by the writer's clock. */
  readonly time: number;
}

/** One comment of a thread. Other peers wrote its strings: show them as text. */
export interface ThreadComment {
  /** Names it on every peer. */
  readonly id: string;
  /** The words. */
  readonly text: string;
  /** Who wrote these very words. A note that `doc.pins` or `updatePin` wrote has none. */
  readonly signature?: Signature;
  /** When `edit` last changed it. */
  readonly edited?: number;
}

/** A pin with its discussion, as it is at one time. */
export interface Thread {
  /** The id of its pin. */
  readonly id: string;
  /** Where it is now. It is invalid while the pin is lost. */
  readonly anchor: AnchorView;
  /** The first comment: the pin's text. Its id is the thread's. */
  readonly note: ThreadComment;
  /** The last signed note, if the pin's text has since been changed without a signature. */
  readonly replacedNote?: ThreadComment;
  /** Oldest first. */
  readonly replies: readonly ThreadComment[];
  /** Whether it is dealt with. */
  readonly resolved: boolean;
  /** Who resolved it through `resolve`. */
  readonly resolution?: Signature;
}

/** What someone says. */
export interface NewComment {
  /** The words, of at most 10,000 characters. */
  text: string;
  /** The name to show where no server vouches for one, of at most 200 characters. */
  author?: string;
}

/**
 * The threads of a document: one for each pin. Each change is one step of undo, and throws `EditError`.
 *
 * ```ts
 * import { MeshDocument } from "@meshloom/meshloom";
 *
 * const doc = new MeshDocument();
 * doc.edit({ op: "addPrimitive", shape: "cube" });
 * const id = doc.threads.start({ at: { position: [0, 0, 1] }, text: "Too thin" });
 * doc.threads.reply(id, { text: "Thickened" });
 * doc.threads.resolve(id);
 * ```
 */
export interface Threads {
  /** Every thread, oldest first, after those that have no time. */
  list(): Thread[];
  /** The thread with this id, if there is one. */
  get(id: string): Thread | undefined;
  /** Adds a pin with a signed note, and returns its id. A bad place throws a `TypeError` or a `RangeError`. */
  start(pin: NewPin): string;
  /** Adds a reply, and returns its id. Concurrent replies all stand. */
  reply(id: string, comment: NewComment): string;
  /** Changes the words of the note or of a reply, which makes this peer its writer. */
  edit(id: string, commentId: string, comment: NewComment): void;
  /** Removes a reply. */
  removeReply(id: string, replyId: string): void;
  /** Marks a thread as dealt with. */
  resolve(id: string, by?: Pick<NewComment, "author">): void;
  /** Opens a resolved thread again. */
  reopen(id: string): void;
  /** Removes the pin. Its posts stay stored, so that an undo brings them back under their own writers. */
  remove(id: string): void;
  /** Hears that a thread may have been added, changed, removed, moved, lost or found. Returns a function that stops it. */
  on(name: "change", listener: () => void): () => void;
}

const KEY_PREFIX = "thread/";
const FIELD = "post";

/** The latest time that a `Date` can hold. */
const MAX_TIME = 8.64e15;
const time = z.number().min(0).max(MAX_TIME);
const storedPost = z.object({
  kind: z.enum(["note", "reply", "resolution"]),
  /** In the value and not in the key, so that it is renamed with the pin when unsaved edits move to a new client id. */
  pin: z.string(),
  text: z.string().max(PIN_LIMITS.text),
  author: z.string().max(PIN_LIMITS.author),
  time,
  edited: time.optional(),
});
const newComment = z.object({
  text: storedPost.shape.text.regex(/\S/, "expected some words"),
  author: storedPost.shape.author.default(""),
});

type StoredPost = z.output<typeof storedPost>;
type Post = StoredPost & { id: string; writer: number };

function checked<T>(schema: z.ZodType<T>, input: unknown): T {
  const { data, error } = schema.safeParse(input);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw new EditError("invalid-input", `Cannot post the comment: ${[...path, message].join(": ")}.`);
}

function randomId(): string {
  return [uint32(), uint32(), uint32()].map((part: number) => part.toString(36)).join("-");
}

function writing(id: string, post: StoredPost): Edit {
  return { op: "setResource", key: KEY_PREFIX + id, fields: { [FIELD]: post } };
}

function removing({ id }: Post): Edit {
  return { op: "removeResource", key: KEY_PREFIX + id };
}

function ofKind(posts: readonly Post[], kind: Post["kind"]): Post[] {
  return posts.filter((post) => post.kind === kind);
}

function signatureOf({ writer, author, time }: Post): Signature {
  return { writer, claimedName: author, time };
}

function commentOf(post: Post): ThreadComment {
  return { id: post.id, text: post.text, signature: signatureOf(post), edited: post.edited };
}

function threadOf({ id, anchor, text, resolved }: Pin, posts: readonly Post[]): Thread {
  const notes = ofKind(posts, "note");
  const signed = notes.find((note) => note.text === text);
  const replaced = signed ? undefined : notes.at(-1);
  const resolution = resolved ? ofKind(posts, "resolution").at(-1) : undefined;
  return {
    id,
    anchor,
    note: { ...signed && commentOf(signed), id, text },
    replacedNote: replaced && commentOf(replaced),
    replies: ofKind(posts, "reply").map(commentOf),
    resolved,
    resolution: resolution && signatureOf(resolution),
  };
}

function startOf({ note, replacedNote }: Thread): number {
  return (replacedNote ?? note).signature?.time ?? 0;
}

export class LiveThreads implements Threads {
  readonly #binding: YjsBinding;
  readonly #pins: LivePins;
  readonly #resources: Resources;
  readonly #events = new Emitter<{ change: undefined }>();
  /** Each post as it was last parsed, by the stored field that it came from. `null` if that is no post. */
  readonly #parsed = new WeakMap<object, Post | null>();

  constructor(binding: YjsBinding, pins: LivePins, resources: Resources) {
    this.#binding = binding;
    this.#pins = pins;
    this.#resources = resources;
    const announce = (): void => {
      this.#events.raise("change", undefined);
      this.#events.deliver();
    };
    pins.on("change", announce);
    binding.notifier.on("resources", (keys) => keys.some((key) => key.startsWith(KEY_PREFIX)) && announce());
  }

  on(name: "change", listener: () => void): () => void {
    return this.#events.on(name, listener);
  }

  #postAt(key: string): Post | null {
    const field = this.#binding.state.resources.get(key, FIELD);
    if (!field) return null;
    if (!this.#parsed.has(field)) {
      const post = storedPost.safeParse(this.#resources.get(key)![FIELD]).data;
      this.#parsed.set(
        field,
        post ? { ...post, id: key.slice(KEY_PREFIX.length), writer: field.writer } : null,
      );
    }
    return this.#parsed.get(field)!;
  }

  /** The well-formed posts by pin, oldest first. Equal times keep the order of the keys, so all peers agree. */
  #postsByPin(): Map<string, Post[]> {
    const byPin = new Map<string, Post[]>();
    const posts = this.#resources.keys(KEY_PREFIX).flatMap((key) => this.#postAt(key) ?? []);
    for (const post of posts.sort((a, b) => a.time - b.time)) {
      if (!byPin.get(post.pin)?.push(post)) byPin.set(post.pin, [post]);
    }
    return byPin;
  }

  /** The posts of a thread that is about to be changed. */
  #postsOf(id: string): Post[] {
    if (!this.#pins.get(id)) throw new EditError("missing", "Cannot change the thread: it no longer exists.");
    return this.#postsByPin().get(id) ?? [];
  }

  #replyOf(id: string, replyId: string): Post {
    const reply = ofKind(this.#postsOf(id), "reply").find((post) => post.id === replyId);
    if (!reply) throw new EditError("missing", "Cannot change the reply: it no longer exists.");
    return reply;
  }

  list(): Thread[] {
    const posts = this.#postsByPin();
    return this.#pins.list().map((pin) => threadOf(pin, posts.get(pin.id) ?? []))
      .sort((a, b) => startOf(a) - startOf(b));
  }

  get(id: string): Thread | undefined {
    const pin = this.#pins.get(id);
    return pin && threadOf(pin, this.#postsOf(id));
  }

  start({ at, ...comment }: NewPin): string {
    const words = checked(newComment, comment);
    // The post names the pin, whose id is known only once its edit is made.
    return this.#binding.history.gesture(() => {
      const { id } = this.#pins.add({ at, ...words });
      this.#binding.edit(writing(randomId(), { kind: "note", pin: id, ...words, time: Date.now() }));
      return id;
    });
  }

  reply(id: string, comment: NewComment): string {
    const words = checked(newComment, comment);
    const replyId = randomId();
    // An answer comes after what it answers, even by a clock that is behind.
    const latest = this.#postsOf(id).at(-1)?.time ?? 0;
    const time = Math.min(Math.max(Date.now(), latest + 1), MAX_TIME);
    this.#binding.edit(writing(replyId, { kind: "reply", pin: id, ...words, time }));
    return replyId;
  }

  edit(id: string, commentId: string, comment: NewComment): void {
    const change = { pin: id, ...checked(newComment, comment), edited: Date.now() };
    if (commentId !== id) {
      const { time } = this.#replyOf(id, commentId);
      this.#binding.edit(writing(commentId, { kind: "reply", time, ...change }));
      return;
    }
    const [note, ...others] = ofKind(this.#postsOf(id), "note");
    this.#binding.edit([
      { op: "updatePin", pin: id, text: change.text },
      writing(note?.id ?? randomId(), { kind: "note", time: note?.time ?? change.edited, ...change }),
      ...others.map(removing),
    ]);
  }

  removeReply(id: string, replyId: string): void {
    this.#binding.edit(removing(this.#replyOf(id, replyId)));
  }

  resolve(id: string, by: Pick<NewComment, "author"> = {}): void {
    const { author } = checked(newComment.pick({ author: true }), by);
    this.#setResolved(
      id,
      true,
      writing(randomId(), { kind: "resolution", pin: id, text: "", author, time: Date.now() }),
    );
  }

  reopen(id: string): void {
    this.#setResolved(id, false);
  }

  #setResolved(id: string, resolved: boolean, ...more: Edit[]): void {
    const earlier = ofKind(this.#postsOf(id), "resolution");
    this.#binding.edit([{ op: "updatePin", pin: id, resolved }, ...earlier.map(removing), ...more]);
  }

  remove(id: string): void {
    this.#pins.remove(id);
  }
}
