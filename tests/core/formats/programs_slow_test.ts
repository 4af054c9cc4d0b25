/** Files go to and from the real OpenSCAD and Blender. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { writeMesh } from "../../../core/formats/public.ts";
import { succeed } from "../../process.ts";
import { findProgram } from "../../programs.ts";
import { assertMesh, assertNear, figuresOf } from "../repair/figures.ts";
import { caseFile, decoratedBox, read } from "./sample_files.ts";

const openscad = findProgram("openscad");
const blender = findProgram("blender");

function temporaryFolder() {
  const path = Deno.makeTempDirSync();
  return {
    path,
    write: (name: string, bytes: Uint8Array) => Deno.writeFileSync(join(path, name), bytes),
    read: (name: string) => Deno.readFileSync(join(path, name)),
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
}

Deno.test("OpenSCAD's 3MF opens, and ours opens in OpenSCAD with the same volume and area", {
  ignore: !openscad,
}, async () => {
  using folder = temporaryFolder();
  const render = async (source: string, name: string) => {
    folder.write("model.scad", new TextEncoder().encode(source));
    await succeed(openscad!, ["-o", name, "model.scad"], { cwd: folder.path });
    // Orientation is not repaired, so that a wrong one shows.
    return (await read(folder.read(name), { strict: true, keepInsideOut: true })).polygons;
  };
  const hollow = await render(
    "difference() { cube([30, 20, 10]); translate([2, 2, 2]) cube(5); }",
    "theirs.3mf",
  );
  assertMesh(hollow, { boundary: 0, volume: 6000 - 125, area: 2200 + 150 });

  const twoObjects = (await read(caseFile("some_vertex_colours.obj"))).polygons;
  for (const polygons of [hollow, decoratedBox(), twoObjects]) {
    folder.write("ours.3mf", await writeMesh(polygons, { format: "3mf" }));
    const { area, volume } = figuresOf(polygons);
    // The intersection makes OpenSCAD build a solid, which it does only from a manifold mesh.
    const solid = await render(
      'intersection() { import("ours.3mf"); cube(200, center = true); }',
      "back.stl",
    );
    assertMesh(solid, { boundary: 0, area, volume }, 1e-5);
  }
});

/** Exports a posed, morphed and painted cube, and prints what Blender itself finds in it and in our OBJ. */
const BLENDER_SCRIPT = `
import bpy, bmesh, json, numpy
if "bool" not in vars(numpy): numpy.bool = bool  # Blender 3.4's glTF add-on needs this with a newer NumPy.
cube = bpy.data.objects["Cube"]
bpy.ops.export_mesh.ply(filepath="cube.ply") if bpy.app.version < (4, 0) else bpy.ops.wm.ply_export(filepath="cube.ply")

cube.shape_key_add(name="Basis")
key = cube.shape_key_add(name="Tall")
for point in key.data: point.co.z *= 3
key.value = 0.25
bpy.ops.object.armature_add()
armature = bpy.context.object
armature.scale = (0.01, 0.02, 0.01)
cube.parent = armature
cube.vertex_groups.new(name="Bone").add(range(8), 1, "REPLACE")
cube.modifiers.new("Skin", "ARMATURE").object = armature
bpy.ops.export_scene.gltf(filepath="posed.glb")
posed = bmesh.new()
posed.from_object(cube, bpy.context.evaluated_depsgraph_get())
posed.transform(cube.matrix_world)

bpy.ops.wm.obj_import(filepath="ours.obj")
layers = [layer for each in bpy.context.selected_objects for layer in each.data.color_attributes]
greens = [round(item.color_srgb[1], 2) for layer in layers for item in layer.data]
json.dump({"volume": posed.calc_volume(), "area": sum(face.calc_area() for face in posed.faces), "greens": greens}, open("found.json", "w"))
`;

Deno.test("Blender's PLY and posed GLB open as it shows them, and it shows our vertex colours", {
  ignore: !blender,
}, async () => {
  using folder = temporaryFolder();
  const { polygons } = await read(caseFile("some_vertex_colours.obj"));
  folder.write("ours.obj", await writeMesh(polygons, { format: "obj" }));
  const flags = [
    "--background",
    "--factory-startup",
    "--python-exit-code",
    "1",
    "--python-expr",
    BLENDER_SCRIPT,
  ];
  await succeed(blender!, flags, { cwd: folder.path, env: { PWD: folder.path } });
  const { volume, area, greens } = JSON.parse(new TextDecoder().decode(folder.read("found.json")));

  const cube = (await read(folder.read("cube.ply"))).polygons;
  assertMesh(cube, { vertices: 8, faces: 6, boundary: 0, volume: 8 });
  assert.equal(cube.uvs!.filter(Number.isFinite).length, 48);
  assertNear(volume, 8 * 1.5 * 2e-6, 1e-5);
  assertMesh(
    (await read(folder.read("posed.glb"))).polygons,
    { vertices: 8, boundary: 0, volume, area },
    1e-5,
  );
  assert.deepEqual(greens.sort(), [0.6, 0.6, 0.6, 0.6, 1, 1, 1, 1]);
});
