"""The pixels that a block covers. A whole block is a cube of side 1 around the origin."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_EDGE_WIDTH = 0.045

Vectors = NDArray[np.float64]


class Face(NamedTuple):
    #: Outward.
    normal: tuple[float, ...]
    #: From the origin, in lengths of the normal.
    distance: float


#: What lies behind all of its faces.
Solid = tuple[Face, ...]
Shape = tuple[Solid, ...]


class Projection(NamedTuple):
    """A parallel projection in which every block lies on whole pixels."""

    #: The pixels right and down that a step along x, y and z moves.
    steps: tuple[tuple[int, int, int], tuple[int, int, int]]
    #: From a block to the one that hides it.
    towards: tuple[int, int, int]

    @property
    def unit(self) -> int:
        """The length of a block's edge in pixels."""
        return max(abs(step) for row in self.steps for step in row)


class Stamp(NamedTuple):
    """The pixels that a shape covers, counted from that of its middle."""

    right: NDArray[np.int64]
    down: NDArray[np.int64]
    #: How far the surface is towards the viewer, in steps of `View.towards`.
    nearness: Vectors
    normals: Vectors
    is_edge: NDArray[np.bool_]


def box(low: Sequence[float], high: Sequence[float]) -> Solid:
    normals = map(tuple, (*np.eye(3), *-np.eye(3)))
    return tuple(map(Face, normals, (*high, *(-side for side in low))))


def planes_of(solid: Solid) -> tuple[Vectors, Vectors]:
    return np.array([face.normal for face in solid]), np.array([face.distance for face in solid])


def turned(shape: Shape, rotation: Vectors) -> Shape:
    return tuple(
        tuple(Face(tuple((rotation @ face.normal).tolist()), face.distance) for face in solid)
        for solid in shape
    )


def stamp_of(view: Projection, shape: Shape) -> Stamp:
    """The stamp of a shape. Where solids overlap, a pixel comes more than once."""
    stamps = [_stamp_of_solid(view, solid) for solid in shape]
    return Stamp(*(np.concatenate(column) for column in zip(*stamps, strict=True)))


@functools.lru_cache(256)
def _stamp_of_solid(view: Projection, solid: Solid) -> Stamp:
    """Cast a ray through each pixel, and find where it enters the solid."""
    steps, towards = np.array(view.steps), np.array(view.towards)
    reach = abs(steps).sum(axis=1) // 2 + 1
    pixels = np.mgrid[-reach[0] : reach[0], -reach[1] : reach[1]].reshape(2, -1).T
    # Being slightly off centre keeps a ray from running exactly between two blocks.
    starts = (pixels + np.array([0.4993, 0.4971])) @ np.linalg.pinv(steps).T
    normals, distances = planes_of(solid)
    clearance, slope = distances - starts @ normals.T, normals @ towards
    crossings = clearance / np.where(slope == 0, 1, slope)
    entries = np.where(slope > 0, crossings, np.inf)
    nearness = entries.min(axis=1)
    is_hit = (nearness > crossings[:, slope < 0].max(axis=1)) & (clearance[:, slope == 0] > 0).all(axis=1)
    lengths = np.linalg.norm(normals, axis=1)
    is_edge = ((clearance - nearness[:, None] * slope) / lengths < _EDGE_WIDTH).sum(axis=1) > 1
    faces = (normals / lengths[:, None])[entries.argmin(axis=1)]
    return Stamp(pixels[is_hit, 0], pixels[is_hit, 1], nearness[is_hit], faces[is_hit], is_edge[is_hit])
