/** The default scene of a glTF file: where each node is, and the copies that GPU instancing makes. */
import type { Accessor, GLTF } from "@gltf-transform/core";
import { mat4 } from "gl-matrix";
import { composed, IDENTITY, type Matrix, type Placement } from "../placement.ts";
import type { ReadContext } from "../reading.ts";
import { named } from "./screening.ts";

export interface Scene {
  /** Every node by its index. Joints may lie outside the scene. */
  nodes: Map<number, Placement<GLTF.INode>>;
  /** The nodes of the scene, parents first. */
  placed: Placement<GLTF.INode>[];
  /** Those of them that have a mesh. */
  drawn: Placement<GLTF.INode>[];
}

function matrixOf(translation = [0, 0, 0], rotation = [0, 0, 0, 1], scale = [1, 1, 1]): Matrix {
  return mat4.fromRotationTranslationScale([] as number[], rotation, translation, scale) as Matrix;
}

function rootsOf(file: ReadContext, json: GLTF.IGLTF): { inScene: number[]; all: number[] } {
  const children = new Set<number>();
  json.nodes?.forEach((node, index) => {
    if (node.mesh !== undefined) named(file, json.meshes, node.mesh, `node ${index}`, "mesh");
    for (const child of node.children ?? []) {
      named(file, json.nodes, child, `node ${index}`, "node");
      if (children.has(child)) file.fail(`node ${child} is a child twice over, so the nodes are not a tree.`);
      children.add(child);
    }
  });
  const all = [...json.nodes?.keys() ?? []].filter((node) => !children.has(node));
  if (!json.scenes?.length) return { inScene: all, all };
  const inScene = [...new Set(named(file, json.scenes, json.scene ?? 0, "the file", "scene").nodes)];
  for (const root of inScene) {
    named(file, json.nodes, root, "the scene", "node");
    if (children.has(root)) {
      file.fail(`node ${root} is both a root and a child, so the nodes are not a tree.`);
    }
  }
  return { inScene, all };
}

export function sceneOf(file: ReadContext, json: GLTF.IGLTF): Scene {
  const nodes: Scene["nodes"] = new Map();
  const meshes = json.meshes ?? [];
  const place = (roots: number[]): void => {
    const pending = roots.toReversed().map((index): [number, Placement<GLTF.INode>?] => [index]);
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      const [index, parent] = next;
      const node = json.nodes![index];
      const own = node.matrix ?? matrixOf(node.translation, node.rotation, node.scale);
      const name = String(node.name || (meshes[node.mesh ?? -1]?.name ?? ""));
      const placement = { name, parent, matrix: composed(parent?.matrix ?? IDENTITY, own), content: node };
      nodes.set(index, placement);
      for (const child of node.children?.toReversed() ?? []) pending.push([child, placement]);
    }
  };
  const { inScene, all } = rootsOf(file, json);
  place(inScene);
  let placed = [...nodes.values()];
  let drawn = placed.filter(({ content }) => content.mesh !== undefined);
  place(all.filter((root) => !nodes.has(root)));

  if (drawn.length === 0) {
    placed = drawn = meshes.map(({ name = "" }, mesh) => (
      { name: String(name), parent: undefined, matrix: IDENTITY, content: { mesh } }
    ));
  } else if (new Set(drawn.map(({ content }) => content.mesh)).size < meshes.length) {
    file.leaveOut("meshes that are not in the scene");
  }
  return { nodes, placed, drawn };
}

const INSTANCE_ATTRIBUTES = ["TRANSLATION", "ROTATION", "SCALE"];

/** The accessors of a node's EXT_mesh_gpu_instancing: translation, rotation and scale, as far as it has them. */
export function instanceAccessorsOf({ extensions }: GLTF.INode): (number | undefined)[] {
  const instancing = extensions?.EXT_mesh_gpu_instancing as
    | { attributes?: Record<string, number> }
    | undefined;
  return INSTANCE_ATTRIBUTES.map((semantic) => instancing?.attributes?.[semantic]);
}

/** The copies of a node's mesh, each with its transform within the node. Without instancing there is one. */
export function copiesOf(
  file: ReadContext,
  node: GLTF.INode,
  accessors: Map<number, Accessor>,
): { count: number; matrixAt(copy: number): Matrix } {
  const lists = instanceAccessorsOf(node).map((index) => accessors.get(index ?? -1));
  const counts = new Set(lists.flatMap((list) => list?.getCount() ?? []));
  if (counts.size > 1) file.fail("the translations, rotations and scales of instances differ in number.");
  return {
    count: [...counts][0] ?? 1,
    matrixAt: (copy) => matrixOf(...lists.map((list) => list?.getElement(copy, [] as number[]))),
  };
}
