/**
 * The limits and tolerances that decide the outcome of a version 1 edit. Changing one changes what stored logs mean, so
 * none may ever change. `tests/core/rules/limits/` records logs on both sides of each, except for the two sizes of a
 * mesh, which it checks directly. Its `mutate.ts` shows that a change to any one of them is noticed.
 */

// Size

/** The most vertices, and the most faces, in one mesh. It is a rule of replay, which keeps every peer's memory bounded. */
export const MAX_ELEMENTS = 4_000_000;
/** The most corners in one mesh. */
export const MAX_CORNERS = 16_000_000;
/** The most members of one batch. */
export const MAX_BATCH = 100_000;
/** The highest local index at which a member of a batch may start. It is half of `FIRST_EXTRA_INDEX`. */
export const MAX_INDEX_BASE: number = 2 ** 29;
/** The most UTF-16 code units in a group name. */
export const MAX_GROUP_NAME = 1024;
/** The most UTF-16 code units in each field of a pin. */
export const PIN_LIMITS = { anchor: 16_384, author: 200, text: 10_000 } as const;
/** The most UTF-16 code units in the id of a pin. */
export const MAX_PIN_ID = 32;
/** The most iterations of one smoothing. */
export const MAX_ITERATIONS = 50;

// Work

/** The work that any edit may do, in corners changed and lineage followed, and what each stored byte adds to that. */
export const FREE_WORK = 1_000_000;
export const WORK_PER_BYTE = 400;
/** Comparing two segments is far cheaper than changing a corner, which is the unit of work. */
export const SEGMENT_TESTS_PER_WORK = 8;
/** The most work that one author's edits may have done together while replay keeps their inverses for undo. */
export const MAX_KEPT_WORK = 500_000;
/** A drag is many transforms. With more vertices than this, their inverses would crowd out those of other edits. */
export const LARGE_DRAG = 1000;

// How far a search goes

/** A crafted edit can make vertices each other's heirs. Beyond this many steps, a trail counts as lost. */
export const MAX_LINEAGE_STEPS = 200_000;
/** An expected face that has fallen into more pieces than this counts as blurred. */
export const MAX_PIECES = 256;
/** How many unseen vertices are searched for the one that took a corner's place. */
export const STAND_IN_REACH = 64;
/** Above this many pairs of an old and a new face, one old face holds the list of the new ones for all. */
export const MAX_LINKS = 4096;
/** When faces are offset, each normal at a vertex is compared with this many earlier ones to find repeated planes. */
export const MAX_PLANES = 16;
/** A refusal is explained from around this many of an edit's targets. */
export const REMEMBERED_TARGETS = 8;
/** An undo's targets, from which its refusal is explained, are this many of its vertices and as many of its faces. */
export const UNDO_TARGETS = 4;
/** The search for the cause of a refusal looks at this many vertices, and this many records and faces at each. */
export const BLAME_REACH = 64;

// Tolerances

/** Splits nearer than this, as a share of the edge, are the same split. It absorbs the rounding in `1 - t`. */
export const SAME_PLACE = 1e-9;
/** A split that goes onto the nearest piece of its edge keeps this far from the ends, as a share of that piece. */
export const MIN_SPLIT_SHARE = 0.01;
/** How near to the plane counts as in it, as a share of the size of the faces. It absorbs the rounding of files. */
export const IN_PLANE = 1e-6;
/** Normals whose dot product is above this belong to one plane, which counts once however many faces it has. */
export const SAME_PLANE: number = 1 - 1e-9;
/** A sharp ridge moves at most this many times as far as its faces. */
export const MAX_OFFSET_GAIN = 4;
/** The least value of 1 minus the cosine of a corner's angle in an inset. It keeps the mitre of a needle finite. */
export const SHARPEST = 1e-6;
/** A face has moved rigidly if the distances between its reference points changed by at most this share. */
export const RIGID = 1e-9;
/** An undo takes a later split along if its vertex is this near to its edge, as a share of the edge. */
export const ON_EDGE = 1e-9;
