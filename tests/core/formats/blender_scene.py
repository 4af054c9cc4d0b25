"""`make` exports a scene as in.glb and in.obj. `describe FILE...` writes what Blender finds in each to found.json."""
import hashlib
import json
import re
import sys

import bpy
import numpy

if "bool" not in vars(numpy):
    numpy.bool = bool  # Blender 3.4's glTF add-on needs this with a newer NumPy.


def textured(name, color):
    image = bpy.data.images.new(name, 4, 4)
    image.pixels = [*color, 1] * 16
    image.filepath_raw = bpy.path.abspath(f"{name}.png")
    image.file_format = "PNG"
    image.save()
    material = bpy.data.materials.new(name)
    material.use_nodes = True
    tree = material.node_tree
    texture = tree.nodes.new("ShaderNodeTexImage")
    texture.image = image
    tree.links.new(texture.outputs["Color"], tree.nodes["Principled BSDF"].inputs["Base Color"])
    return material


def add(operator, name, parent, material, **options):
    operator(**options)
    made = bpy.context.object
    made.name = name
    made.parent = parent
    if material:
        made.data.materials.append(material)
    return made


def make():
    wood = textured("Wood", (0.6, 0.3, 0.1))
    glass = textured("Frosted glass", (0.8, 0.9, 1))
    lamp = add(bpy.ops.object.empty_add, "Lamp", None, None, location=(1, 2, 3), rotation=(0.3, 0, 0.5))
    base = add(bpy.ops.mesh.primitive_cube_add, "Base", lamp, wood)
    add(bpy.ops.mesh.primitive_cube_add, "Twin", lamp, wood, location=(2, 0, 0))
    bulb = add(bpy.ops.mesh.primitive_uv_sphere_add, "Bulb", base, glass, segments=10, ring_count=6, location=(0, 0, 4))
    bulb.scale = (1, 1.5, 2)
    bpy.ops.object.shade_smooth()
    bpy.ops.export_scene.gltf(filepath="in.glb")
    bpy.ops.wm.obj_export(filepath="in.obj", path_mode="STRIP", export_triangulated_mesh=True)


def corners_of(each):
    """The position and normal of each corner, in the world."""
    if each.type != "MESH":
        return []
    mesh = each.data
    if hasattr(mesh, "calc_normals_split"):
        mesh.calc_normals_split()
    turn = each.matrix_world.to_3x3().inverted().transposed()
    return [
        [*(each.matrix_world @ mesh.vertices[loop.vertex_index].co), *(turn @ loop.normal).normalized()]
        for loop in mesh.loops
    ]


def hash_of(image):
    data = image.packed_file.data if image.packed_file else open(bpy.path.abspath(image.filepath), "rb").read()
    return hashlib.sha256(data).hexdigest()


def plain(name):
    """Blender numbers equal and missing names in the order of the file, which a round trip need not keep."""
    return re.sub(r"\.\d{3}$|(?<=^Node)_\d+$", "", name)


def describe(path):
    for blocks in (bpy.data.objects, bpy.data.meshes, bpy.data.materials, bpy.data.images):
        bpy.data.batch_remove(list(blocks))
    # Animation is not kept, so it must not move anything.
    bpy.context.scene.frame_current = 0
    (bpy.ops.wm.obj_import if path.endswith(".obj") else bpy.ops.import_scene.gltf)(filepath=path)
    bpy.context.view_layer.update()
    objects = [
        {
            "name": plain(each.name),
            "parent": each.parent and plain(each.parent.name),
            "origin": list(each.matrix_world.translation),
            "materials": sorted(slot.name for slot in each.material_slots),
            "corners": corners_of(each),
        }
        for each in bpy.data.objects
    ]

    def place(each):
        points = each["corners"] or [each["origin"]]
        return [round(min(point[axis] for point in points), 3) for axis in range(3)]

    objects.sort(key=lambda each: (each["name"], place(each)))
    return {"objects": objects, "images": sorted({hash_of(image) for image in bpy.data.images})}


command, *paths = sys.argv[sys.argv.index("--") + 1:]
if command == "make":
    bpy.data.batch_remove(list(bpy.data.objects))
    make()
else:
    json.dump([describe(path) for path in paths], open("found.json", "w"))
