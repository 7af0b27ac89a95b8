"""An area of one world: its regions, its tiles in each, and where they lie in another."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sbtool.core.errors import UsageError
from sbtool.core.values import Value
from sbtool.core.wording import position_text
from sbtool.games.starbound.formats.world.area import REGION_SIDE, Rect, region_at
from sbtool.games.starbound.formats.world.entities import position_of
from sbtool.games.starbound.formats.world.keys import REGION_VALUES, Region, region_of
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tile_query import inside_rect, tile_positions
from sbtool.games.starbound.formats.world.tiles import Column

# As many as the game's largest planet has, four times over. A damaged size must not mean endless work.
_MOST_REGIONS = 500_000


class TileArea(NamedTuple):
    """A rectangle that lies inside a world of `size`, though it may run across the wrap."""

    rect: Rect
    size: tuple[int, int]

    @classmethod
    def clipped(cls, world: World, rect: Rect) -> TileArea:
        """The part of `rect` that is in the world."""
        width, height = world.size
        low, high = max(rect.y, 0), min(rect.y + rect.height, height)
        name = world.tree.source.name
        if low >= high:
            problem = f"{position_text(rect)} is outside the world, which is {height} tiles high"
            raise UsageError(f"{name}: {problem}")
        inside = Rect(rect.x % width, low, min(rect.width, width), high - low)
        if len(inside.region_rows()) * (inside.width // REGION_SIDE + 1) > _MOST_REGIONS:
            raise UsageError(f"{name}: {position_text(rect)} is larger than any world", "do it in parts")
        return cls(inside, world.size)

    def regions(self) -> Iterator[Region]:
        rows = self.rect.region_rows()
        return ((column, row) for column in self.rect.region_columns(self.size[0]) for row in rows)

    def stored_regions(self, world: World) -> set[Region]:
        """Those of its regions of which `world` has anything."""
        pairs = (pair for kind in REGION_VALUES for pair in world.region_pairs(kind, self.rect))
        return {region_of(pair.key) for pair in pairs}

    def mask(self, region: Region) -> Column:
        """Which tiles of a region are in the area."""
        return inside_rect(self.rect, region, self.size[0])

    def covers(self, region: Region) -> bool:
        return bool((self.mask(region) == in_world(region, self.size)).all())

    def contains(self, x: float, y: float) -> bool:
        return self.rect.contains(x, y, self.size[0])

    def holds(self, content: Value) -> bool:
        """Whether an entity stands in the area."""
        position = position_of(content)
        return position is not None and self.contains(*position)


class Shift(NamedTuple):
    """From an area to one of the same size."""

    source: TileArea
    target: TileArea

    def of_position(self, position: list[float]) -> list[float]:
        """Where a place in the source area goes, or one near it: it is measured the short way round."""
        (x, y), start, end = position, self.source.rect, self.target.rect
        source_width, target_width = self.source.size[0], self.target.size[0]
        across = (int(x // 1) - start.x) % source_width
        if across - start.width > source_width - across:
            across -= source_width
        return [x + ((end.x + across) % target_width - int(x // 1)), y + (end.y - start.y)]

    def origins(self, region: Region) -> Iterator[tuple[Region, Column, Column]]:
        """Each source region that fills part of a target region, with the tiles' indexes in both."""
        start, end = self.source.rect, self.target.rect
        here = np.flatnonzero(self.target.mask(region))
        xs, ys = (axis[here] for axis in tile_positions(region))
        columns, xs = np.divmod(
            ((xs - end.x) % self.target.size[0] + start.x) % self.source.size[0], REGION_SIDE
        )
        rows, ys = np.divmod(ys - end.y + start.y, REGION_SIDE)
        for column in np.unique(columns).tolist():
            for row in np.unique(rows).tolist():
                part = (columns == column) & (rows == row)
                yield (column, row), (ys * REGION_SIDE + xs)[part], here[part]


def in_world(region: Region, size: tuple[int, int]) -> Column:
    """Which tiles of a region are inside the world. Those past the edge are stored, and stay null."""
    xs, ys = tile_positions(region)
    inside: Column = (xs < size[0]) & (ys < size[1])
    return inside


def place_of_tile(x: float, y: float, world_width: int) -> tuple[Region, int]:
    """A tile's region, and its index there."""
    index = int(y % REGION_SIDE) * REGION_SIDE + int(x % world_width % REGION_SIDE)
    return region_at(x, y, world_width), index
