"""The small NBT files of a world: level.dat, and the list of force-loaded chunks."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from sbtool.core import limits
from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.core.tagged.tags import INT_ARRAY, LONG_ARRAY, Array
from sbtool.core.values import Value, dig
from sbtool.games.minecraft.blocks.selection import Position
from sbtool.games.minecraft.chunks.terrain import Compound, compounds_in
from sbtool.games.minecraft.formats.detect import parse_file
from sbtool.games.minecraft.formats.file import NbtFile
from sbtool.games.minecraft.worlds.folders import LEVEL_FILES, world_around

#: From 26.1 it has the seed. Vanilla has one for the world, and Paper one in each dimension.
_GENERATOR_SETTINGS = "data/minecraft/world_gen_settings.dat"
_TICKET_FILES = ("data/chunks.dat", "data/minecraft/chunk_tickets.dat")
# The game's own tickets that run out after a few seconds.
_PASSING_TICKETS = ("minecraft:portal", "minecraft:ender_pearl")
# In Forge for 1.7, this starts the name of a block, where items share the list.
_BLOCK_MARK = "\x01"


class Level(NamedTuple):
    """The level.dat that the game would use."""

    path: Path | None = None
    file: NbtFile | None = None
    #: Why level.dat itself is not that.
    damage: FormatError | None = None

    @classmethod
    def of(cls, world: Path) -> Level:
        damage = None
        for path in filter(Path.is_file, (world / name for name in LEVEL_FILES)):
            try:
                return cls(path, read_file(path), damage)
            except FormatError as error:
                damage = damage or error
        return cls(damage=damage)

    @property
    def root(self) -> Compound:
        return self.file.value if self.file else {}

    @property
    def data(self) -> Compound:
        data = self.root.get("Data")
        return data if isinstance(data, dict) else {}

    @property
    def data_version(self) -> int | None:
        version = self.data.get("DataVersion", 0)
        return int(version) if self.data and isinstance(version, int) else None

    def numeric_names(self) -> dict[int, str]:
        """Forge lists the name of each block id."""
        forge = self.root.get("FML")
        registry = dig(forge, "Registries", "minecraft:blocks") or dig(forge, "Registries", "fml:blocks")
        names = dict(_pairs(registry, "ids"))
        marked = [(number, name) for number, name in _pairs(forge, "ItemData") if name[:1] == _BLOCK_MARK]
        return names or {number: name[1:] for number, name in marked}


def read_file(path: Path) -> NbtFile:
    with Source.open(path) as source:
        return read_source(source)


def read_source(source: Source) -> NbtFile:
    """Read a file whose root is a compound."""
    if source.size > limits.max_inflate():
        raise limits.too_large(source.name, None)
    file = parse_file(source.read_all(), source.name).file
    if not isinstance(file.value, dict):
        raise FormatError(source.name, None, "its root is not a compound")
    return file


def forced_chunks(dimension: Path) -> set[Position]:
    """By /forceload, or by the chunk loaders of Forge and NeoForge."""
    paths = filter(Path.is_file, (dimension / name for name in _TICKET_FILES))
    return {position for path in paths for position in _ticketed(read_file(path).value)}


def seed_of(dimension: Path) -> int | None:
    world = world_around(dimension)
    if world is None:
        return None
    data = Level.of(world).data
    seeds = [dig(data, "WorldGenSettings", "seed"), data.get("RandomSeed")]
    for folder in (world, dimension):
        with contextlib.suppress(FormatError, OSError):
            if (path := folder / _GENERATOR_SETTINGS).is_file():
                seeds.insert(0, dig(read_file(path).value, "data", "seed"))
    return next((int(seed) for seed in seeds if isinstance(seed, int)), None)


def _pairs(holder: Value, key: str) -> Iterator[tuple[int, str]]:
    for entry in compounds_in(holder, key) if isinstance(holder, dict) else ():
        if isinstance(entry.get("V"), int) and isinstance(entry.get("K"), str):
            yield int(entry["V"]), entry["K"]


def _ticketed(value: Value, key: str = "") -> Iterator[Position]:
    if isinstance(value, dict):
        if value.get("type") not in _PASSING_TICKETS:
            for name, member in value.items():
                yield from _ticketed(member, name)
    elif isinstance(value, list):
        for item in value:
            yield from _ticketed(item, key)
    elif key not in ("Forced", "Chunk", "chunk_pos"):
        return
    elif isinstance(value, int):
        yield _unpacked(value)
    elif isinstance(value, Array) and value.tag == LONG_ARRAY:
        yield from map(_unpacked, value.tolist())
    elif isinstance(value, Array) and value.tag == INT_ARRAY and len(value) == 2:
        yield value.tolist()[0], value.tolist()[1]


def _unpacked(long: int) -> Position:
    """X is in the low half."""
    return (long + (1 << 31)) % (1 << 32) - (1 << 31), long >> 32
