"""Unique id indexes that fit the rescued entities."""

from __future__ import annotations

import contextlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping

from sbtool.core.errors import FormatError
from sbtool.documents.repair_report import RECOVERED, PartStatus
from sbtool.games.starbound.formats.btree.edit import compress
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.uniques import (
    UniqueEntry,
    encode_region_uniques,
    encode_unique_index,
)
from sbtool.games.starbound.repair.repaired_pair import RepairedPair

_REBUILT = PartStatus("rebuilt", "made anew from the entities")


class IndexRepair:
    def __init__(self, world: World, may_have_lost: Callable[[bytes], bool]) -> None:
        self._world = world
        self._may_have_lost = may_have_lost
        self.found: dict[bytes, RepairedPair] = {}

    def certain_entries(self) -> list[UniqueEntry]:
        entries = []
        for key, value, outcome in self.found.values():
            if key[0] == keys.UNIQUE_INDEX and value and outcome == RECOVERED:
                with contextlib.suppress(FormatError):
                    entries += self._world.decode_unique_index(Pair(key, value, 0))
        return entries

    def fitted(self, uniques: list[UniqueEntry], mended: Mapping[Region, set[str]]) -> Iterator[RepairedPair]:
        """The index pairs for these entities. Certain lists stay, unless their entities were mended."""
        wanted = _indexes_of(uniques)
        outdated = {keys.region_key(keys.REGION_UNIQUES, region) for region in mended}
        outdated.update(keys.unique_index_key(unique_id) for ids in mended.values() for unique_id in ids)
        for key in sorted(self.found.keys() | wanted.keys()):
            item = self.found.get(key)
            is_certain = item and item.outcome == RECOVERED and key not in outdated
            if item and item.value is not None and (is_certain or self._fits(item, wanted.get(key, []))):
                yield item
            elif key in wanted and (item or key in outdated or self._may_have_lost(key)):
                yield RepairedPair(key, compress(_encode(key, wanted[key])), _REBUILT)

    def _fits(self, item: RepairedPair, entries: list[UniqueEntry]) -> bool:
        pair = Pair(item.key, item.value or b"", 0)
        try:
            if item.key[0] == keys.REGION_UNIQUES:
                return set(self._world.decode_region_uniques(pair)) == {entry.id for entry in entries}
            return {entry[:2] for entry in self._world.decode_unique_index(pair)} == {e[:2] for e in entries}
        except FormatError:
            return False


def _indexes_of(uniques: list[UniqueEntry]) -> dict[bytes, list[UniqueEntry]]:
    wanted = defaultdict(list)
    for entry in uniques:
        wanted[keys.unique_index_key(entry.id)].append(entry)
        wanted[keys.region_key(keys.REGION_UNIQUES, entry.region or (0, 0))].append(entry)
    return dict(wanted)


def _encode(key: bytes, entries: list[UniqueEntry]) -> bytes:
    if key[0] == keys.UNIQUE_INDEX:
        return encode_unique_index(entries)
    return encode_region_uniques([entry.id for entry in entries])
