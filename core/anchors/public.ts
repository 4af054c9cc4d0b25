/** The rotation maths that gl-matrix lacks. */
export * as rotation from "../geometry/rotation.ts";
export type { Quat, ReadonlyQuat } from "../geometry/rotation.ts";
export type * from "./anchor.ts";
export type { ComposedFrame, FrameAnchor, FrameRule, FrameSource, MeanFrame, OffsetFrame } from "./frames.ts";
export type { AnchorKind, AnchorStep } from "./stored_target.ts";
export type { NewPin, Pin, PinChanges, Pins } from "./pins/pins.ts";
export type { NewComment, Signature, Thread, ThreadComment, Threads } from "./pins/threads.ts";
export type { Elements, Selection, SelectionChange, SelectionView } from "./selection/selection.ts";
export type {
  AwarenessChange,
  AwarenessLike,
  PeerSelection,
  SharedSelections,
  ShareOptions,
} from "./selection/sharing.ts";
export type { Target } from "./resolved_target.ts";
