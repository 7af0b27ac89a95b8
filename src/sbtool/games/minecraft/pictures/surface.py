"""What is seen of one chunk from above."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbtool.games.minecraft.pictures.colors import look_of
from sbtool.games.minecraft.schematics.model import Indexes

_CLEAR, _WATER, _SOLID = range(3)
#: The height of the Nether's roof, which is bedrock all over.
_ROOF = 127
_NO_WATER = -(1 << 15)
_COLUMNS = np.arange(256)


class Slice(NamedTuple):
    """Sixteen layers of a chunk."""

    bottom: int
    names: Sequence[str]
    #: Into `names`, by y and then by z * 16 + x.
    indexes: Indexes


class Surface(NamedTuple):
    """What is seen of each column, by z * 16 + x."""

    #: The numbers of the topmost blocks that are neither water nor too slight to see; 0 for none.
    blocks: NDArray[np.uint16]
    heights: NDArray[np.int16]
    #: How much water lies on them.
    depths: NDArray[np.uint8]


def surface_of(slices: Iterable[Slice], number_of: Callable[[str], int], below: int | None) -> Surface:
    """Look down through `slices`, which come from the top and are taken until every column is seen.

    Under a roof, or from `below` on, a column that starts in rock shows the floor of its first cave.
    """
    blocks, heights = np.zeros(256, np.uint16), np.zeros(256, np.int16)
    water_tops = np.full(256, _NO_WATER, np.int32)
    is_sought, is_open = np.ones(256, bool), np.full(256, below is None)
    expected_top = None if below is None else below - 1
    for bottom, names, indexes in slices:
        if below is not None:
            if bottom >= below:
                continue
            indexes = indexes[: below - bottom]
        top, downwards = bottom + len(indexes) - 1, indexes[::-1]
        if below is None and top == _ROOF and _is_roof(names, downwards[0]):
            is_sought[:], is_open[:] = True, False
        elif expected_top is not None and top < expected_top:
            # A section that is not stored is air.
            is_open[:] = True
        expected_top = bottom - 1
        kinds_by_index = [_kind_of(name) for name in names]
        if not any(kinds_by_index):
            is_open[:] = True
            continue
        kinds = np.array(kinds_by_index, np.uint8)[downwards]
        is_solid = kinds == _SOLID
        if not is_open.all():
            is_past_rock = np.logical_or.accumulate(~is_solid) | is_open
            is_solid &= is_past_rock
            is_open = is_past_rock[-1]
        first = is_solid.argmax(axis=0)
        is_found = is_sought & is_solid[first, _COLUMNS]
        if _WATER in kinds_by_index:
            is_water = kinds == _WATER
            tops = np.where(is_water.any(axis=0) & is_sought, top - is_water.argmax(axis=0), _NO_WATER)
            np.maximum(water_tops, tops, out=water_tops)
        if is_found.any():
            seen = downwards[first, _COLUMNS][is_found]
            numbers = np.zeros(len(names), np.uint16)
            for index in set(seen.tolist()):
                numbers[index] = number_of(names[index])
            blocks[is_found], heights[is_found] = numbers[seen], top - first[is_found]
            is_sought &= ~is_found
        if not is_sought.any():
            break
    return _finished(Surface(blocks, heights, np.zeros(256, np.uint8)), water_tops, ~is_open, number_of)


#: Stands for a column that is rock all the way down.
SOLID_ROCK = "(solid rock)"


def _finished(
    surface: Surface,
    water_tops: NDArray[np.int32],
    is_rock: NDArray[np.bool_],
    number_of: Callable[[str], int],
) -> Surface:
    blocks, heights, depths = surface
    if (is_bottomless := (blocks == 0) & (water_tops != _NO_WATER)).any():
        blocks[is_bottomless] = number_of("minecraft:water")
        heights[is_bottomless] = water_tops[is_bottomless]
    if (is_rock := is_rock & (blocks == 0)).any():
        blocks[is_rock] = number_of(SOLID_ROCK)
    depths[:] = (water_tops - heights).clip(0, 255)
    return surface


@functools.lru_cache(1 << 14)
def _kind_of(name: str) -> int:
    look = look_of(name)
    return _CLEAR if look.is_unseen or look.is_slight else _WATER if look.is_water else _SOLID


def _is_roof(names: Sequence[str], layer: Indexes) -> bool:
    """Whether a layer is a roof, by its blocks: a lone region or a mod's dimension has no name to go by."""
    is_bedrock = np.array([name.endswith("bedrock") for name in names])
    return bool(is_bedrock.any() and is_bedrock[layer].mean() > 0.75)
