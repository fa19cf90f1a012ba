"""Builds house.json in Blender as docs/blender.md says, and exports it three ways."""

import json
import math
from pathlib import Path

import bpy
from mathutils import Vector


def add(name: str, points: list[list[float]]) -> bpy.types.Object:
    """A scaled cube or a turned plane round points that have y up."""
    axes = list(zip(*((x, -z, y) for x, y, z in points), strict=True))
    low, high = Vector(map(min, axes)), Vector(map(max, axes))
    size, middle = high - low, (low + high) / 2
    if min(size) > 0:
        bpy.ops.mesh.primitive_cube_add(size=1, location=middle)
        bpy.context.object.scale = size
    else:
        turn, scale = {
            0: ((0, math.pi / 2, 0), (size.z, size.y, 1)),
            1: ((math.pi / 2, 0, 0), (size.x, size.z, 1)),
            2: ((0, 0, 0), (size.x, size.y, 1)),
        }[list(size).index(0)]
        bpy.ops.mesh.primitive_plane_add(size=1, location=middle, rotation=turn)
        bpy.context.object.scale = scale
    bpy.context.object.name = name
    return bpy.context.object


bpy.data.objects.remove(bpy.data.objects["Cube"])
glass = bpy.data.materials.new("glass")
glass.use_nodes = True
glass.blend_method = "BLEND"
glass.node_tree.nodes["Principled BSDF"].inputs["Alpha"].default_value = 0.3
for entry in json.loads(Path("house.json").read_text()):
    added = add(entry["name"], entry["points"])
    if entry["glass"]:
        added.data.materials.append(glass)

out = Path("out").absolute()
bpy.ops.wm.obj_export(filepath=f"{out}.obj")
# For glTF, one portal is marked by a custom property alone.
door = bpy.data.objects["door0x0-portal"]
door.name, door["stabvis"] = "arch", "portal"
for ending, layout in [("glb", "GLB"), ("gltf", "GLTF_SEPARATE")]:
    bpy.ops.export_scene.gltf(
        filepath=f"{out}.{ending}", export_format=layout, export_extras=True
    )
