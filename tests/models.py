"""Reading exported models with trimesh."""

import io

import pytest

from tests.support import sbtool


def exported(*arguments):
    trimesh = pytest.importorskip("trimesh")
    return trimesh.load(io.BytesIO(sbtool(*arguments, "-o", "-").stdout_bytes), file_type="glb")


def joined(scene):
    """One mesh, whose faces share their corners."""
    trimesh = pytest.importorskip("trimesh")
    triangles = [
        triangle
        for matrix, name in map(scene.graph.get, scene.graph.nodes_geometry)
        for triangle in scene.geometry[name].copy().apply_transform(matrix).triangles
    ]
    return trimesh.Trimesh(**trimesh.triangles.to_kwargs(triangles))
