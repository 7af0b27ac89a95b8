"""Where an entity lies in another one."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbtool.games.starmade.formats.blocks import Blocks, Column

Vectors = NDArray[np.float64]
# More than the noise of stored floats, and less than anything that can be seen.
_NOISE = 1e-4


class Placement(NamedTuple):
    """A point p comes to lie at `rotation @ p + offset`."""

    rotation: Vectors
    offset: Vectors

    @classmethod
    def shift(cls, distance: float) -> Placement:
        """The same distance along each axis."""
        return cls(np.eye(3), np.full(3, float(distance)))

    @property
    def is_square(self) -> bool:
        """Whether it turns by right angles only."""
        return bool(abs(self.rotation - self.rotation.round()).max() < _NOISE)

    def within(self, outer: Placement) -> Placement:
        return Placement(outer.rotation @ self.rotation, outer.points(self.offset))

    def inverse(self) -> Placement:
        return Placement(self.rotation.T, -self.offset @ self.rotation)

    def points(self, points: Column) -> Vectors:
        return np.asarray(points @ self.rotation.T + self.offset)

    def cells(self, points: Column) -> NDArray[np.int64]:
        """The nearest cells. Old docks lie halfway between two, and get the one away from their parent."""
        rotation = self.rotation.round() if self.is_square else self.rotation
        lean = _NOISE * (1 + 4 * rotation[:, 1])
        return np.asarray(np.floor(points @ rotation.T + (self.offset + lean + 0.5)), np.int64)

    def move(self, blocks: Blocks) -> Blocks:
        x, y, z = self.cells(np.stack(blocks[:3], axis=1)).T
        return blocks._replace(x=x, y=y, z=z)

    def nearest_square(self) -> Vectors:
        """The most alike of the 24 turns by right angles."""
        axes = (*np.eye(3), *-np.eye(3))
        turns = (frame(up, forward) for up, forward in itertools.product(axes, axes) if up @ forward == 0)
        return max(turns, key=lambda turn: float((turn * self.rotation).sum()))


def frame(up: Vectors, forward: Vectors) -> Vectors:
    """The rotation that takes +y to `up` and +z to `forward`."""
    return np.column_stack([np.cross(up, forward), up, forward])
