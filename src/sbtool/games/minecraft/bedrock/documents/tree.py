"""A world as a tree: `level`, `players`, `chunks` by dimension and `x,z`, `entities`, `maps` and `other`."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence
from pathlib import Path

from sbtool.core.damage import OnDamage
from sbtool.core.errors import EncodeError
from sbtool.core.files.safe_write import Destination, Written
from sbtool.core.json.fields import at, expect
from sbtool.core.values import Value, dig
from sbtool.core.wording import count_text, position_text
from sbtool.documents.findings import Finding
from sbtool.documents.nodes import ABSENT, LazyMap, LazyValue, Steps, SyntheticMap
from sbtool.documents.tree import Place, parse_grid_name
from sbtool.games.minecraft.bedrock.documents import lazy_maps, rules
from sbtool.games.minecraft.bedrock.documents.text_types import WorldTypes
from sbtool.games.minecraft.bedrock.storage import derived_changes, keys, values, writing
from sbtool.games.minecraft.bedrock.storage.chunk_values import chunk_changes, decode_chunk
from sbtool.games.minecraft.bedrock.storage.folders import LEVEL
from sbtool.games.minecraft.bedrock.storage.sub_chunks import SIDE
from sbtool.games.minecraft.bedrock.storage.world import Records, World, raw_key
from sbtool.games.minecraft.documents.trees import MinecraftTree, NbtTree
from sbtool.games.minecraft.formats.leveldb.coding import Changes

_KEYED = {"players": lazy_maps.Players, "entities": lazy_maps.Entities, "maps": lazy_maps.Maps}
_BYTES_SHOWN = 16


class WorldTree(MinecraftTree):
    types = WorldTypes()
    default_path = ("level",)

    def __init__(self, world: World, on_damage: OnDamage) -> None:
        self._world = world
        self._on_damage = on_damage
        self._keyed = {name: kind(world, on_damage) for name, kind in _KEYED.items()}
        self._keyed["other"] = lazy_maps.Others(world, on_damage)
        keyed = {name: each.lazy_map() for name, each in self._keyed.items()}
        self._dimensions = world.named_dimensions
        chunks = SyntheticMap({name: self._dimension(number) for number, name in self._dimensions.items()})
        level = LazyValue(lambda: self._level.root)
        super().__init__(SyntheticMap(level=level, players=keyed.pop("players"), chunks=chunks, **keyed))

    def save(self, root: Value, destination: Destination) -> Written:
        changes = writing.with_derived(self._world, self._changes(root))
        return writing.write_changes(self._world, changes, destination, self._level_bytes(root))

    def new_files(self, root: Value) -> dict[str, bytes]:
        changes = writing.with_derived(self._world, self._changes(root))
        return writing.new_files(self._world, changes, self._level_bytes(root))

    def added_faults(self, root: Value) -> list[Finding]:
        world = self._world
        faults = [] if root["level"] is self.root["level"] else self._level.added_faults(root["level"])
        for key, data in self._changes(root).items():
            if data is not None:
                faults += rules.faults_added_by(key, world.database.get(key), data)
        return faults

    def caveats(self, root: Value, destination: Destination) -> Iterator[str]:
        if root["level"] is not self.root["level"] and self._world.source is None:
            yield from self._level.caveats(root["level"], Destination(Path(self._world.folder.where(LEVEL))))

    def why_unfindable(self) -> str | None:
        return "a Bedrock world's blocks are packed; `sbtool minecraft blocks WORLD --name NAME` finds them"

    def title(self) -> str | None:
        return self._world.title

    def locate(self, steps: Steps, containers: Sequence[Value]) -> Place:
        place = super().locate(steps, containers)
        if place.position is None and steps[0] == "chunks" and len(steps) > 2:
            x, z = parse_grid_name(str(steps[2])) or (0, 0)
            return Place([x * SIDE, None, z * SIDE])
        return place

    def name_of(self, value: Value) -> str | None:
        if isinstance(value, bytes):
            return f"0x{value.hex()}" if 0 < len(value) <= _BYTES_SHOWN else count_text(len(value), "byte")
        if isinstance(kind := dig(value, "identifier"), str):
            return super().name_of({**value, "id": kind})
        return super().name_of(value)

    @functools.cached_property
    def _level(self) -> NbtTree:
        return NbtTree(self._world.level.file, name=self._world.folder.where(LEVEL))

    def _level_bytes(self, root: Value) -> bytes | None:
        if root["level"] is self.root["level"]:
            return None
        with at("level"):
            return self._world.level.file.with_value(expect(root["level"], dict)).to_bytes()

    def _dimension(self, dimension: int) -> LazyMap:
        def find(name: str) -> LazyValue | None:
            place = keys.place_called(dimension, name)
            records = place and self._world.records(place)
            return self._chunk(records) if records else None

        def parts() -> Iterator[tuple[str, LazyValue]]:
            for place, records in self._world.chunks(self._on_damage):
                if place.dimension == dimension:
                    yield position_text(place[1:]), self._chunk(records)

        return LazyMap(find, parts)

    def _chunk(self, records: Records) -> LazyValue:
        def texts() -> bytes:
            names = " ".join(keys.tag_name(key.tag) + f" {key.y}" for key in records).encode()
            nbt = (data for key, data in records.items() if values.is_nbt(raw_key(key)) is not False)
            return b"".join([names, *nbt])

        return LazyValue(
            lambda: decode_chunk(self._world, records, self._on_damage),
            stored=lambda: tuple(records.items()),
            inflated=texts,
            label="a chunk",
        )

    def _changes(self, root: Value) -> Changes:
        changes: Changes = {}
        for dimension, name in self._dimensions.items():
            for position, chunk in root["chunks"][name].changes.items():
                with at("chunks", name, position):
                    changes |= self._chunk_changes(keys.place_called(dimension, position), chunk)
        for name, keyed in self._keyed.items():
            with at(name):
                changes |= keyed.changes(root[name].changes)
        return changes

    def _chunk_changes(self, place: keys.ChunkPlace | None, chunk: Value) -> Changes:
        if place is None:
            raise EncodeError("a chunk is named X,Z")
        if chunk is not ABSENT:
            return chunk_changes(place, self._world.records(place), chunk)
        return dict.fromkeys(derived_changes.pairs_of_chunk(self._world, place))
