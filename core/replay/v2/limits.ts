/** Every number that version 2 adds to those that decide the outcome of an edit. */

// Reference frames

/** The most reference points in each half of a frame. */
export const MAX_REFERENCES = 4;
/** A reference point fits a motion if it lands this near, as a share of the frame's size. Float32 matrices pass. */
export const MOTION_TOLERANCE = 1e-5;

/** A motion is that of most reference points if it fits more than this share of them. */
export const MAJORITY = 0.5;

// Following by weight

/** Supports that are thinner than this share of their length count as flat, or as a line. */
export const FLAT_SUPPORTS = 0.1;
/** With more supports than this, a vertex follows its neighbours instead of a fit to all of them. */
export const MAX_FITTED_SUPPORTS = 64;
/** A fit whose weights add up to more than this, signs aside, would exaggerate the move, and is not used. */
export const MAX_EXTRAPOLATION = 3;
/** Work that rests partly on vertices that stay is followed through this many of its vertices. */
export const MAX_PARTIAL_FOLLOWERS = 20_000;

// How far a search goes

/** How many unseen vertices are searched, for each corner of a face, for the one that took its place. */
export const LIFTED_CORNER_REACH = 2048;
/** How many triangles are searched for the place of a split whose edge is gone. */
export const SURFACE_REACH = 48;
/** How many edges may be flipped to make an edge that an author saw. */
export const MAX_FLIPS = 3;
/** How many pieces of a face that a peer has cut up are tried, in place of the whole. */
export const MAX_PIECES_TRIED = 4;
/** How many times an inset that no longer fits is halved. */
export const MAX_INSET_HALVINGS = 6;

// Tolerances

/** An inset is made narrower if it would leave less than this much of the share of its face that its author saw it leave. */
export const MIN_INSET_SHARE = 0.5;
/** A corner moves at most this many times as far as its faces, to keep its distance from all of them. */
export const MAX_EXACT_OFFSET = 20;
/** An offset that misses its planes by no more than this share of the distance has reached them. */
export const OFFSET_TOLERANCE = 1e-7;
/** The damping of the search for an exact offset, and for each plane that of the search for a near one. */
export const EXACT_OFFSET_DAMPING = 1e-7;
export const NEAR_OFFSET_DAMPING = 0.01;
/** A point stands on a support if its squared distance is this share of that to the farthest. */
export const ON_SUPPORT = 1e-18;
/** A split whose edge is gone keeps this share of the nearest edge from either end. */
export const MIN_SURFACE_SPLIT = 0.05;
/** A vertex lies on a cut if it is this near, as a share of the cut's length. */
export const ON_CUT = 1e-7;
/** A split whose edge is gone goes no further from where its author put it than this share of the edge. */
export const MAX_SURFACE_GAP = 0.5;

// Size

/** The most UTF-16 code units in a resource's key or a field's name, in one value, and in all resources together. */
export const MAX_RESOURCE_NAME = 256;
export const MAX_RESOURCE_VALUE = 1_000_000;
export const MAX_RESOURCES_SIZE = 32_000_000;
/** The most UTF-16 code units in the name of the tool that made a patch. */
export const MAX_TOOL_NAME = 64;
