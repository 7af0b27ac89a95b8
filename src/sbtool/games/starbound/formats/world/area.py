"""Parts of a world, in tiles. The origin is at the bottom left, y grows upward, and x wraps around."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sbtool.core.errors import UsageError
from sbtool.core.wording import position_text
from sbtool.games.starbound.formats.world.keys import MAX_REGION, Region

REGION_SIDE = 32
TILES_PER_REGION = REGION_SIDE * REGION_SIDE


class Rect(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    @classmethod
    def of(cls, numbers: Sequence[int]) -> Rect:
        """From X, Y, width and height as a user gives them."""
        if len(numbers) != 4 or min(numbers[2:]) < 1 or max(map(abs, numbers)) >= 1 << 32:
            problem = "the width and height must be positive, and no number can exceed 32 bits"
            raise UsageError(f"{position_text(numbers)} is no rectangle X,Y,WIDTH,HEIGHT: {problem}")
        return cls(*numbers)

    @classmethod
    def of_region(cls, region: Region) -> Rect:
        return cls(region[0] * REGION_SIDE, region[1] * REGION_SIDE, REGION_SIDE, REGION_SIDE)

    def contains(self, x: float, y: float, world_width: int) -> bool:
        return (x - self.x) % world_width < self.width and self.y <= y < self.y + self.height

    def grown(self, margin: int) -> Rect:
        return Rect(self.x - margin, self.y - margin, self.width + 2 * margin, self.height + 2 * margin)

    def region_columns(self, world_width: int) -> list[int]:
        """The x of every region that this touches, ascending."""
        start = self.x % world_width
        end = start + min(self.width, world_width)
        spans = [(start, min(end, world_width)), (0, end - world_width)]
        return sorted({column for low, high in spans for column in _regions_between(low, high)})

    def region_rows(self) -> range:
        return _regions_between(max(self.y, 0), self.y + self.height)


def regions_across(tiles: int) -> int:
    return -(-tiles // REGION_SIDE)


def region_at(x: float, y: float, world_width: int) -> Region:
    return int(x % world_width // REGION_SIDE), int(y // REGION_SIDE)


def neighbourhood(region: Region, world_width: int) -> list[Region]:
    """A region and the eight around it, which the game loads together."""
    x, y = region
    columns = regions_across(world_width)
    return [((x + across) % columns, y + up) for across in (0, -1, 1) for up in (0, -1, 1)]


def are_neighbours(first: Region, second: Region, world_width: int) -> bool:
    return first in neighbourhood(second, world_width)


def _regions_between(low: int, high: int) -> range:
    return range(low // REGION_SIDE, min(regions_across(high), MAX_REGION + 1))
