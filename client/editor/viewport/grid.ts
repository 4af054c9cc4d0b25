import { DoubleSide, Matrix4, Mesh, PlaneGeometry, ShaderMaterial, Vector2, Vector3 } from "three";
import { rgb } from "./materials.ts";
import type { View } from "./view.ts";

export const AXIS_COLORS = ["#f0525f", "#5cb544", "#3f8cf5"];

const VERTEX = /* glsl */ `
  varying vec2 place;
  void main() {
    place = position.xy;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
  }
`;

// Lengths are in grid steps from a nearby multiple of 100 steps, which keeps them exact far from the origin.
const FRAGMENT = /* glsl */ `
  varying vec2 place;
  uniform vec2 center, zero;
  uniform float radius, pixelRatio;
  uniform vec3 color, firstAxis, secondAxis;

  float lines(vec2 cell, vec2 pixel) {
    vec2 strength = clamp(1.0 - abs(fract(cell + 0.5) - 0.5) / pixel, 0.0, 1.0);
    strength *= smoothstep(3.0, 45.0, 1.0 / (pixel * pixelRatio));
    return max(strength.x, strength.y);
  }

  void main() {
    vec2 cell = center + place * radius, across = dFdx(cell), down = dFdy(cell);
    vec2 pixel = sqrt(across * across + down * down);
    float alpha = max(0.16 * lines(cell, pixel), 0.24 * lines(cell / 10.0, pixel / 10.0));
    vec2 axis = clamp(1.25 - abs(cell - zero) / pixel, 0.0, 1.0);
    vec3 shade = mix(mix(color, secondAxis, axis.x), firstAxis, axis.y);
    alpha = max(alpha, 0.6 * max(axis.x, axis.y));
    gl_FragColor = vec4(shade, 1.0) * alpha * (1.0 - smoothstep(0.05, 1.0, length(place)));
  }
`;

/** The axis that the grid is square to: up, or the line of sight in an axis view. */
function gridAxis({ pose, back }: View): number {
  const along = back.toArray().findIndex((part) => Math.abs(part) > 0.9999);
  return pose.orthographic && along >= 0 ? along : pose.up === "z" ? 2 : 1;
}

/** An endless ground grid whose spacing follows the zoom. */
export class Grid extends Mesh<PlaneGeometry, ShaderMaterial> {
  constructor() {
    super(
      new PlaneGeometry(2, 2),
      new ShaderMaterial({
        vertexShader: VERTEX,
        fragmentShader: FRAGMENT,
        side: DoubleSide,
        // It is drawn first, behind everything, so that it never cuts through the model.
        depthTest: false,
      }),
    );
    this.frustumCulled = this.matrixAutoUpdate = false;
    this.renderOrder = -1;
  }

  prepare(view: View, color: string, pixelRatio: number): void {
    const normal = gridAxis(view);
    const first = (normal + 1) % 3;
    const second = (normal + 2) % 3;
    const { target, distance } = view.pose;
    const step = view.gridStep;
    const radius = 1.25 * distance;
    const axis = (index: number): Vector3 => new Vector3().setComponent(index, radius);
    this.matrix = new Matrix4().makeBasis(axis(first), axis(second), axis(normal))
      .setPosition(new Vector3(...target).setComponent(normal, 0));
    this.matrixWorldNeedsUpdate = true;
    const center = new Vector2(target[first], target[second]).divideScalar(step);
    const zero = center.clone().divideScalar(100).round().multiplyScalar(-100);
    const values = {
      center: center.add(zero),
      zero,
      radius: radius / step,
      pixelRatio,
      color: rgb(color),
      firstAxis: rgb(AXIS_COLORS[first]),
      secondAxis: rgb(AXIS_COLORS[second]),
    };
    for (const [name, value] of Object.entries(values)) {
      (this.material.uniforms[name] ??= { value }).value = value;
    }
  }
}
