"""A listing of tiles, described so that any process can make it of any world."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from sbtool.core.values import Value
from sbtool.games.starbound.formats.world import tile_query
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tile_names import ASSET_KINDS, TileNames
from sbtool.games.starbound.formats.world.tile_query import Condition, Selected

if TYPE_CHECKING:
    from sbtool.games.starbound.formats.assets.table import TileTable

Row = dict[str, Value]


class TileListing(NamedTuple):
    region: Region | None
    rect: Rect | None
    conditions: Sequence[str]
    fields: Sequence[str]
    #: The field to count by, in place of a row for each tile.
    counted: str | None
    #: For a table: names from assets stand for their ids, and get no columns of their own.
    names_in_place: bool
    assets: TileTable | None = None

    @property
    def columns(self) -> tuple[str, ...]:
        if self.counted is not None:
            return "value", "count", "name"
        added = () if self.names_in_place else (f"{field}_name" for field in self._named)
        return "x", "y", *self.fields, *added

    def check(self, world: World) -> list[Condition]:
        """Raise for a field or a name that does not exist, and give the conditions."""
        names = TileNames(world, self.assets)
        where = [Condition.parse(text, names) for text in self.conditions]
        if self.counted is not None:
            tile_query.check_field(self.counted)
        return where

    def rows(
        self, world: World, while_counting: Callable[[Iterable[Selected]], Iterable[Selected]] = iter
    ) -> Iterator[Row]:
        names = TileNames(world, self.assets)
        selection = tile_query.select_tiles(world, self.region, self.rect, self.check(world))
        if (counted := self.counted) is not None:
            counts = tile_query.count_values(while_counting(selection), counted)
            return (
                {"value": value, "count": count, "name": names.name(counted, value)}
                for value, count in counts
            )
        rows, named = tile_query.tile_rows(selection, self.fields), self._named
        if not named:
            return rows
        if self.names_in_place:
            return (
                row | {field: names.name(field, row[field]) or row[field] for field in named} for row in rows
            )
        return (row | {f"{field}_name": names.name(field, row[field]) for field in named} for row in rows)

    @property
    def _named(self) -> list[str]:
        return [field for field in self.fields if self.assets and field in ASSET_KINDS]
