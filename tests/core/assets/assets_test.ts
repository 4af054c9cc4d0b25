import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { type Asset, cornerNormals, findChannel, MeshDocument } from "../../../core/mod.ts";
import { peer, replayed, sync } from "../network.ts";
import { cube } from "../shapes.ts";

const IMAGE = Uint8Array.of(137, 80, 78, 71, 1, 2, 3);

/** A cube around the origin whose normals point away from it, with a lid, a body and a textured material. */
function crate(): Asset {
  const doc = new MeshDocument();
  doc.edit({ op: "addPrimitive", shape: "cube", size: 2 });
  const polygons = doc.mesh.toPolygons();
  const normals = [...polygons.corners].flatMap((at) =>
    [...polygons.positions.subarray(at * 3, at * 3 + 3)].map((part) => part / Math.sqrt(3))
  );
  const onFaces = { domain: "face", interpolation: "nearest", width: 1 } as const;
  return {
    ...polygons,
    channels: [
      {
        name: "normal",
        domain: "corner",
        interpolation: "normalized",
        width: 3,
        values: Float64Array.from(normals),
      },
      { name: "object", ...onFaces, texts: ["a", "b"], values: Float64Array.of(1, 0, 0, 0, 0, 0) },
      { name: "material", ...onFaces, texts: ["0"], values: new Float64Array(6) },
    ],
    assets: {
      unit: "m",
      upAxis: "y",
      objects: [{ key: "a", name: "Body", origin: [0, 1, 0] }, { key: "b", name: "Lid", parent: "a" }],
      materials: [{
        key: "0",
        name: "Wood",
        baseColorTexture: { image: "grain", mimeType: "image/png" },
        extensions: { KHR_materials_ior: { ior: 1.4 } },
      }],
      images: [{ key: "grain", mimeType: "image/png", bytes: IMAGE }],
    },
  };
}

/** The greatest distance of a drawn normal from the one that points away from the origin, or towards it. */
function radialError(doc: MeshDocument, sign = 1, faces?: string[]): number {
  const polygons = doc.mesh.toPolygons(faces);
  const normals = cornerNormals(polygons);
  return Math.max(...[...polygons.corners].map((at, corner) => {
    const position = [...polygons.positions.subarray(at * 3, at * 3 + 3)];
    return Math.hypot(
      ...position.map((part, i) => sign * part / Math.hypot(...position) - normals[corner * 3 + i]),
    );
  }));
}

Deno.test("an asset comes in as one edit with fresh keys, and goes out whole", async () => {
  const doc = new MeshDocument();
  const { faces, texturesStored } = doc.import(crate());
  await texturesStored;
  const [body, lid] = doc.assets.objects();
  assert.deepEqual([body.name, lid.name, lid.parent], ["Body", "Lid", body.key]);
  assert.deepEqual(doc.assets.facesOfObject(lid.key), [faces[0]]);
  const { asset, warnings } = await doc.assets.export();
  const hash = createHash("sha256").update(IMAGE).digest("hex");
  assert.deepEqual([asset.assets!.images, warnings], [
    [{ key: hash, mimeType: "image/png", bytes: IMAGE }],
    [],
  ]);
  assert.equal(asset.assets!.materials![0].baseColorTexture!.image, hash);
  assert.deepEqual(asset.assets!.materials![0].extensions, { KHR_materials_ior: { ior: 1.4 } });
  assert.match((await replayed(doc).assets.export()).warnings[0], /not available/);

  doc.import(asset);
  assert.deepEqual(doc.assets.objects().map(({ key }) => doc.assets.facesOfObject(key).length), [5, 1, 5, 1]);
  doc.import(asset, { replace: true });
  assert.deepEqual([doc.assets.objects().length, doc.assets.materials().length], [2, 1]);
  for (let i = 0; i < 3; i++) doc.undo();
  assert.deepEqual([doc.mesh.vertexCount, doc.resources.keys()], [0, []]);
  doc.redo();
  assert.equal(doc.assets.objectOf(faces[0]), lid.key);
  assert.ok(radialError(doc) < 1e-12);
});

Deno.test("import and export convert to the unit and up axis asked for", () => {
  const doc = new MeshDocument();
  doc.assets.setSpace({ unit: "mm", upAxis: "z" });
  doc.import(crate());
  assert.deepEqual(doc.assets.objects()[0].origin, [0, 0, 1000]);
  assert.ok(radialError(doc) < 1e-12);
  const back = doc.assets.toAsset({ unit: "m", upAxis: "y" });
  assert.deepEqual(back.positions, crate().positions);
  const normals = findChannel(back, "normal", "corner", 3)!.values;
  assert.ok(crate().channels![0].values.every((part, i) => Math.abs(part - normals[i]) < 1e-12));
});

Deno.test("custom normals go with a part, and give way where its shape changes", () => {
  const doc = new MeshDocument();
  const { vertices, faces } = doc.import(crate());
  const [c, s] = [2 * Math.cos(1), 2 * Math.sin(1)];
  doc.edit({ op: "transform", vertices, matrix: [c, s, 0, 0, -s, c, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1] });
  assert.ok(radialError(doc) < 1e-9);
  const copy = doc.edit({ op: "mirror", faces, plane: { point: [0, 0, 0], normal: [1, 2, 3] } }).faces;
  assert.ok(radialError(doc, 1, copy) < 1e-9);
  doc.edit({ op: "reverse", faces: copy });
  assert.ok(radialError(doc, -1, copy) < 1e-9);
  doc.edit({ op: "moveVertex", vertex: vertices[0], to: [-9, -9, -9] });
  const moved = doc.mesh.facesOfVertex(vertices[0]);
  assert.ok(radialError(doc, 1, faces.filter((face) => !moved.includes(face))) < 1e-9);
  const drawn = cornerNormals(doc.mesh.toPolygons([moved[0]]));
  assert.ok(doc.mesh.normal(moved[0]).every((part, i) => Math.abs(part - drawn[i]) < 1e-9));
});

Deno.test("faces are flat, smooth or smooth by angle, and sharp edges part them", () => {
  const doc = new MeshDocument();
  const { faces } = doc.import(crate());
  const isFlat = (face: string): boolean => {
    const normals = cornerNormals(doc.mesh.toPolygons()).subarray(faces.indexOf(face) * 12).subarray(0, 12);
    return normals.every((part, i) => Math.abs(part - doc.mesh.normal(face)[i % 3]) < 1e-12);
  };
  for (const how of ["flat", 89] as const) {
    doc.assets.shade(faces, how);
    assert.ok(faces.every(isFlat));
  }
  doc.assets.shade(faces, "smooth");
  assert.ok(radialError(doc) < 1e-12);
  doc.assets.markSharp(doc.mesh.edgesOfFace(faces[0]));
  assert.deepEqual(faces.filter(isFlat), [faces[0]]);
});

Deno.test("concurrent regrouping leaves no cycle, and concurrent fields both stand", () => {
  const [alice, bob] = [peer(1), peer(2)];
  const [a, b] = ["A", "B"].map((name) => alice.assets.addObject({ name }));
  const steel = alice.assets.addMaterial({ name: "Steel" });
  sync(alice, bob);
  alice.assets.updateObject(a, { parent: b });
  assert.throws(() => alice.assets.updateObject(b, { parent: a }), /inside itself/);
  bob.assets.updateObject(b, { parent: a });
  alice.assets.updateMaterial(steel, { metallic: 1 });
  bob.assets.updateMaterial(steel, { roughness: 0.2 });
  sync(alice, bob);
  assert.equal(alice.assets.objects().filter(({ parent }) => !parent).length, 1);
  assert.deepEqual(alice.assets.objects(), bob.assets.objects());
  assert.deepEqual(bob.assets.materials().map(({ metallic, roughness }) => [metallic, roughness]), [[
    1,
    0.2,
  ]]);
});

Deno.test("objects can be separated, joined and locked, and take in a peer's extrusion", () => {
  const [alice, bob] = [peer(2), peer(1)];
  const { faces } = alice.import(cube);
  sync(alice, bob);
  bob.edit({ op: "extrude", faces: [faces[0]], distance: 1 });
  const box = alice.assets.addObject({ name: "Box" }, faces);
  sync(alice, bob);
  assert.equal(alice.assets.facesOfObject(box).length, 10);
  const side = alice.assets.addObject({ name: "Side", parent: box }, [faces[1]]);
  assert.deepEqual([
    alice.assets.facesOfObject(box).length,
    alice.assets.facesOfObject(box, { deep: true }).length,
  ], [9, 10]);
  alice.assets.lockObject(box);
  assert.ok(alice.mesh.isLocked(faces[1]));
  alice.assets.joinObjects(side, [box]);
  assert.deepEqual(alice.assets.objects(), [{ key: side, name: "Side", origin: [0, 0, 0] }]);
  assert.equal(alice.assets.facesOfObject(side).length, 10);
  alice.undo();
  assert.equal(alice.assets.facesOfObject(box).length, 9);
});

Deno.test("a bad field is refused when given, and has its default when found", () => {
  const doc = new MeshDocument();
  assert.throws(() => doc.assets.addMaterial({ roughness: 2 }), /roughness/);
  assert.throws(
    () => doc.import({ ...crate(), assets: { ...crate().assets, images: [] } }),
    /"Wood": baseColorTexture.image/,
  );
  assert.equal(doc.mesh.faceCount, 0);
  doc.edit({
    op: "setResource",
    key: "material/x",
    fields: { name: "Odd", roughness: "very", normalTexture: { image: "../x" } },
  });
  const [{ name, roughness, normalTexture }] = doc.assets.materials();
  assert.deepEqual([name, roughness, normalTexture], ["Odd", 1, undefined]);
});
