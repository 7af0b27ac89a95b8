"""A database in any state, with what a salvage needs to know about its values."""

from __future__ import annotations

import functools
from collections.abc import Iterator

from sbtool.core.errors import FormatError, LimitError
from sbtool.core.values import Value, dig
from sbtool.documents.repair_report import Part
from sbtool.games.starbound.documents.recognising import database_document
from sbtool.games.starbound.documents.universe import UniverseDocument
from sbtool.games.starbound.documents.world import WorldDocument
from sbtool.games.starbound.formats.btree.reader import BTree, Pair
from sbtool.games.starbound.formats.salvage.carving import inflates
from sbtool.games.starbound.formats.salvage.evidence import Evidence
from sbtool.games.starbound.formats.salvage.merge import Choice, Health, Salvage
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.indexing import unique_entries
from sbtool.games.starbound.formats.world.uniques import UniqueEntry


class Wreck:
    """A database in any state: the file to repair, or a backup of it, which may be damaged too."""

    def __init__(self, tree: BTree) -> None:
        self.tree = tree
        self.name = tree.source.name
        self._document = database_document(tree)
        self.world = self._document.world if isinstance(self._document, WorldDocument) else None
        self.salvage = Salvage(Evidence(tree, self._is_lasting))
        self._last_read: tuple[bytes, bytes, list[UniqueEntry]] = b"", b"", []

    def choices(self) -> Iterator[Choice]:
        return self.salvage.choices(self.judge)

    def unparsed_choices(self) -> Iterator[Choice]:
        """Going by checksums alone, which is many times faster."""
        return self.salvage.choices(_judge_checksum)

    def unique_entities(self, key: bytes, value: bytes) -> list[UniqueEntry]:
        """Of a region's stored entities. They are asked for just after being judged, so the last are kept."""
        if self.world and self._last_read[:2] != (key, value):
            entities = self.world.decode_entities(Pair(key, value, 0)).entities
            self._last_read = key, value, unique_entries(keys.region_of(key), [e.content for e in entities])
        return self._last_read[2]

    @functools.cached_property
    def metadata(self) -> bytes | None:
        """A world's metadata as stored, if any copy of it is sound."""
        first = next(self.choices(), None) if self.world else None
        is_sound = first and first.key == keys.METADATA_KEY and first.health is Health.SOUND
        return first.value if first and is_sound else None

    def identity(self) -> tuple[Value, ...] | None:
        """What stays the same through the life of a world, and tells it from others."""
        if self.world is None or self.metadata is None:
            return None
        width, height, record = self.world.decode_metadata(Pair(keys.METADATA_KEY, self.metadata, 0))
        return width, height, dig(record.content, "worldTemplate", "seed")

    def describe(self, key: bytes) -> Part:
        if self.world is None:
            return Part("value", None, key.hex())
        if key[0] in keys.REGION_VALUES:
            return Part(keys.REGION_VALUES[key[0]], keys.region_of(key), key.hex())
        return Part(keys.explain(key) or "value", None, key.hex())

    def _is_lasting(self, key: bytes) -> bool:
        return self.world is not None and key[0] in (keys.TILES, keys.ENTITIES)

    def judge(self, key: bytes, value: bytes) -> Health:
        is_known = keys.explain(key) if self.world else isinstance(self._document, UniverseDocument)
        if not is_known:
            return _judge_checksum(key, value)
        try:
            if self.world and key[0] == keys.ENTITIES:
                self.unique_entities(key, value)
            else:
                self._document.validate(Pair(key, value, 0))
        except LimitError:
            return Health.UNPARSED
        except FormatError:
            return Health.UNPARSED if inflates(value) else Health.DAMAGED
        return Health.SOUND


def _judge_checksum(key: bytes, value: bytes) -> Health:
    return Health.SOUND if inflates(value) else Health.OPAQUE
