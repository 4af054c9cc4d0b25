import { z } from "zod";
import { Hasher } from "../../mesh/hash.ts";
import { Refusal } from "../../mesh/refusal.ts";
import * as codec from "../codec.ts";
import * as inputs from "../../operations/inputs.ts";
import type { Operation } from "../operation.ts";
import { PIN_LIMITS, type StoredPin } from "../pin_board.ts";
import { formatEditId } from "../timeline.ts";

/** Adds a note on the surface. Its id is that of the edit followed by `.0`. */
export interface AddPin {
  /** Names the operation. */
  op: "addPin";
  /** A point anchor as JSON. */
  anchor: object;
  /** The name to show as its author. */
  author?: string;
  /** The note. */
  text: string;
}

/** Changes the given fields of a pin. Concurrent changes of different fields all stand. */
export interface UpdatePin {
  /** Names the operation. */
  op: "updatePin";
  /** The pin's id. */
  pin: string;
  /** Its new anchor as JSON. */
  anchor?: object;
  /** Says that `anchor` is the same place, brought up to date. It then gives way to a concurrent move of the pin. */
  samePlace?: boolean;
  /** Its new note. */
  text?: string;
  /** Whether it is dealt with. */
  resolved?: boolean;
}

/** Removes a pin. */
export interface RemovePin {
  /** Names the operation. */
  op: "removePin";
  /** The pin's id. */
  pin: string;
}

interface StoredUpdate {
  pin: string;
  anchor: string | undefined;
  /** With `samePlace`, the pin's `placing` as the author saw it. */
  placing: string | undefined;
  text: string | undefined;
  resolved: boolean | undefined;
}

const anchor = z.record(z.string(), z.unknown())
  .refine((value) => JSON.stringify(value).length <= PIN_LIMITS.anchor, "is too large for a pin");
const text = z.string().max(PIN_LIMITS.text);

export const pinIdCodec: codec.Codec<string> = codec.text(32);
export const pinCodec: codec.Codec<StoredPin> = codec.record<StoredPin>({
  anchor: codec.text(PIN_LIMITS.anchor),
  placing: codec.digest,
  author: codec.text(PIN_LIMITS.author),
  text: codec.text(PIN_LIMITS.text),
  resolved: codec.flag,
});

function placingOf(anchor: string): string {
  return new Hasher().text(anchor).digest();
}

function existingPin(pins: ReadonlyMap<string, StoredPin>, id: string): string {
  if (!pins.has(id)) throw new Refusal("missing", "the pin no longer exists");
  return id;
}

export const addPinOperation: Operation<AddPin, StoredPin> = {
  name: "addPin",
  code: 12,
  verb: "add the pin",
  schema: z.strictObject({
    op: z.literal("addPin"),
    anchor,
    author: z.string().max(PIN_LIMITS.author).optional(),
    text,
  }),
  codec: pinCodec,
  prepare: ({ anchor, author = "", text }) => ({
    anchor: JSON.stringify(anchor),
    placing: placingOf(JSON.stringify(anchor)),
    author,
    text,
    resolved: false,
  }),
  apply: (pin, edit) =>
    edit.state.pinBoard.set(`${formatEditId(edit.header)}.${edit.fullIndex(0).toString(36)}`, pin),
};

export const updatePinOperation: Operation<UpdatePin, StoredUpdate> = {
  name: "updatePin",
  code: 13,
  verb: "change the pin",
  schema: z.strictObject({
    op: z.literal("updatePin"),
    pin: inputs.name,
    anchor: anchor.optional(),
    samePlace: z.boolean().optional(),
    text: text.optional(),
    resolved: z.boolean().optional(),
  }),
  codec: codec.record<StoredUpdate>({
    pin: pinIdCodec,
    anchor: codec.optional(codec.text(PIN_LIMITS.anchor)),
    placing: codec.optional(codec.digest),
    text: codec.optional(codec.text(PIN_LIMITS.text)),
    resolved: codec.optional(codec.flag),
  }),
  prepare({ pin, anchor, samePlace, text, resolved }, { state: { pinBoard: { pins } } }): StoredUpdate {
    const { placing } = pins.get(existingPin(pins, pin))!;
    return {
      pin,
      anchor: anchor && JSON.stringify(anchor),
      placing: samePlace ? placing : undefined,
      text,
      resolved,
    };
  },
  apply({ pin, anchor, placing, text, resolved }, { state: { pinBoard } }): void {
    const old = pinBoard.pins.get(existingPin(pinBoard.pins, pin))!;
    const anchored = anchor !== undefined && (placing === undefined || placing === old.placing);
    pinBoard.set(pin, {
      ...old,
      ...anchored && { anchor, placing: placing ?? placingOf(anchor) },
      text: text ?? old.text,
      resolved: resolved ?? old.resolved,
    });
  },
};

export const removePinOperation: Operation<RemovePin, string> = {
  name: "removePin",
  code: 14,
  verb: "remove the pin",
  schema: z.strictObject({ op: z.literal("removePin"), pin: inputs.name }),
  codec: pinIdCodec,
  prepare: ({ pin }, { state }) => existingPin(state.pinBoard.pins, pin),
  apply(pin, edit): void {
    if (edit.state.pinBoard.pins.has(pin)) edit.state.pinBoard.set(pin, undefined);
    else edit.merged = true;
  },
};
