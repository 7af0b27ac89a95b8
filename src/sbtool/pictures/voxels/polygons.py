"""The flat faces of a shape, and how much of each side of its cell they cover."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbtool.pictures.voxels.stamps import Shape, Solid, Vectors, planes_of

#: The sides of a cell. Each is three places from its opposite.
SIDES = np.concatenate([np.eye(3), -np.eye(3)])
_TINY = 1e-6
# One point in each sixteenth of a side's width and height, off centre so that none is on a diagonal.
_SAMPLES = (np.mgrid[:16, :16].reshape(2, -1).T + np.array([0.43, 0.52])) / 16 - 0.5


class Polygon(NamedTuple):
    #: Anticlockwise, seen from outside.
    corners: Vectors
    normal: Vectors
    #: The side of the cell that it lies in, if any.
    side: int | None
    #: A bit for each sample of that side that it covers.
    cover: int


@functools.lru_cache(4096)
def polygons_of(shape: Shape) -> list[Polygon]:
    """The faces of a shape, without those that lie against, or in, another of its solids."""
    return [
        polygon
        for solid in shape
        for polygon in _polygons_of_solid(solid)
        if not any(_holds(other, polygon.corners + polygon.normal * 100 * _TINY).all() for other in shape)
    ]


def cover_of(shape: Shape, side: int) -> int:
    cover = 0
    for polygon in polygons_of(shape):
        if polygon.side == side:
            cover |= polygon.cover
    return cover


def _holds(solid: Solid, points: Vectors) -> NDArray[np.bool_]:
    normals, distances = planes_of(solid)
    return np.asarray((points @ normals.T <= distances + _TINY).all(axis=1))


def _corners(solid: Solid) -> Vectors:
    """The points where three planes meet that no other plane cuts off."""
    normals, distances = planes_of(solid)
    triples = np.array(list(itertools.combinations(range(len(solid)), 3)))
    triples = triples[abs(np.linalg.det(normals[triples])) > _TINY]
    points = np.linalg.solve(normals[triples], distances[triples][..., None])[..., 0]
    return np.unique(points[_holds(solid, points)].round(9) + 0.0, axis=0)


def _polygons_of_solid(solid: Solid) -> Iterator[Polygon]:
    points = _corners(solid)
    for direction, distance in zip(*planes_of(solid), strict=True):
        corners = points[abs(points @ direction - distance) < _TINY]
        if len(corners) < 3:
            continue
        normal = direction / np.linalg.norm(direction)
        spokes = corners - corners.mean(axis=0)
        corners = corners[np.argsort(np.arctan2(spokes @ np.cross(normal, spokes[0]), spokes @ spokes[0]))]
        side = int((SIDES @ normal).argmax())
        if abs(corners @ SIDES[side] - 0.5).max() < _TINY and abs(corners).max() < 0.5 + _TINY:
            is_covered = _holds(solid, np.insert(_SAMPLES, side % 3, SIDES[side].sum() / 2, axis=1))
            yield Polygon(corners, normal, side, int.from_bytes(np.packbits(is_covered).tobytes()))
        else:
            yield Polygon(corners, normal, None, 0)
