import { z } from "zod";
import { PIN_LIMITS } from "../replay/v1/limits.ts";
import {
  addPinOperation,
  existingPin,
  placingOf,
  removePinOperation,
  type StoredUpdate,
  updatePinOperation,
} from "../replay/v1/pins.ts";
import * as inputs from "./inputs.ts";
import { type Tool, toolFor } from "./tool.ts";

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

const anchor = z.record(z.string(), z.unknown())
  .refine((value) => JSON.stringify(value).length <= PIN_LIMITS.anchor, "is too large for a pin");
const text = z.string().max(PIN_LIMITS.text);

export const addPinTool: Tool<AddPin> = toolFor(addPinOperation, {
  schema: z.strictObject({
    op: z.literal("addPin"),
    anchor,
    author: z.string().max(PIN_LIMITS.author).optional(),
    text,
  }),

  plan: ({ anchor, author = "", text }) => ({
    anchor: JSON.stringify(anchor),
    placing: placingOf(JSON.stringify(anchor)),
    author,
    text,
    resolved: false,
  }),
});

export const updatePinTool: Tool<UpdatePin> = toolFor(updatePinOperation, {
  schema: z.strictObject({
    op: z.literal("updatePin"),
    pin: inputs.name,
    anchor: anchor.optional(),
    samePlace: z.boolean().optional(),
    text: text.optional(),
    resolved: z.boolean().optional(),
  }),

  plan({ pin, anchor, samePlace, text, resolved }, { state: { pinBoard: { pins } } }): StoredUpdate {
    const { placing } = pins.get(existingPin(pins, pin))!;
    return {
      pin,
      anchor: anchor && JSON.stringify(anchor),
      placing: samePlace ? placing : undefined,
      text,
      resolved,
    };
  },
});

export const removePinTool: Tool<RemovePin> = toolFor(removePinOperation, {
  schema: z.strictObject({ op: z.literal("removePin"), pin: inputs.name }),

  plan: ({ pin }, { state }) => existingPin(state.pinBoard.pins, pin),
});
