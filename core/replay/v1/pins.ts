import { Hasher } from "../../mesh/hash.ts";
import { Refusal } from "../../mesh/refusal.ts";
import * as codec from "../codec.ts";
import type { Operation } from "../operation.ts";
import type { StoredPin } from "../pin_board.ts";
import { formatEditId } from "../timeline.ts";
import { MAX_PIN_ID, PIN_LIMITS } from "./limits.ts";

export interface StoredUpdate {
  pin: string;
  anchor: string | undefined;
  /** With `samePlace`, the pin's `placing` as the author saw it. */
  placing: string | undefined;
  text: string | undefined;
  resolved: boolean | undefined;
}

export const pinIdCodec: codec.Codec<string> = codec.text(MAX_PIN_ID);
export const pinCodec: codec.Codec<StoredPin> = codec.record<StoredPin>({
  anchor: codec.text(PIN_LIMITS.anchor),
  placing: codec.digest,
  author: codec.text(PIN_LIMITS.author),
  text: codec.text(PIN_LIMITS.text),
  resolved: codec.flag,
});

export function placingOf(anchor: string): string {
  return new Hasher().text(anchor).digest();
}

export function existingPin(pins: ReadonlyMap<string, StoredPin>, id: string): string {
  if (!pins.has(id)) throw new Refusal("missing", "the pin no longer exists");
  return id;
}

export const addPinOperation: Operation<StoredPin> = {
  name: "addPin",
  code: 12,
  verb: "add the pin",
  codec: pinCodec,

  apply: (pin, edit) =>
    edit.state.pinBoard.set(`${formatEditId(edit.header)}.${edit.fullIndex(0).toString(36)}`, pin),
};

export const updatePinOperation: Operation<StoredUpdate> = {
  name: "updatePin",
  code: 13,
  verb: "change the pin",
  codec: codec.record<StoredUpdate>({
    pin: pinIdCodec,
    anchor: codec.optional(codec.text(PIN_LIMITS.anchor)),
    placing: codec.optional(codec.digest),
    text: codec.optional(codec.text(PIN_LIMITS.text)),
    resolved: codec.optional(codec.flag),
  }),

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

export const removePinOperation: Operation<string> = {
  name: "removePin",
  code: 14,
  verb: "remove the pin",
  codec: pinIdCodec,

  apply(pin, edit): void {
    if (edit.state.pinBoard.pins.has(pin)) edit.state.pinBoard.set(pin, undefined);
    else edit.merged = true;
  },
};
