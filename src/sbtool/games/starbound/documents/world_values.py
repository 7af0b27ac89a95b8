"""Checking the values of a world, each by itself, so that any process can take some of them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from sbtool.core.errors import FormatError
from sbtool.documents.findings import Finding
from sbtool.games.starbound.documents.database_check import Checkable, finding_of_value
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.rules.ground import Ground
from sbtool.games.starbound.rules.world import Ruling, WorldJudge

#: A unique id, and the region that it is said to be in.
Whereabouts = tuple[str, Region | None]


class ValueCheck(NamedTuple):
    """What one value adds to the check of its world."""

    damage: Finding | None = None
    ruling: Ruling | None = None
    indexed: Sequence[Whereabouts] = ()
    listed: Sequence[Whereabouts] = ()


class ValueReader:
    def __init__(
        self, document_of: Callable[[World], Checkable], ground: Ground | None, world: World
    ) -> None:
        self._document = document_of(world)
        self._world = world
        # The rules are those of 1.0 and later.
        self._judge = None if world.is_beta else WorldJudge(world, ground)

    def __call__(self, pairs: Iterable[Pair]) -> Iterator[ValueCheck | None]:
        """One result for each pair. Most add nothing."""
        for pair in pairs:
            try:
                yield self._read(pair)
            except FormatError as error:
                yield ValueCheck(finding_of_value(self._document, pair, error))

    def _read(self, pair: Pair) -> ValueCheck | None:
        kind = pair.key[0]
        if kind in (keys.TILES, keys.ENTITIES) and self._judge:
            ruling = self._judge.of_pair(pair)
            return ValueCheck(ruling=ruling) if ruling else None
        if kind == keys.UNIQUE_INDEX:
            entries = self._world.decode_unique_index(pair)
            return ValueCheck(
                indexed=[each[:2] for each in entries if keys.unique_index_key(each.id) == pair.key]
            )
        if kind == keys.REGION_UNIQUES:
            region = keys.region_of(pair.key)
            return ValueCheck(listed=[(each, region) for each in self._world.decode_region_uniques(pair)])
        self._document.validate(pair)
        return None
