import { Box3, type Camera, Frustum, Group, Matrix4, Mesh, Points, Sphere } from "three";
import type { Chunk } from "./chunk.ts";
import { SurfaceMaterials } from "./materials.ts";
import type { Surface } from "./surface.ts";

/** A chunk in the scene. It has no box while it is empty. */
interface DrawnChunk {
  faces: Mesh;
  dots: Points;
  box?: Box3;
}

const frustum = new Frustum();
const matrix = new Matrix4();

/** A surface in a three.js scene: faces and dots for each of its chunks. */
export class SurfaceObject extends Group {
  readonly materials: SurfaceMaterials = new SurfaceMaterials();
  /** The drags in progress, by layer, in the model's space. */
  readonly drags: Map<number, Matrix4> = new Map();
  /** Holds everything that is drawn. */
  readonly box: Box3 = new Box3();
  #drawn = new Map<Chunk, DrawnChunk>();
  #drawnSurface: Surface | undefined;
  #drawnDrags = new Map<number, Matrix4>();

  constructor(public surface: Surface) {
    super();
  }

  /**
   * Brings the scene's objects in line with the chunks. While the surface is between two pictures they stay as
   * they are, drags included, so a model that was just moved stays where it was dropped.
   */
  update(): void {
    const { surface } = this;
    if (surface.isBetweenPictures && surface === this.#drawnSurface) return;
    this.#drawnSurface = surface;
    this.#drawnDrags = new Map(this.drags);
    this.box.copy(surface.tree.box);
    const before = this.#drawn;
    this.#drawn = new Map();
    for (const leaf of surface.tree.leaves()) {
      const chunk = leaf.chunk!;
      const drawn = before.get(chunk) ?? this.#objectsFor(chunk);
      before.delete(chunk);
      this.#drawn.set(chunk, drawn);
      const { faces, dots } = drawn;
      if (faces.geometry !== chunk.geometry) faces.geometry.dispose();
      faces.geometry = dots.geometry = chunk.geometry;
      // three.js sorts by this sphere, and would otherwise read the whole buffer to find it.
      chunk.geometry.boundingSphere ??= new Sphere();
      faces.position.copy(chunk.origin);
      dots.position.copy(chunk.origin);
      drawn.box = chunk.elements.length > 0 ? leaf.box : undefined;
    }
    for (const { faces, dots } of before.values()) {
      this.remove(faces, dots);
      faces.geometry.dispose();
    }
  }

  /** Sets what depends on the camera, after {@linkcode SurfaceObject.update} and just before drawing. */
  prepare(camera: Camera, showVertices: boolean): void {
    frustum.setFromProjectionMatrix(
      matrix.multiplyMatrices(camera.projectionMatrix, camera.matrixWorldInverse),
    );
    for (const [layer, drag] of this.#drawnDrags) {
      this.materials.drags[layer].copy(camera.matrixWorldInverse).multiply(drag).multiply(camera.matrixWorld);
    }
    for (const [chunk, { faces, dots, box }] of this.#drawn) {
      faces.visible = box !== undefined && (this.#drawnDrags.size > 0 || frustum.intersectsBox(box));
      dots.visible = faces.visible && (showVertices || chunk.hasDots);
    }
  }

  /** Frees the GPU's copy. */
  release(): void {
    for (const { faces } of this.#drawn.values()) faces.geometry.dispose();
    this.materials.dispose();
  }

  #objectsFor({ geometry }: Chunk): DrawnChunk {
    const faces = new Mesh(geometry, this.materials.faces);
    const dots = new Points(geometry, this.materials.dots);
    faces.frustumCulled = dots.frustumCulled = false;
    dots.renderOrder = 2;
    this.add(faces, dots);
    return { faces, dots };
  }
}
