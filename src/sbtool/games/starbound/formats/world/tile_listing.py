"""A listing of tiles, described so that any process can make it of any world."""

from __future__ import annotations

import functools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from sbtool.core.values import Value
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.world import tile_query
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.keys import TILES, Region
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.slices import LIGHT, Slicing, map_slices
from sbtool.games.starbound.formats.world.tile_names import ASSET_KINDS, TileNames
from sbtool.games.starbound.formats.world.tile_query import Condition, Selected

if TYPE_CHECKING:
    from sbtool.games.starbound.formats.assets.table import TileTable

Row = dict[str, Value]

# A region gives up to half a megabyte of rows, unless conditions leave few or none.
_FOR_ALL_ROWS = Slicing(most_pairs=8, least=8)
_FOR_SOME_ROWS = Slicing(most_pairs=48, least=48)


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

    @property
    def slicing(self) -> Slicing:
        return _FOR_SOME_ROWS if self.conditions else _FOR_ALL_ROWS

    def pairs(self, world: World) -> Iterator[Pair]:
        return world.chosen_pairs(TILES, self.region, self.rect)

    def rows(
        self, world: World, jobs: int | None = 1, on_counted: Callable[[int], object] = lambda regions: None
    ) -> Iterator[Row]:
        """The listing's rows. Only counting uses `jobs`; for tiles, give `start` to `map_slices`."""
        if (counted := self.counted) is None:
            return self.start(world)(self.pairs(world))
        self.check(world)
        totals: Counter[int] = Counter()
        start = functools.partial(self._start_counting, counted)
        for regions, counts in map_slices(world, start, self.pairs(world), jobs, LIGHT):
            totals.update(counts)
            on_counted(regions)
        names = TileNames(world, self.assets)
        return (
            {"value": value, "count": count, "name": names.name(counted, value)}
            for value, count in tile_query.ranked(totals, counted)
        )

    def start(self, world: World) -> Callable[[Iterable[Pair]], Iterator[Row]]:
        names, where = TileNames(world, self.assets), self.check(world)
        return lambda pairs: self._named_rows(tile_query.select_tiles(world, pairs, self.rect, where), names)

    def _start_counting(
        self, field: str, world: World
    ) -> Callable[[Iterable[Pair]], Iterator[tuple[int, Counter[int]]]]:
        where = self.check(world)

        def count(pairs: Iterable[Pair]) -> Iterator[tuple[int, Counter[int]]]:
            taken = list(pairs)
            selection = tile_query.select_tiles(world, taken, self.rect, where)
            yield len(taken), tile_query.count_values(selection, field)

        return count

    def _named_rows(self, selection: Iterable[Selected], names: TileNames) -> Iterator[Row]:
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
