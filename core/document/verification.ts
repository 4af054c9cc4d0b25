/**
 * Compares a peer's state with the server's. A checkpoint holds no digest, and arrives when the peer is some seals
 * further on, so the peer builds what it ought to have:
 *
 * 1. Decode the checkpoint into a second state.
 * 2. Replay onto it the seals that have taken effect since.
 * 3. Compare the digests of the two states. If they differ, the second state replaces the first.
 */
import { hashMesh } from "../mesh/fingerprint.ts";
import { Hasher } from "../mesh/hash.ts";
import { reviewEdit } from "../operations/review/review.ts";
import { ByteWriter, MalformedError } from "../replay/bytes.ts";
import { decodeCheckpoint } from "../replay/checkpoint.ts";
import { decodeEntry, type EditEntry } from "../replay/entry.ts";
import type { ReplayState } from "../replay/state.ts";
import type { Faults } from "./faults.ts";
import type { AppliedSeal, Checkpoint } from "./seal_chain.ts";

/** Digests of the parts of a state that users can see. Each is 16 hexadecimal digits. */
export interface StateDigests {
  /** What `mesh.hash()` gives. */
  mesh: string;
  /** Covers the order of the remembered edits, and the status and code of each. */
  outcomes: string;
  /** Covers every pin. */
  pins: string;
  /** Covers every resource. */
  resources: string;
}

/** Says that this peer's state differed from the server's, and has been replaced. */
export interface Divergence {
  /** The seal at which the two were compared: the last one in effect. Unsealed edits are in neither digest. */
  seal: number;
  /** The seal of the checkpoint that the server's state was built from. */
  checkpoint: number;
  /** The server's state. */
  expected: StateDigests;
  /** This peer's state, or `undefined` if it was too damaged to read. */
  actual: StateDigests | undefined;
}

/** Returns `undefined` for a malformed checkpoint, which every peer ignores. */
export function readCheckpoint(
  { version, parts }: Checkpoint,
): ReturnType<typeof decodeCheckpoint> | undefined {
  const joined = new ByteWriter();
  for (const part of parts) joined.raw(part);
  try {
    return decodeCheckpoint(version, joined.finish());
  } catch (error) {
    if (error instanceof MalformedError) return undefined;
    throw error;
  }
}

/** The state after `seals`, the first of which is the checkpoint's own; `undefined` if the checkpoint does not fit that. */
export function rebuildState(
  checkpoint: Checkpoint,
  [own, ...later]: readonly AppliedSeal[],
  faults: Faults,
): ReplayState | undefined {
  const state = own.hash === checkpoint.sealHash ? readCheckpoint(checkpoint)?.state : undefined;
  if (state?.timeline.length !== own.sealed) return undefined;
  for (const { edits, horizon } of later) {
    for (const entry of edits.map((bytes) => decodeEntry(bytes) as EditEntry)) {
      const mark = state.mark();
      reviewEdit(state, mark, entry, faults.replay(state, mark, entry));
    }
    if (horizon > state.timeline.horizon) state.prune(horizon, { vertices: [], faces: [] });
    state.forgetBefore(state.mark());
  }
  return state;
}

export function digestsOf(state: ReplayState): StateDigests {
  return {
    mesh: hashMesh(state.kernel),
    outcomes: hashOutcomes(state),
    pins: hashPins(state),
    resources: hashResources(state),
  };
}

export function sameDigests(left: StateDigests, right: StateDigests): boolean {
  return (Object.keys(left) as (keyof StateDigests)[]).every((part) => left[part] === right[part]);
}

/** Leaves out the reasons, whose wording differs between releases. */
function hashOutcomes({ timeline }: ReplayState): string {
  const hasher = new Hasher();
  for (let step = timeline.horizon; step < timeline.length; step++) {
    const { author, sequence } = timeline.editAt(step)!;
    hasher.word(author).word(sequence).text(timeline.verdict(step)?.code ?? "");
  }
  return hasher.digest();
}

function hashResources({ resources }: ReplayState): string {
  const hasher = new Hasher();
  for (const { key, name, field } of resources.fields()) {
    hasher.text(key).text(name).text(field.json).word(field.writer);
  }
  return hasher.digest();
}

function hashPins({ pinBoard: { pins } }: ReplayState): string {
  const hasher = new Hasher();
  for (const id of [...pins.keys()].sort()) {
    const { anchor, placing, author, text, resolved } = pins.get(id)!;
    hasher.text(id).text(anchor).text(placing).text(author).text(text).word(resolved ? 1 : 0);
  }
  return hasher.digest();
}
