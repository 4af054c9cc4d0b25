import { NONE } from "../mesh/element_table.ts";
import type { Edge, ElementId, FaceId, VertexId } from "../mesh/ids.ts";
import type { Kernel } from "../mesh/kernel.ts";
import { Mesh } from "../mesh/mesh.ts";
import { Refusal } from "../mesh/refusal.ts";
import type { ReplayState } from "../replay/state.ts";
import { traceFace, traceFaces, traceVertex } from "../replay/trace.ts";

/** The mesh as an edit's author sees it: turns the ids that a caller holds into live slots, or refuses. */
export class Authoring {
  readonly state: ReplayState;
  readonly kernel: Kernel;

  /** The rules version to write, where that can hold the edit. */
  readonly version: number;
  #mesh: Mesh | undefined;

  constructor(state: ReplayState, version: number) {
    this.version = version;
    this.state = state;
    this.kernel = state.kernel;
  }

  /** The public view of the mesh, for tools that work with ids. */
  get mesh(): Mesh {
    const { state, kernel } = this;
    return this.#mesh ??= new Mesh({
      kernel,
      liveVertex: (id: VertexId) => traceVertex(state, kernel.vertices.findName(id)),
      liveFace: (id: FaceId) => traceFace(state, kernel.faces.findName(id)),
    });
  }

  /** The slots of vertices that a plan has just named. */
  vertexSlots(ids: readonly ElementId[]): number[] {
    return ids.map((id) => this.kernel.vertices.find(id));
  }

  /** The slots of faces that a plan has just named. */
  faceSlots(ids: readonly ElementId[]): number[] {
    return ids.map((id) => this.kernel.faces.find(id));
  }

  vertex(name: VertexId): number {
    const vertex = traceVertex(this.state, this.kernel.vertices.findName(name));
    if (vertex === NONE) throw new Refusal("missing", `the mesh has no vertex ${JSON.stringify(name)}`);
    return vertex;
  }

  /** The distinct vertices, in id order. */
  vertices(names: readonly VertexId[]): number[] {
    return this.kernel.vertices.ordered(names.map((name) => this.vertex(name)));
  }

  /** The two ends of an edge, as given. */
  edge([from, to]: Edge): [number, number] {
    const a = this.vertex(from);
    const b = this.vertex(to);
    if (this.kernel.findEdge(a, b) === NONE) {
      throw new Refusal("missing", `the mesh has no edge between ${from} and ${to}`);
    }
    return [a, b];
  }

  /** The distinct faces in id order. A face that has been cut up stands for its pieces. */
  faces(names: readonly FaceId[]): number[] {
    const { faces } = this.kernel;
    const slots = names.map((name) => faces.findName(name));
    const gone = slots.findIndex((face) =>
      !faces.isLive(face) && (face === NONE || traceFaces(this.state, [face]).faces.length === 0)
    );
    if (gone >= 0) throw new Refusal("missing", `the mesh has no face ${JSON.stringify(names[gone])}`);
    const trace = traceFaces(this.state, slots);
    if (trace.blur !== NONE) {
      throw new Refusal("missing", "one of the faces has been merged with its neighbours");
    }
    return faces.ordered(trace.faces);
  }

  face(name: FaceId): number {
    const faces = this.faces([name]);
    if (faces.length > 1) {
      throw new Refusal("missing", `the face ${name} has been cut into pieces; name one of them`);
    }
    return faces[0];
  }

  vertexId(vertex: number): ElementId {
    return this.kernel.vertices.id(vertex);
  }

  faceId(face: number): ElementId {
    return this.kernel.faces.id(face);
  }

  vertexIds(vertices: readonly number[]): ElementId[] {
    return vertices.map((vertex) => this.vertexId(vertex));
  }

  faceIds(faces: readonly number[]): ElementId[] {
    return faces.map((face) => this.faceId(face));
  }
}
