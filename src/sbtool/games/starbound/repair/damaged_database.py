"""A database in any state, with what a salvage needs to know about its values."""

from __future__ import annotations

import functools
from collections.abc import Iterator

from sbtool.core.errors import FormatError, LimitError
from sbtool.core.values import Value, dig
from sbtool.documents.repair_report import RepairedPart
from sbtool.documents.value_types import is_number
from sbtool.games.starbound.documents.recognising import database_document
from sbtool.games.starbound.documents.universe import UniverseDocument
from sbtool.games.starbound.documents.world import WorldDocument
from sbtool.games.starbound.formats.btree.reader import BTree, Pair
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.salvage.carving import inflates
from sbtool.games.starbound.formats.salvage.evidence import Evidence
from sbtool.games.starbound.formats.salvage.geometry import NO_ROOT
from sbtool.games.starbound.formats.salvage.merge import ChosenValue, TreeSalvage, ValueHealth
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.tiles import TileSector
from sbtool.games.starbound.rules.loading import has_schema
from sbtool.games.starbound.rules.tiles import LOADABLE_VERSIONS


class DamagedDatabase:
    """A database in any state: the file to repair, or a backup of it, which may be damaged too."""

    def __init__(self, tree: BTree) -> None:
        self.tree = tree
        self.name = tree.source.name
        self._document = database_document(tree)
        self.world = self._document.world if isinstance(self._document, WorldDocument) else None
        self.salvage = TreeSalvage(Evidence(tree, self._is_lasting))
        # A region is asked for just after being judged, and the next one may have been judged meanwhile.
        self.records = functools.lru_cache(2)(self._decode_records)
        self.tiles = functools.lru_cache(2)(self._decode_tiles)

    def choices(self) -> Iterator[ChosenValue]:
        return self.salvage.choices(self.judge)

    def unparsed_choices(self) -> Iterator[ChosenValue]:
        """Choose each value by its checksum alone, which is many times faster than parsing."""
        return self.salvage.choices(_judge_checksum)

    def _decode_records(self, key: bytes, value: bytes) -> list[Record]:
        return self.world.decode_entities(Pair(key, value, 0)).records if self.world else []

    def _decode_tiles(self, key: bytes, value: bytes) -> TileSector:
        assert self.world is not None
        return self.world.decode_tiles(Pair(key, value, 0))

    @functools.cached_property
    def metadata(self) -> bytes | None:
        """A world's metadata as stored, if any copy of it is sound."""
        first = next(self.choices(), None) if self.world else None
        is_sound = first and first.key == keys.METADATA_KEY and first.health is ValueHealth.SOUND
        return first.value if first and is_sound else None

    def identity(self) -> tuple[Value, ...] | None:
        """What stays the same through the life of a world, and tells it from others."""
        if self.world is None or self.metadata is None:
            return None
        width, height, record = self.world.decode_metadata(Pair(keys.METADATA_KEY, self.metadata, 0))
        seed = dig(record.content, "worldTemplate", "seed")
        # A seed that an edit has broken or removed tells nothing.
        return (width, height, seed) if is_number(seed) or not has_schema(record) else None

    def describe(self, key: bytes) -> RepairedPart:
        if self.world is None:
            return RepairedPart("value", None, key.hex())
        if key[0] in keys.REGION_VALUES:
            return RepairedPart(keys.REGION_VALUES[key[0]], keys.region_of(key), key.hex())
        return RepairedPart(keys.explain(key) or "value", None, key.hex())

    def _is_lasting(self, key: bytes) -> bool:
        return self.world is not None and key[0] in (keys.TILES, keys.ENTITIES)

    def judge(self, key: bytes, value: bytes) -> ValueHealth:
        is_known = keys.explain(key) if self.world else isinstance(self._document, UniverseDocument)
        if not is_known:
            return _judge_checksum(key, value)
        try:
            if self.world and key[0] == keys.ENTITIES:
                self.records(key, value)
            elif self.world and key[0] == keys.TILES:
                return self._health_of_tiles(self.tiles(key, value))
            else:
                self._document.validate(Pair(key, value, 0))
        except LimitError:
            return ValueHealth.UNPARSED
        except FormatError:
            return ValueHealth.UNPARSED if inflates(value) else ValueHealth.DAMAGED
        return ValueHealth.SOUND

    def _health_of_tiles(self, sector: TileSector) -> ValueHealth:
        # A world without a header may be a beta, which its tiles are to tell later.
        is_loadable = sector.version in LOADABLE_VERSIONS or self.tree.root == NO_ROOT
        return ValueHealth.SOUND if is_loadable else ValueHealth.UNPARSED


def _judge_checksum(key: bytes, value: bytes) -> ValueHealth:
    return ValueHealth.SOUND if inflates(value) else ValueHealth.OPAQUE
