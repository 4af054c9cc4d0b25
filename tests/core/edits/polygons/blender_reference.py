"""Runs each case of a JSON file in Blender, and writes the meshes that result: blender -b -P THIS -- IN OUT"""
import json
import sys

import bmesh
import bpy


def subdivide(bm, case, edges):
    crease = bm.edges.layers.crease.verify() if bpy.app.version < (4, 0) else bm.edges.layers.float.new("crease_edge")
    for edge in edges():
        edge[crease] = 1
    data = bpy.data.meshes.new("case")
    bm.to_mesh(data)
    holder = bpy.data.objects.new("case", data)
    bpy.context.scene.collection.objects.link(holder)
    modifier = holder.modifiers.new("subdivision", "SUBSURF")
    modifier.levels = 1
    modifier.use_limit_surface = False
    modifier.boundary_smooth = "PRESERVE_CORNERS" if case.get("keepCorners") else "ALL"
    bm.clear()
    bm.from_object(holder, bpy.context.evaluated_depsgraph_get())
    bpy.data.objects.remove(holder)


def ring_of(edge):
    """Blender's own choice of the edges that a loop cut crosses."""
    ring = {edge}
    for loop in edge.link_loops:
        while len(loop.face.verts) == 4:
            loop = loop.link_loop_next.link_loop_next
            if loop.edge in ring:
                break
            ring.add(loop.edge)
            if loop.edge.is_boundary:
                break
            loop = loop.link_loop_radial_next
    return list(ring)


def run(case):
    bm = bmesh.new()
    for position in case["positions"]:
        bm.verts.new(position)
    bm.verts.ensure_lookup_table()
    faces = [bm.faces.new([bm.verts[i] for i in face]) for face in case["faces"]]
    bm.normal_update()

    def edges():
        return [bm.edges.get([bm.verts[i] for i in edge]) for edge in case.get("edges", [])]

    if case["op"] == "bevel":
        vertices = [bm.verts[i] for i in case.get("vertices", [])]
        bmesh.ops.bevel(
            bm, geom=vertices or edges(), affect="VERTICES" if vertices else "EDGES", offset=case["width"],
            offset_type="OFFSET", segments=case["segments"], profile=0.5, loop_slide=True)
    elif case["op"] == "loopCut":
        bmesh.ops.subdivide_edges(bm, edges=ring_of(edges()[0]), cuts=case["cuts"], use_grid_fill=True, use_only_quads=True)
    elif case["op"] == "bridge":
        ends = [faces[i] for i in case["ends"]]
        rims = [edge for face in ends for edge in face.edges]
        bmesh.ops.delete(bm, geom=ends, context="FACES_ONLY")
        bmesh.ops.bridge_loops(bm, edges=rims)
    else:
        subdivide(bm, case, edges)
    bm.verts.index_update()
    return {"positions": [list(v.co) for v in bm.verts], "faces": [[v.index for v in f.verts] for f in bm.faces]}


source, target = sys.argv[sys.argv.index("--") + 1:]
with open(source) as cases, open(target, "w") as results:
    json.dump([run(case) for case in json.load(cases)], results)
