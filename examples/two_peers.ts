/**
 * Two peers edit one mesh, and one of them is offline for a while.
 *
 *     deno run -A examples/two_peers.ts
 */
import { connect } from "@meshloom/meshloom/client";
import { startServer } from "@meshloom/meshloom/server";

const data = await Deno.makeTempDir();
const server = await startServer({ port: 0, data, logLevel: "error" });

const left = await connect(server.url, "square", { name: "Left" });
left.document.import({
  positions: [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]],
  faces: [[0, 1, 2], [0, 2, 3]],
});
await left.saved();

const right = await connect(server.url, "square", { name: "Right" });
const { mesh } = right.document;
const diagonal = [...mesh.edges()].find((edge) => !mesh.isBoundaryEdge(edge))!;

// Both split the same edge, and neither knows of the other's edit.
right.disconnect();
const offline = right.document.edit({ op: "splitEdge", edge: diagonal, t: 0.75 });
left.document.edit({ op: "splitEdge", edge: diagonal, t: 0.25 });
await left.saved();
console.log(`Apart, each has ${mesh.faceCount} faces. Right is ${right.saveState}.`);

const leftHasIt = new Promise<void>((resolve) => {
  left.document.on("sealed", () => left.document.outcome(offline.id).sealed && resolve());
});
right.reconnect();
await Promise.all([right.saved(), leftHasIt]);
console.log(`Together, both have ${mesh.faceCount} faces. Right is ${right.saveState}.`);
console.log(`The offline edit was ${right.document.outcome(offline.id).status}.`);
console.log(`Same mesh: ${left.document.mesh.hash() === mesh.hash()}`);

left.close();
right.close();
await server.close();
await Deno.remove(data, { recursive: true });
