/**
 * Every number that decides the outcome of a version 1 edit. Changing one changes what stored logs mean, so none may
 * ever change: `tests/core/rules/` holds logs on both sides of each.
 */

// Size

/** The most vertices, and the most faces, in one mesh. It is a rule of replay, which keeps every peer's memory bounded. */
export const MAX_ELEMENTS = 4_000_000;
/** The most corners in one mesh. */
export const MAX_CORNERS = 16_000_000;
/** The most members of one batch. */
export const MAX_BATCH = 100_000;
/** The most UTF-16 code units in a group name. */
export const MAX_GROUP_NAME = 1024;
/** The most UTF-16 code units in each field of a pin. */
export const PIN_LIMITS = { anchor: 16_384, author: 200, text: 10_000 } as const;
export const MAX_ITERATIONS = 50;

// Work

/** The work that any edit may do, in corners changed and lineage followed, and what each stored byte adds to that. */
export const FREE_WORK = 1_000_000;
export const WORK_PER_BYTE = 400;
/** Comparing two segments is far cheaper than changing a corner, which is the unit of work. */
export const SEGMENT_TESTS_PER_WORK = 8;
/** The most work that the kept edits of one author may have done together. It is a rule of replay. */
export const MAX_KEPT_WORK = 500_000;
/** A drag is many transforms. With more vertices than this, their inverses would crowd out those of other edits. */
export const LARGE_DRAG = 1000;

// How far a search goes

/** A crafted edit can make vertices each other's heirs. Beyond this many steps, a trail counts as lost. */
export const MAX_LINEAGE_STEPS = 200_000;
/** A expected face that has fallen into more pieces than this counts as blurred. */
export const MAX_PIECES = 256;
/** How many unseen vertices are searched for the one that took a corner's place. */
export const STAND_IN_REACH = 64;
/** Above this many pairs of an old and a new face, one old face holds the list of the new ones for all. */
export const MAX_LINKS = 4096;
/** The planes around a node that a normal is compared with. */
export const MAX_PLANES = 16;
/** A refusal is explained from around this many of an edit's targets. */
export const REMEMBERED_TARGETS = 8;
/** How many vertices of a ring, and how many records at each, are looked at. */
export const BLAME_REACH = 64;

// Tolerances

/** Splits nearer than this, as a share of the edge, are the same split. It absorbs the rounding in `1 - t`. */
export const SAME_PLACE = 1e-9;
/** How near to the plane counts as in it, as a share of the size of the faces. It absorbs the rounding of files. */
export const IN_PLANE = 1e-6;
/** Normals whose dot product is above this belong to one plane, which counts once however many faces it has. */
export const SAME_PLANE: number = 1 - 1e-9;
/** A sharp ridge moves at most this many times as far as its faces. */
export const MAX_OFFSET_GAIN = 4;
/** Keeps the mitre of a needle's tip finite. */
export const SHARPEST = 1e-6;
/** Lengths that differ by less than this share are the same. */
export const RIGID = 1e-9;
/** An undo takes a later split along if its vertex is this near to its edge, as a share of the edge. */
export const ON_EDGE = 1e-9;
