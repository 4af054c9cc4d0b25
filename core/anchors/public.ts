/** The rotation maths that gl-matrix lacks. */
export * as rotation from "../geometry/rotation.ts";
export type { Quat, ReadonlyQuat } from "../geometry/rotation.ts";
export type * from "./anchor.ts";
export type { ComposedFrame, FrameAnchor, FrameRule, FrameSource, MeanFrame, OffsetFrame } from "./frames.ts";
export type { AnchorKind, AnchorStep } from "./mark.ts";
export type { NewPin, Pin, PinChanges, Pins } from "./pins.ts";
export type { Elements, Selection, SelectionChange, SelectionView } from "./selection.ts";
export type {
  AwarenessChange,
  AwarenessLike,
  PeerSelection,
  SharedSelections,
  ShareOptions,
} from "./sharing.ts";
export type { Target } from "./spot.ts";
