/**
 * Follows stored vertices, edges and faces to the live elements that they have become.
 *
 * - A vertex goes to the one that it was merged into.
 * - An edge goes to its pieces, and a flipped piece to the other diagonal.
 * - A face goes to its successors. A successor that also covers other faces, as after a flip, is "mixed", and is kept
 *   only if it overlaps the stored face enough.
 */
import { faceFate, type FaceReplacement, flipOf, pieceEndedAt, vertexEndedAt } from "../../replay/fates.ts";
import { NONE } from "../../mesh/element_table.ts";
import { pointLoops } from "../../mesh/measures.ts";
import { Footprint } from "../match/footprint.ts";
import type { StoredFace } from "../stored_target.ts";
import { type LineageReader, MAX_FOLLOW_STEPS } from "./lineage_reader.ts";

/** A face that flips have mixed with others stays a target if this share of it, or of the stored face, overlaps. */
const MIN_OVERLAP = 0.2501;

/** The live vertex that an id stands for, or NONE. */
export function followVertex(reader: LineageReader, id: string): number {
  const { vertices } = reader.state.kernel, slot = reader.find(vertices, id);
  if (vertices.isLive(slot)) return slot;
  const heir = reader.heir(slot);
  reader.followed = true;
  if (vertices.isLive(heir)) return heir;
  reader.noteLoss(vertexEndedAt(reader.state, heir));
  return NONE;
}

/** The live edges that some edges have become, each once and in order. A flipped edge goes on as the other diagonal. */
export function followEdges(reader: LineageReader, edges: readonly (readonly string[])[]): number[][] {
  const { kernel } = reader.state, found = new Map<string, number[]>();
  let flips = 0;
  const follow = (a: number, b: number): void => {
    const open = reader.edge(a, b).reverse();
    for (let piece = open.pop(); piece; piece = open.pop()) {
      const { fate, from, to } = piece;
      if (fate === "live") found.set(from < to ? `${from} ${to}` : `${to} ${from}`, [from, to]);
      else if (fate === "lost") reader.noteLoss(pieceEndedAt(reader.state, piece));
      else if (
        fate === "flipped" && ++flips < MAX_FOLLOW_STEPS && reader.watched.length < 10 * MAX_FOLLOW_STEPS
      ) {
        const { a: start, c: left, d: right } = flipOf(reader.state, piece);
        for (
          const onward of (start === from ? reader.edge(right, left) : reader.edge(left, right)).reverse()
        ) {
          open.push(onward);
        }
      }
    }
  };
  for (const [a, b] of edges) follow(reader.find(kernel.vertices, a), reader.find(kernel.vertices, b));
  return [...found.values()];
}

/** What replaced an absent face. If nothing did, the reader notes the loss; a collapse does not count as one. */
export function replacementOf(reader: LineageReader, face: number): FaceReplacement | undefined {
  const fate = faceFate(reader.state, face);
  reader.followed = true;
  if (fate.type === "replaced") return fate;
  if (fate.type !== "collapsed") reader.noteLoss(fate.type === "unknown" ? NONE : fate.step);
  return undefined;
}

/** The live faces, in id order, that lie wholly within what the seeds were, and those that share in other faces too. */
export function descendants(
  reader: LineageReader,
  seeds: readonly number[],
): { whole: number[]; mixed: number[] } {
  const { faces } = reader.state.kernel, whole = new Set(seeds), mixed = new Set<number>();
  const waiting = new Map<number, number[][]>();
  const met = (face: number): FaceReplacement | undefined => {
    if (face !== NONE) reader.watch(faces, face);
    return faces.isLive(face) ? undefined : replacementOf(reader, face);
  };
  // Successors count as whole once all partners do. Each waits, with its other partners, under one that is missing.
  const admit = (successors: number[], partners: number[]): void => {
    const missing = partners.find((partner) => !whole.has(partner));
    if (missing === undefined) successors.forEach((face) => whole.add(face));
    else waiting.set(missing, [...waiting.get(missing) ?? [], successors, partners]);
  };
  for (const face of whole) {
    const next = met(face), held = waiting.get(face) ?? [];
    if (next?.blurred) next.successors.forEach((successor) => mixed.add(successor));
    else if (next) admit(next.successors, next.partners);
    waiting.delete(face);
    for (let i = 0; i < held.length; i += 2) admit(held[i], held[i + 1]);
  }
  for (const held of waiting.values()) {
    held.forEach((list, i) => i % 2 === 0 && list.forEach((face) => mixed.add(face)));
  }
  for (const face of mixed) if (!whole.has(face)) met(face)?.successors.forEach((next) => mixed.add(next));
  return {
    whole: faces.ordered([...whole].filter((face) => faces.isLive(face))),
    mixed: faces.ordered([...mixed].filter((face) => faces.isLive(face) && !whole.has(face))),
  };
}

/** The live faces that stored ones have become, in id order. */
export function followFaces(reader: LineageReader, saved: readonly StoredFace[]): number[] {
  const { kernel } = reader.state, seeds = saved.map(({ id }) => reader.find(kernel.faces, id));
  if (seeds.every((face) => kernel.faces.isLive(face))) return kernel.faces.ordered(seeds);
  const { whole, mixed } = descendants(reader, seeds);
  if (mixed.length === 0) return whole;

  // Lineage alone would spread over more faces with every flip, so what is mixed must lie where the faces would be.
  const footprints = saved.filter((_, i) => !kernel.faces.isLive(seeds[i]))
    .map(({ loops }) => new Footprint(loops.map((loop) => reader.presentPositions(loop))));
  const covers = mixed.map((face) => {
    const loops = pointLoops(kernel, face);
    reader.watchCorners(face);
    return footprints.map((footprint) => {
      const { shared, area, facing, height } = footprint.coverBy(loops);
      const share = facing > 0 && shared > 0 ? shared / Math.min(area, footprint.area) : 0;
      return { share, isClose: height * height < 4 * Math.max(area, footprint.area) };
    });
  });
  // Far faces count only if all are far, as those of a cap are from the corners at its base.
  const anyClose = whole.length > 0 || covers.flat().some(({ isClose }) => isClose);
  const shares = covers.map((own) =>
    own.reduce((sum, { share, isClose }) => isClose || !anyClose ? sum + share : sum, 0)
  );
  const kept = [...whole, ...mixed.filter((_, i) => shares[i] >= MIN_OVERLAP)];
  if (kept.length > 0 || reader.removedAt !== NONE) return kernel.faces.ordered(kept);
  return [mixed[shares.indexOf(shares.reduce((most, share) => Math.max(most, share)))] ?? mixed[0]];
}
