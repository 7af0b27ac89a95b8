"""The faces of blocks that no neighbour hides."""

from __future__ import annotations

import functools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from sbtool.core.errors import UsageError
from sbtool.pictures.voxels.model import Column, Kit, Voxels
from sbtool.pictures.voxels.polygons import SIDES, Polygon, cover_of, polygons_of

# Beyond this a 32-bit float cannot tell the corners of a block apart.
_LONGEST_SIDE = 1 << 20


class Paint(NamedTuple):
    color: tuple[int, ...]
    glows: bool


class RepeatedFace(NamedTuple):
    """One face, repeated at many blocks."""

    polygon: Polygon
    places: Column


Surface = dict[Paint, list[RepeatedFace]]


def surface_of(batches: Iterable[Voxels], kit: Kit) -> Surface:
    parts = [blocks for blocks in batches if len(blocks.ids)]
    if not parts:
        return {}
    blocks = Voxels(*map(np.concatenate, zip(*parts, strict=True)))
    del parts
    blocks, neighbours = _exposed(blocks, len(kit.shapes))
    used = np.unique(neighbours).tolist()

    @functools.cache
    def shows(side: int, cover: int) -> Column:
        """Whether a face shows, by the shape of the neighbour, and last for none."""
        is_seen = np.ones(len(kit.shapes) + 1, bool)
        for shape in used:
            if cover and shape < len(kit.shapes):
                is_seen[shape] = bool(cover & ~cover_of(kit.shapes[shape], (side + 3) % len(SIDES)))
        return is_seen

    surface: Surface = defaultdict(list)
    for which in _alike(blocks):
        block_id, shape = blocks.ids[which[0]], blocks.shapes[which[0]]
        paint = Paint(tuple(kit.colors[block_id].tolist()), bool(kit.glows[block_id]))
        for polygon in polygons_of(kit.shapes[shape]):
            side = polygon.side
            seen = which if side is None else which[shows(side, polygon.cover)[neighbours[side, which]]]
            if len(seen):
                surface[paint].append(RepeatedFace(polygon, blocks.places[seen]))
    return dict(surface)


def _exposed(blocks: Voxels, nothing: int) -> tuple[Voxels, Column]:
    """The blocks that are not walled in by cubes, and for each side the shapes of their neighbours."""
    low = blocks.places.min(axis=0).astype(np.int64)
    # A spare cell keeps the end of one row from meeting the start of the next.
    size = (blocks.places.max(axis=0) - low + 2).tolist()
    if max(size) > _LONGEST_SIDE:
        raise UsageError(f"blocks lie more than {_LONGEST_SIDE:,} apart, which is too far for a model")
    steps = [math.prod(size[:axis]) for axis in range(3)]
    cells = np.zeros(len(blocks.ids), np.int64)
    for axis, step in enumerate(steps):
        cells += (blocks.places[:, axis].astype(np.int64) - low[axis]) * step
    cells, order = np.unique(cells, return_index=True)
    shapes = blocks.shapes[order]
    neighbours = np.full((len(SIDES), len(cells)), nothing, np.min_scalar_type(nothing))
    for axis, step in enumerate(steps):
        after = np.searchsorted(cells, cells + step).clip(max=len(cells) - 1)
        touches = cells[after] == cells + step
        after = after[touches]
        neighbours[axis, touches] = shapes[after]
        neighbours[axis + 3, after] = shapes[touches]
    is_exposed = neighbours.any(axis=0)
    return blocks.where(order[is_exposed]), neighbours[:, is_exposed]


def _alike(blocks: Voxels) -> Iterator[Column]:
    """The blocks of each id and shape."""
    kinds = blocks.ids.astype(np.uint32) << 16 | blocks.shapes
    order = np.argsort(kinds, kind="stable")
    yield from np.split(order, np.flatnonzero(np.diff(kinds[order])) + 1)
