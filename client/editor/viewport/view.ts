import { Box3, Euler, OrthographicCamera, PerspectiveCamera, Quaternion, Ray, Vector2, Vector3 } from "three";
import type { ReadonlyVec3, Vec3 } from "../../../core/mod.ts";

/** Where someone looks from. It is plain data, so that a peer can follow it. */
export interface Pose {
  target: Vec3;
  distance: number;
  /** Radians about the up axis; 0 looks from the front. */
  yaw: number;
  /** Radians above the ground. */
  pitch: number;
  orthographic: boolean;
  up: "y" | "z";
}

export const HOME_POSE: Pose = {
  target: [0, 0, 0],
  distance: 8,
  yaw: 0.62,
  pitch: 0.48,
  orthographic: false,
  up: "z",
};

const FIELD_OF_VIEW = 32;
const TANGENT = Math.tan(FIELD_OF_VIEW * Math.PI / 360);
const Y_TO_Z = new Quaternion().setFromAxisAngle(new Vector3(1, 0, 0), Math.PI / 2);

const scratch = new Vector3();

/** The mapping between the model's space and CSS pixels, for one pose and canvas size. It is immutable. */
export class View {
  readonly camera: PerspectiveCamera | OrthographicCamera;
  readonly right: Vector3;
  readonly up: Vector3;
  /** From the target towards the eye. */
  readonly back: Vector3;

  /** The far plane is put beyond the box `content`. */
  constructor(
    readonly pose: Pose,
    readonly width: number,
    readonly height: number,
    content: Box3 = new Box3(),
  ) {
    const turn = new Quaternion().setFromEuler(new Euler(-pose.pitch, pose.yaw, 0, "YXZ"));
    if (pose.up === "z") turn.premultiply(Y_TO_Z);
    this.right = new Vector3(1, 0, 0).applyQuaternion(turn);
    this.up = new Vector3(0, 1, 0).applyQuaternion(turn);
    this.back = new Vector3(0, 0, 1).applyQuaternion(turn);
    const eye = new Vector3(...pose.target).addScaledVector(this.back, pose.distance);
    const reach = content.isEmpty() ? 0 : content.distanceToPoint(eye) + content.getSize(scratch).length();
    const far = Math.max(8 * pose.distance, 2 * reach);
    const top = pose.distance * TANGENT;
    const aspect = width / height;
    this.camera = pose.orthographic
      ? new OrthographicCamera(-top * aspect, top * aspect, top, -top, -far, far)
      : new PerspectiveCamera(FIELD_OF_VIEW, aspect, pose.distance / 100, far);
    this.camera.position.copy(eye);
    this.camera.quaternion.copy(turn);
    this.camera.updateMatrixWorld();
  }

  /** Where a point is on screen, or `undefined` if it is behind the eye. */
  project(point: ReadonlyVec3 | Vector3): Vector2 | undefined {
    const size = this.pixelSize(point);
    if (size <= 0) return;
    return new Vector2(
      this.width / 2 + scratch.dot(this.right) / size,
      this.height / 2 - scratch.dot(this.up) / size,
    );
  }

  /** The length of one pixel at a point's depth. Leaves the point, seen from the eye, in `scratch`. */
  pixelSize(point: ReadonlyVec3 | Vector3 = this.pose.target): number {
    (point instanceof Vector3 ? scratch.copy(point) : scratch.fromArray(point)).sub(this.camera.position);
    return 2 * TANGENT * (this.pose.orthographic ? this.pose.distance : -scratch.dot(this.back)) /
      this.height;
  }

  /** The point under a pixel, at the target's depth. */
  unproject({ x, y }: Vector2): Vector3 {
    const size = this.pixelSize();
    return new Vector3(...this.pose.target)
      .addScaledVector(this.right, (x - this.width / 2) * size)
      .addScaledVector(this.up, (this.height / 2 - y) * size);
  }

  /** The line of sight to a point. */
  rayTo(point: Vector3): Ray {
    if (!this.pose.orthographic) return new Ray(this.camera.position.clone()).lookAt(point);
    return new Ray(point.clone().addScaledVector(this.back, this.camera.far), this.back.clone().negate());
  }

  ray(pixel: Vector2): Ray {
    return this.rayTo(this.unproject(pixel));
  }

  orbited(dx: number, dy: number): Pose {
    const pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.pose.pitch + dy * 0.007));
    return { ...this.pose, yaw: this.pose.yaw - dx * 0.007, pitch };
  }

  panned(dx: number, dy: number): Pose {
    const target = this.unproject(new Vector2(this.width / 2 - dx, this.height / 2 - dy));
    return { ...this.pose, target: target.toArray() };
  }

  /** Nearer for a factor below 1. `fixed` keeps its place on screen. */
  zoomed(factor: number, fixed: Vector3 = new Vector3(...this.pose.target)): Pose {
    const distance = this.pose.distance * factor;
    if (distance < 1e-11 * Math.max(1e-9, fixed.length()) || distance > 1e18) return this.pose;
    const target = new Vector3(...this.pose.target).sub(fixed).multiplyScalar(factor).add(fixed);
    return { ...this.pose, target: target.toArray(), distance };
  }

  /** Shows a box whole. A single point is centred at the present distance. */
  framing({ min, max }: { min: Vec3; max: Vec3 }): Pose {
    const box = new Box3(new Vector3(...min), new Vector3(...max));
    const center = box.getCenter(new Vector3());
    // The farthest that any corner needs the eye to be, with room left for the toolbars.
    const upward = 0.72 * TANGENT;
    const sideways = 0.68 * TANGENT * this.width / this.height;
    let distance = 0;
    for (let corner = 0; corner < 8; corner++) {
      scratch.fromArray([0, 1, 2].map((axis) => (corner >> axis & 1 ? max : min)[axis])).sub(center);
      const needed = Math.max(
        Math.abs(scratch.dot(this.up)) / upward,
        Math.abs(scratch.dot(this.right)) / sideways,
      );
      distance = Math.max(distance, needed + Math.max(0, scratch.dot(this.back)));
    }
    return { ...this.pose, target: center.toArray(), distance: distance || this.pose.distance };
  }

  /** Looks straight at the target from a direction, without perspective. */
  facing(direction: Vec3): Pose {
    const { x, y, z } = new Vector3(...direction)
      .applyQuaternion(this.pose.up === "z" ? Y_TO_Z.clone().invert() : new Quaternion()).round();
    return { ...this.pose, yaw: y ? 0 : Math.atan2(x, z), pitch: Math.asin(y), orthographic: true };
  }

  /** The power of ten that the grid's finest lines are apart, and that a move snaps to. */
  get gridStep(): number {
    return 10 ** Math.ceil(Math.log10(this.pixelSize() * 9));
  }
}

/** The pose at `t` on the way from one to another. */
export function poseBetween(from: Pose, to: Pose, t: number): Pose {
  const turn = Math.atan2(Math.sin(to.yaw - from.yaw), Math.cos(to.yaw - from.yaw));
  return {
    ...to,
    target: new Vector3(...from.target).lerp(new Vector3(...to.target), t).toArray(),
    distance: from.distance * (to.distance / from.distance) ** t,
    yaw: from.yaw + turn * t,
    pitch: from.pitch + (to.pitch - from.pitch) * t,
  };
}
