"""Where the entities of a blueprint lie, as `inspect` tells it."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from sbtool.core.damage import DamageList
from sbtool.games.starmade.documents.base import Facts
from sbtool.games.starmade.formats.blocks import BlockFilter, iter_cubes
from sbtool.games.starmade.formats.docking import Berth
from sbtool.games.starmade.formats.header import Box


def place_facts(berth: Berth) -> Facts:
    """Where a dock's core is in the main entity's coordinates, and how the dock is turned."""
    entity, placement = berth.entity, berth.in_main
    if placement is None or not entity.path:
        return {"position": None, "rotation": None}
    return {
        "position": _tidy(placement.points(np.full(3, entity.core)), 3),
        "rotation": [_tidy(row, 6) for row in placement.rotation],
    }


def placed_box(berth: Berth, own: Box | None) -> Box | None:
    """The box around the cells that the blocks in an entity's `own` box have in the main entity."""
    entity, placement = berth.entity, berth.in_main
    if placement is None or own is None:
        return None
    if placement.is_square:
        return around(placement.cells(np.array(own)).tolist())
    # The corners of a slanting box reach farther than the blocks in it.
    told_already = DamageList()
    corners = []
    for cube in iter_cubes(entity.data.segments(told_already.append), told_already.append):
        cells = np.stack(placement.move(BlockFilter(box=own).apply(cube.blocks()))[:3])
        if cells.size:
            corners += [cells.min(axis=1).tolist(), cells.max(axis=1).tolist()]
    return around(corners)


def around(points: Iterable[Iterable[int]]) -> Box | None:
    axes = list(zip(*points, strict=True))
    return (tuple(map(min, axes)), tuple(map(max, axes))) if axes else None


def _tidy(numbers: Iterable[float], digits: int) -> list[float]:
    rounded = (round(float(number), digits) for number in numbers)
    return [int(number) if number.is_integer() else number for number in rounded]
