"""The shapes of blocks, each a cube around the origin with up to two slices cut off."""

from __future__ import annotations

import functools
import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

CUBE, WEDGE, CORNER, SPRITE, TETRA, HEPTA = range(6)
ORIENTATIONS = 32

# By orientation: a wedge's two full faces; a corner's base, then the sides that meet under its apex; and the
# solid corner of a tetra or hepta.
_WEDGES = "-y+z -y+x -y-z -y-x +y+z +y-x +y-z +y+x -x+z -x-z +x+z +x-z"
_CORNERS = """
    -y-x+z -y-x-z -y+x-z -y+x+z  +y-x+z +y-x-z +y+x-z +y+x+z  -z-x+y -z+x+y -z+x-y -z-x-y
    +z-x-y +z-x+y +z+x+y +z+x-y  -x-y-z -x+y-z -x+y+z -x-y+z  +x-y-z +x+y-z +x+y+z +x-y+z
"""
_TETRAS = "-x-y+z -x-y-z +x-y-z +x-y+z -x+y+z -x+y-z +x+y-z +x+y+z"
_EDGE_WIDTH = 0.045

Vectors = NDArray[np.float64]


class View(NamedTuple):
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


@functools.lru_cache(256)
def stamp_of(view: View, style: int, orientation: int) -> Stamp:
    """Cast a ray through each pixel, and find where it enters the shape."""
    steps, towards = np.array(view.steps), np.array(view.towards)
    reach = abs(steps).sum(axis=1) // 2 + 1
    pixels = np.mgrid[-reach[0] : reach[0], -reach[1] : reach[1]].reshape(2, -1).T
    # Being slightly off centre keeps a ray from running exactly between two blocks.
    starts = (pixels + np.array([0.4993, 0.4971])) @ np.linalg.pinv(steps).T
    normals, distances = _planes(style, orientation)
    room, slope = distances - starts @ normals.T, normals @ towards
    crossings = room / np.where(slope == 0, 1, slope)
    entries = np.where(slope > 0, crossings, np.inf)
    nearness = entries.min(axis=1)
    is_hit = (nearness > crossings[:, slope < 0].max(axis=1)) & (room[:, slope == 0] > 0).all(axis=1)
    lengths = np.linalg.norm(normals, axis=1)
    is_edge = ((room - nearness[:, None] * slope) / lengths < _EDGE_WIDTH).sum(axis=1) > 1
    faces = (normals / lengths[:, None])[entries.argmin(axis=1)]
    return Stamp(pixels[is_hit, 0], pixels[is_hit, 1], nearness[is_hit], faces[is_hit], is_edge[is_hit])


def _planes(style: int, orientation: int) -> tuple[Vectors, Vectors]:
    """The outward normal of each face, and its distance from the origin in lengths of that normal."""
    planes = [(normal, 0.25 if style == SPRITE else 0.5) for normal in (*np.eye(3), *-np.eye(3))]
    if style in (WEDGE, CORNER):
        base, *sides = _directions(_WEDGES if style == WEDGE else _CORNERS, orientation)
        planes += [(-base - side, 0.0) for side in sides]
    elif style in (TETRA, HEPTA):
        planes.append((-_directions(_TETRAS, orientation).sum(axis=0), -0.5 if style == TETRA else 0.5))
    return np.array([normal for normal, _ in planes]), np.array([distance for _, distance in planes])


def _directions(table: str, orientation: int) -> Vectors:
    entries = table.split()
    faces = re.findall("(.)(.)", entries[orientation % len(entries)])
    return np.array([np.eye(3)["xyz".index(axis)] * int(f"{sign}1") for sign, axis in faces])
