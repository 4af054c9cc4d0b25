/** The messages of the y-websocket protocol, and those that carry receipts or an upload in pieces. */
import * as decoding from "lib0/decoding";
import * as encoding from "lib0/encoding";
import { writePermissionDenied } from "y-protocols/auth";
import { messageYjsSyncStep1, messageYjsSyncStep2, messageYjsUpdate } from "y-protocols/sync";
import {
  decodeUploadMessage,
  RECEIPT_BYTES,
  RECEIPTS_MESSAGE,
  UPLOAD_MESSAGE,
  type UploadMessage,
} from "../../core/protocol.ts";
import { RequestError } from "../http/request_error.ts";
import { malformed, readWhole } from "./guard.ts";

const SYNC = 0;
const AWARENESS = 1;
const AUTH = 2;
const QUERY_AWARENESS = 3;
const MAX_STATES = 100_000;

const SYNC_KINDS = { step1: messageYjsSyncStep1, step2: messageYjsSyncStep2, update: messageYjsUpdate };

export type Message =
  | { kind: keyof typeof SYNC_KINDS | "presence" | "receipts"; payload: Uint8Array }
  | { kind: "query" }
  | { kind: "upload"; upload: UploadMessage };

/** One peer's part of an awareness update. */
export interface PresenceState {
  id: number;
  clock: number;
  /** UTF-8 JSON, which is `null` for a peer that has left. */
  json: Uint8Array;
}

export const QUERY_MESSAGE: Uint8Array = Uint8Array.of(QUERY_AWARENESS);

export function tooLarge(bytes: number, limit: number): RequestError {
  return new RequestError("too-large", `A message has ${bytes} bytes, and the limit is ${limit}.`);
}

export function readMessage(bytes: Uint8Array): Message {
  return readWhole(bytes, (decoder): Message => {
    const type = decoding.readVarUint(decoder);
    if (type === UPLOAD_MESSAGE) {
      decoder.pos = bytes.length;
      return { kind: "upload", upload: decodeUploadMessage(bytes) };
    }
    if (type === RECEIPTS_MESSAGE) {
      const payload = decoding.readTailAsUint8Array(decoder);
      if (payload.length % RECEIPT_BYTES !== 0) throw malformed("a receipt is cut short");
      return { kind: "receipts", payload };
    }
    if (type === QUERY_AWARENESS) return { kind: "query" };
    if (type === AWARENESS) return { kind: "presence", payload: decoding.readVarUint8Array(decoder) };
    if (type !== SYNC) throw malformed(`clients send no message of type ${type}`);
    const step = decoding.readVarUint(decoder);
    if (step > messageYjsUpdate) throw malformed(`there is no sync message of type ${step}`);
    const kind = step === messageYjsUpdate ? "update" : step === messageYjsSyncStep1 ? "step1" : "step2";
    return { kind, payload: decoding.readVarUint8Array(decoder) };
  });
}

export function syncMessage(kind: keyof typeof SYNC_KINDS, payload: Uint8Array): Uint8Array {
  const head = [SYNC, SYNC_KINDS[kind]];
  let length = payload.length;
  for (; length > 127; length >>>= 7) head.push(length & 127 | 128);
  head.push(length);
  const message = new Uint8Array(head.length + payload.length);
  message.set(head);
  message.set(payload, head.length);
  return message;
}

export function deniedMessage(reason: string): Uint8Array {
  return encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, AUTH);
    writePermissionDenied(encoder, reason);
  });
}

/** Leaves the JSON unread: most of what clients send is an echo of their peers' states. */
export function readPresence(payload: Uint8Array): PresenceState[] {
  return readWhole(payload, (decoder) => {
    const count = decoding.readVarUint(decoder);
    if (!(count <= MAX_STATES)) throw malformed(`it lists the presence of ${count} peers`);
    return Array.from({ length: count }, () => {
      const id = decoding.readVarUint(decoder);
      const clock = decoding.readVarUint(decoder);
      if (!Number.isSafeInteger(id) || !Number.isSafeInteger(clock)) throw malformed("a number is too large");
      return { id, clock, json: decoding.readVarUint8Array(decoder) };
    });
  });
}

export function presenceMessage(states: readonly PresenceState[]): Uint8Array {
  const payload = encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, states.length);
    for (const { id, clock, json } of states) {
      encoding.writeVarUint(encoder, id);
      encoding.writeVarUint(encoder, clock);
      encoding.writeVarUint8Array(encoder, json);
    }
  });
  return encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, AWARENESS);
    encoding.writeVarUint8Array(encoder, payload);
  });
}
