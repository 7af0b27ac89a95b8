"""Reading exported models with trimesh."""

import io

from tests.support import peer, sbtool


def exported(*arguments):
    trimesh = peer("trimesh")
    return trimesh.load(io.BytesIO(sbtool(*arguments, "-o", "-").stdout_bytes), file_type="glb")


def joined(scene):
    """One mesh, whose faces share their corners."""
    trimesh = peer("trimesh")
    triangles = [
        triangle
        for matrix, name in map(scene.graph.get, scene.graph.nodes_geometry)
        for triangle in scene.geometry[name].copy().apply_transform(matrix).triangles
    ]
    return trimesh.Trimesh(**trimesh.triangles.to_kwargs(triangles))
