/**
 * The shaders for a chunk. A corner carries:
 *
 * - `facing`: its face's normal, and the square root of its area (negative for a loose vertex).
 * - `tint`: a colour, and flags: three bits for the sides that are edges, three for boundaries, locked, coloured.
 * - `sideMarks`: the mark (see marks.ts) of each side, then of the face.
 * - `cornerMarks`: the mark of its vertex, then the layer whose drag moves it.
 *
 * Edges are drawn inside their faces, from the distance to each side. So they need no buffer of their own,
 * never fight with the faces for depth, and fade out where the mesh is too dense to show them.
 */
import { DoubleSide, type IUniform, Matrix4, ShaderMaterial, Vector3 } from "three";
import { LAYER_COUNT } from "./marks.ts";

const VERTEX_PRELUDE = /* glsl */ `
  #define LAYERS ${LAYER_COUNT}
  attribute vec4 facing, tint, sideMarks, cornerMarks;
  uniform mat4 drags[LAYERS];
  uniform vec3 layerColors[LAYERS];
  uniform float halfHeight;

  vec4 placeInView() {
    vec4 place = modelViewMatrix * vec4(position, 1.0);
    return cornerMarks.y > 0.0 ? drags[int(cornerMarks.y)] * place : place;
  }
  // How many CSS pixels the face measures across.
  float spanOnScreen(vec4 clip) { return facing.w * projectionMatrix[1][1] * halfHeight / clip.w; }
  // The colour of a mark, and how strongly it shows.
  vec4 markColor(float mark, float hoverStrength) {
    int layer = int(mark) % LAYERS;
    bool hovered = int(mark) >= LAYERS;
    if (layer == 0) return vec4(layerColors[0], hovered ? hoverStrength : 0.0);
    return vec4(mix(layerColors[layer], vec3(1.0), hovered ? 0.25 : 0.0), 1.0);
  }
`;

const FACE_VARYINGS = /* glsl */ `
  varying vec3 inView, weights, albedo;
  varying float dragged, span;
  flat varying vec3 faceNormal;
  flat varying vec4 faceMark, side0, side1, side2;
  flat varying int flags;
`;

const FACE_VERTEX = /* glsl */ `
  ${VERTEX_PRELUDE}
  ${FACE_VARYINGS}
  uniform vec3 baseColor;
  void main() {
    vec4 place = placeInView();
    gl_Position = projectionMatrix * place;
    inView = place.xyz;
    int corner = gl_VertexID % 3;
    weights = vec3(corner == 2, corner == 0, corner == 1);
    flags = int(tint.a);
    albedo = flags >= 128 ? tint.rgb / 255.0 : baseColor;
    faceNormal = mat3(viewMatrix) * facing.xyz;
    dragged = cornerMarks.y;
    span = spanOnScreen(gl_Position);
    faceMark = markColor(sideMarks.w, 0.45);
    side0 = markColor(sideMarks.x, 0.8);
    side1 = markColor(sideMarks.y, 0.8);
    side2 = markColor(sideMarks.z, 0.8);
  }
`;

const FACE_FRAGMENT = /* glsl */ `
  ${FACE_VARYINGS}
  uniform vec3 wire, boundary, backFace;
  uniform float pixelRatio, opacity, showEdges;

  float line(float pixels, float width) { return clamp((width - pixels) * pixelRatio + 0.5, 0.0, 1.0); }

  vec3 withSide(vec3 color, int side, float pixels, vec4 mark, float clarity) {
    if ((flags & (1 << side)) == 0) return color;
    color = mix(color, wire, line(pixels, 0.6) * 0.6 * clarity * showEdges);
    if ((flags & (8 << side)) != 0) color = mix(color, boundary, line(pixels, 1.75));
    color = mix(color, faceMark.rgb, line(pixels, 1.6) * faceMark.a * clarity);
    return mix(color, mark.rgb, line(pixels, mix(0.75, 2.0, clarity)) * mark.a);
  }

  void main() {
    vec3 slope = normalize(cross(normalize(dFdx(inView)), normalize(dFdy(inView))));
    vec3 across = dFdx(weights), down = dFdy(weights);
    vec3 pixels = weights / max(sqrt(across * across + down * down), 1e-9) / pixelRatio;
    vec3 normal = dragged > 0.0 ? slope : gl_FrontFacing ? faceNormal : -faceNormal;
    float light = 0.52 + 0.08 * normal.y + 0.1 * abs(normal.z)
      + 0.4 * max(dot(normal, vec3(-0.42, 0.58, 0.7)), 0.0)
      + 0.1 * max(dot(normal, vec3(0.86, -0.1, 0.5)), 0.0);

    vec3 color = gl_FrontFacing ? albedo : mix(albedo, backFace, 0.7);
    // A marked face is lit more evenly, so that its mark stays clear on the shaded side.
    color = mix(color * light, faceMark.rgb * (0.55 + 0.45 * light), faceMark.a * (flags >= 128 ? 0.4 : 0.58));
    if ((flags & 64) != 0) {
      float stripe = mod((gl_FragCoord.x + gl_FragCoord.y) / pixelRatio, 9.0);
      color = mix(color, wire, 0.3 * line(abs(stripe - 4.5), 0.9));
    }
    float clarity = smoothstep(1.5, 14.0, span);
    color = withSide(color, 0, pixels.x, side0, clarity);
    color = withSide(color, 1, pixels.y, side1, clarity);
    color = withSide(color, 2, pixels.z, side2, clarity);
    gl_FragColor = vec4(color, opacity);
  }
`;

const DOT_VERTEX = /* glsl */ `
  ${VERTEX_PRELUDE}
  uniform vec3 wire, boundary;
  uniform float pixelRatio, showVertices;
  varying vec3 fill, rim;
  void main() {
    vec4 place = placeInView();
    vec4 clip = projectionMatrix * place;
    bool loose = facing.w < 0.0;
    float clarity = loose ? 1.0 : smoothstep(4.0, 22.0, spanOnScreen(clip));
    vec4 mark = markColor(cornerMarks.x, 1.0);
    float size = mark.a > 0.0 ? mix(3.0, 10.0, clarity) : loose ? 7.0 : 5.5 * clarity * showVertices;
    fill = mark.a > 0.0 ? mark.rgb : loose ? boundary : wire;
    rim = mark.a > 0.0 && clarity > 0.5 ? vec3(1.0) : fill;
    // Towards the eye by its own size, so that the faces around it do not cut it.
    float lift = size * clip.w / (projectionMatrix[1][1] * halfHeight);
    place.xyz += lift * (isOrthographic ? vec3(0.0, 0.0, 1.0) : -normalize(place.xyz));
    gl_Position = size < 1.5 ? vec4(2.0, 2.0, 2.0, 1.0) : projectionMatrix * place;
    gl_PointSize = size * pixelRatio;
  }
`;

const DOT_FRAGMENT = /* glsl */ `
  varying vec3 fill, rim;
  void main() {
    float radius = 2.0 * length(gl_PointCoord - 0.5);
    if (radius > 1.0) discard;
    gl_FragColor = vec4(mix(fill, rim, smoothstep(0.6, 0.75, radius)), 1.0 - smoothstep(0.85, 1.0, radius));
  }
`;

/** `#rrggbb` as the shaders take it. They work in sRGB throughout, so nothing is converted. */
export function rgb(hex: string): Vector3 {
  return new Vector3(...[1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16) / 255));
}

/** The two materials of a surface, and the uniforms that they share. */
export class SurfaceMaterials {
  /** For each layer, its drag as a matrix from view space to view space. */
  readonly drags: Matrix4[] = Array.from({ length: LAYER_COUNT }, () => new Matrix4());
  readonly layerColors: Vector3[] = Array.from({ length: LAYER_COUNT }, () => new Vector3());
  readonly faces: ShaderMaterial;
  readonly dots: ShaderMaterial;
  readonly #uniforms: Record<string, IUniform> = {
    drags: { value: this.drags },
    layerColors: { value: this.layerColors },
  };

  constructor() {
    const uniforms = this.#uniforms;
    this.faces = new ShaderMaterial({
      uniforms,
      vertexShader: FACE_VERTEX,
      fragmentShader: FACE_FRAGMENT,
      side: DoubleSide,
      forceSinglePass: true,
    });
    this.dots = new ShaderMaterial({
      uniforms,
      vertexShader: DOT_VERTEX,
      fragmentShader: DOT_FRAGMENT,
      transparent: true,
      depthWrite: false,
    });
  }

  /** Sets uniforms. A string is a colour. */
  set(values: Record<string, number | string | Vector3>): void {
    for (const [name, value] of Object.entries(values)) {
      (this.#uniforms[name] ??= { value: 0 }).value = typeof value === "string" ? rgb(value) : value;
    }
    const seeThrough = this.#uniforms.opacity?.value < 1;
    if (this.faces.transparent === seeThrough) return;
    Object.assign(this.faces, { transparent: seeThrough, depthWrite: !seeThrough, needsUpdate: true });
  }

  dispose(): void {
    this.faces.dispose();
    this.dots.dispose();
  }
}
