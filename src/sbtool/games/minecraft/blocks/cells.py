"""Blocks and biomes as a palette and an array of indexes into it, by y, z and x."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbtool.games.minecraft.blocks.selection import SIDE, Point, Selection
from sbtool.games.minecraft.schematics.model import Block, Indexes

Mask = NDArray[np.bool_]

SHAPE = (SIDE, SIDE, SIDE)
#: The indexes of any section that is all one block. Read-only, since it is shared.
UNIFORM: Indexes = np.zeros(SHAPE, np.uint16)
UNIFORM.flags.writeable = False
#: The height of a cell that stands for a whole column, and where that starts.
COLUMN_HEIGHT, COLUMN_BOTTOM = 1 << 32, -(1 << 31)


class Section(NamedTuple):
    """A cube of 16 blocks a side. Its palette may have entries that no block uses."""

    #: Its lowest blocks are at 16 times this.
    y: int
    palette: Sequence[Block]
    #: Copy it before changing it.
    indexes: Indexes


class BiomeCells(NamedTuple):
    """The biomes of a section, or of a whole chunk. Numeric ones are named by their digits."""

    corner: Point
    #: How many blocks a cell covers along x, y and z.
    cell: Point
    palette: Sequence[str]
    indexes: Indexes

    def at(self, point: Point) -> str | None:
        x, y, z = ((point[axis] - self.corner[axis]) // self.cell[axis] for axis in range(3))
        is_inside = all(0 <= step < side for step, side in zip((y, z, x), self.indexes.shape, strict=True))
        return self.palette[int(self.indexes[y, z, x])] if is_inside else None


def selected_cells(
    selection: Selection, corner: Point, shape: tuple[int, ...], cell: Point = (1, 1, 1)
) -> Mask | None:
    """Which cells of an array are selected. None stands for all of them."""
    if not (selection.boxes or selection.outside):
        return None
    mask = np.full(shape, not selection.boxes)
    for box in selection.boxes:
        mask[box.slices(corner, cell)] = True
    for box in selection.outside:
        mask[box.slices(corner, cell)] = False
    return None if mask.all() else mask


def matching_cells(indexes: Indexes, wanted: Sequence[bool], selected: Mask | None) -> Mask:
    """The selected cells that hold a wanted entry of the palette."""
    mask: Mask = np.array(wanted, np.bool_)[indexes]
    return mask if selected is None else mask & selected
