"""The shapes of blocks, each a cube around the origin with up to two slices cut off."""

from __future__ import annotations

import re

import numpy as np

from sbtool.pictures.voxels.stamps import Face, Shape, Vectors, box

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


def every_shape() -> list[Shape]:
    """Every shape, at the index of its style times ORIENTATIONS, plus its orientation."""
    return [_shape(style, orientation) for style in range(HEPTA + 1) for orientation in range(ORIENTATIONS)]


def _shape(style: int, orientation: int) -> Shape:
    half = 0.25 if style == SPRITE else 0.5
    faces = box((-half, -half, -half), (half, half, half))
    if style in (WEDGE, CORNER):
        base, *sides = _directions(_WEDGES if style == WEDGE else _CORNERS, orientation)
        faces += tuple(Face(tuple(-base - side), 0.0) for side in sides)
    elif style in (TETRA, HEPTA):
        normal = -_directions(_TETRAS, orientation).sum(axis=0)
        faces += (Face(tuple(normal), -0.5 if style == TETRA else 0.5),)
    return (faces,)


def _directions(table: str, orientation: int) -> Vectors:
    entries = table.split()
    faces = re.findall("(.)(.)", entries[orientation % len(entries)])
    return np.array([np.eye(3)["xyz".index(axis)] * int(f"{sign}1") for sign, axis in faces])
