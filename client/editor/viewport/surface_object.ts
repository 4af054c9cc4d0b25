import { type Camera, Frustum, Group, Matrix4, Mesh, Points, Sphere } from "three";
import type { Chunk } from "./chunk.ts";
import { SurfaceMaterials } from "./materials.ts";
import type { Surface } from "./surface.ts";

const frustum = new Frustum();
const matrix = new Matrix4();

/** A surface in a three.js scene: faces and dots for each of its chunks. */
export class SurfaceObject extends Group {
  readonly materials: SurfaceMaterials = new SurfaceMaterials();
  /** The drags in progress, by layer, in the model's space. */
  readonly drags: Map<number, Matrix4> = new Map();
  #drawn = new Map<Chunk, { faces: Mesh; dots: Points }>();

  constructor(public surface: Surface) {
    super();
  }

  /** Brings the scene's objects in line with the chunks, just before drawing. */
  prepare(camera: Camera, showVertices: boolean): void {
    frustum.setFromProjectionMatrix(
      matrix.multiplyMatrices(camera.projectionMatrix, camera.matrixWorldInverse),
    );
    for (const [layer, drag] of this.drags) {
      this.materials.drags[layer].copy(camera.matrixWorldInverse).multiply(drag).multiply(camera.matrixWorld);
    }
    const before = this.#drawn;
    this.#drawn = new Map();
    for (const leaf of this.surface.tree.leaves()) {
      const chunk = leaf.chunk!;
      const objects = before.get(chunk) ?? this.#objectsFor(chunk);
      before.delete(chunk);
      this.#drawn.set(chunk, objects);
      const { faces, dots } = objects;
      faces.geometry = dots.geometry = chunk.geometry;
      // three.js sorts by this sphere, and would otherwise read the whole buffer to find it.
      chunk.geometry.boundingSphere ??= new Sphere();
      faces.position.copy(chunk.origin);
      dots.position.copy(chunk.origin);
      faces.visible = chunk.elements.length > 0 && (this.drags.size > 0 || frustum.intersectsBox(leaf.box));
      dots.visible = faces.visible && (showVertices || chunk.hasDots);
    }
    for (const [chunk, { faces, dots }] of before) {
      this.remove(faces, dots);
      chunk.geometry.dispose();
    }
  }

  /** Frees the GPU's copy. */
  release(): void {
    for (const chunk of this.#drawn.keys()) chunk.geometry.dispose();
    this.materials.dispose();
  }

  #objectsFor({ geometry }: Chunk): { faces: Mesh; dots: Points } {
    const faces = new Mesh(geometry, this.materials.faces);
    const dots = new Points(geometry, this.materials.dots);
    faces.frustumCulled = dots.frustumCulled = false;
    dots.renderOrder = 2;
    this.add(faces, dots);
    return { faces, dots };
  }
}
