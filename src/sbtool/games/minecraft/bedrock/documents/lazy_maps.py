"""The lazy maps of a world's tree that hold one value for each key: players, entities, maps and the rest."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import ClassVar

from sbtool.core.damage import OnDamage
from sbtool.core.errors import EncodeError
from sbtool.core.json.fields import at
from sbtool.core.values import Value
from sbtool.documents.nodes import ABSENT, LazyMap, LazyValue, Traits
from sbtool.games.minecraft.bedrock.storage import keys, values
from sbtool.games.minecraft.bedrock.storage.world import World
from sbtool.games.minecraft.formats.leveldb.coding import Changes, Pair


class KeyFamily:
    """How the keys of one lazy map are named."""

    #: What is said of a name that has no key.
    rule: ClassVar[str]
    prefixes: ClassVar[tuple[bytes, ...]]
    label: ClassVar[str | None] = None
    searched_keys: ClassVar[bool] = False

    def __init__(self, world: World, on_damage: OnDamage) -> None:
        self._world = world
        self._on_damage = on_damage

    def key_of(self, name: str) -> bytes | None:
        raise NotImplementedError

    def name_of(self, key: bytes, data: bytes) -> str | None:
        """The name of a pair, or None if it is in another family."""
        raise NotImplementedError

    def lazy_map(self) -> LazyMap:
        return LazyMap(self._find, self._items, searched_keys=self.searched_keys)

    def changes(self, edits: dict[str, Value]) -> Changes:
        changes: Changes = {}
        for name, value in edits.items():
            with at(name):
                if (key := self.key_of(name)) is None:
                    raise EncodeError(self.rule)
                old = self._world.database.get(key)
                data = None if value is ABSENT else values.encode(key, value, old)
                if data is not None and self.name_of(key, data) != name:
                    raise EncodeError(self.rule)
            if data != old:
                changes[key] = data
        return changes

    def _find(self, name: str) -> LazyValue | None:
        key = self.key_of(name)
        data = None if key is None else self._world.database.get(key)
        if key is None or data is None or self.name_of(key, data) != name:
            return None
        return self._lazy_value(key, data)

    def _pairs(self) -> Iterable[Pair]:
        database = self._world.database
        return (pair for prefix in self.prefixes for pair in database.with_prefix(prefix, self._on_damage))

    def _items(self) -> Iterator[tuple[str, LazyValue]]:
        named = ((self.name_of(*pair), pair) for pair in self._pairs())
        return ((name, self._lazy_value(*pair)) for name, pair in named if name is not None)

    def _lazy_value(self, key: bytes, data: bytes) -> LazyValue:
        return LazyValue(
            lambda: self._world.decode_or_keep(key, data, self._on_damage),
            stored=lambda: data,
            inflated=lambda: data,
            label=self.label,
            traits=Traits(derived=key.startswith(keys.DIGEST)),
        )


class Players(KeyFamily):
    rule = "a player is named local, or by an id"
    prefixes = (keys.LOCAL_PLAYER, keys.PLAYER)
    label = "a player"

    def key_of(self, name: str) -> bytes | None:
        return self._world.player_key(name)

    def name_of(self, key: bytes, data: bytes) -> str | None:
        return self._world.player_name(key, data)


class Entities(KeyFamily):
    rule = "an entity is named by 16 hex digits"
    prefixes = (keys.ACTOR,)

    def key_of(self, name: str) -> bytes | None:
        return keys.ACTOR + bytes.fromhex(name) if re.fullmatch("[0-9a-f]{16}", name) else None

    def name_of(self, key: bytes, data: bytes) -> str | None:
        return key[len(keys.ACTOR) :].hex() if keys.is_actor(key) else None


class Maps(KeyFamily):
    rule = "a map is named by its number"
    prefixes = (keys.MAP,)
    label = "a map"

    def key_of(self, name: str) -> bytes | None:
        return keys.MAP + name.encode() if name.isascii() else None

    def name_of(self, key: bytes, data: bytes) -> str | None:
        return key[len(keys.MAP) :].decode() if keys.is_map(key) else None


class Others(KeyFamily):
    rule = "belongs under players, chunks, entities or maps, or is not spelt as `leveldb ls` has it"
    prefixes = (b"",)
    searched_keys = True

    def key_of(self, name: str) -> bytes | None:
        return keys.key_called(name)

    def name_of(self, key: bytes, data: bytes) -> str | None:
        if parsed := keys.parse_chunk_key(key):
            # `chunks` has only the dimensions that the world names.
            return None if parsed.place.dimension in self._world.named_dimensions else keys.key_name(key)
        if keys.is_actor(key) or keys.is_map(key):
            return None
        return keys.key_name(key) if self._world.player_name(key, data) is None else None
