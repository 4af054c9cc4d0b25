/**
 * What goes beside a checkpoint: the lost work so far, and the recent in-place changes. None of it decides a
 * mesh. It is an entry of its own, which the first release ignores, so the checkpoint's bytes stay as they were.
 */
import { MalformedError } from "../../replay/bytes.ts";
import * as codec from "../../replay/codec.ts";
import { EditReader, EditWriter } from "../../replay/codec.ts";
import type { ReplayState } from "../../replay/state.ts";
import type { EditKey } from "../../replay/timeline.ts";
import { CHANGE_WINDOW, lossesOfVerdicts } from "./detection.ts";
import { type InPlaceChange, type Loss, LOSS_KINDS, type LossLog } from "./loss_log.ts";

interface Appendix {
  losses: readonly Loss[];
  changes: readonly InPlaceChange[];
}

const NOBODY = { author: 0, sequence: 0 };
const count = codec.uint(Number.MAX_SAFE_INTEGER);

const editKey: codec.Codec<EditKey> = {
  write: (writer, key) => writer.id({ ...key, localIndex: 0 }),
  read(reader): EditKey {
    const { author, sequence } = reader.id();
    return { author, sequence };
  },
};

/** The codec holds a table of the texts so far, so it serves for one appendix. */
function appendixCodec(): codec.Codec<Appendix> {
  const places = new Map<string, number>();
  const texts: string[] = [];
  const text: codec.Codec<string> = {
    write(writer, value): void {
      writer.uint(places.get(value) ?? places.size);
      if (places.has(value)) return;
      places.set(value, places.size);
      writer.text(value);
    },
    read: (reader) => texts[reader.uint(texts.length)] ?? texts[texts.push(reader.text()) - 1],
  };
  return codec.record<Appendix>({
    losses: codec.list(codec.record<Loss>({
      conflict: text,
      kind: {
        write: (writer, kind) => writer.uint(LOSS_KINDS.indexOf(kind)),
        read: (reader) => LOSS_KINDS[reader.uint(LOSS_KINDS.length - 1)],
      },
      edit: editKey,
      editStep: count,
      step: count,
      seal: count,
      op: text,
      reason: text,
      cause: codec.optional(editKey),
      position: codec.optional(codec.vec3),
    })),
    changes: codec.list(
      codec.record<InPlaceChange>({ edit: editKey, step: count, vertices: codec.ids, faces: codec.ids }),
    ),
  });
}

/** The payload for a state that holds sealed edits only, or `undefined` if there is nothing to say. */
export function encodeAppendix(state: ReplayState, log: LossLog): Uint8Array | undefined {
  const { timeline } = state;
  const from = Math.max(timeline.horizon, timeline.length - CHANGE_WINDOW);
  const appendix: Appendix = {
    losses: log.losses,
    changes: log.changes.filter(({ step }) => step >= from),
  };
  if (Object.values(appendix).every(({ length }) => length === 0)) return undefined;
  const writer = new EditWriter(NOBODY);
  appendixCodec().write(writer, appendix);
  return writer.finish();
}

/** A later release may add to the end, so bytes that are left over are no fault. */
function decodeAppendix(payload: Uint8Array | undefined): Appendix | undefined {
  try {
    return payload && appendixCodec().read(new EditReader(NOBODY, payload, 0));
  } catch (error) {
    if (error instanceof MalformedError) return undefined;
    throw error;
  }
}

/**
 * Takes in the appendix of a checkpoint that covers the steps before `end`. If the checkpoint has none and has just
 * been loaded, its verdicts tell what they can.
 */
export function adoptAppendix(
  log: LossLog,
  state: ReplayState,
  end: number,
  payload: Uint8Array | undefined,
  isLoaded: boolean,
): void {
  const appendix = decodeAppendix(payload);
  if (appendix) {
    const isCovered = ({ step }: { step: number }): boolean => step < end;
    log.adopt(end, appendix.losses.filter(isCovered), appendix.changes.filter(isCovered));
  } else if (isLoaded) {
    const known = log.losses.at(-1)?.step ?? -1;
    for (const loss of lossesOfVerdicts(state)) if (loss.step > known) log.add(loss);
  }
}
