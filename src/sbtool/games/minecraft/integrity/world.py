"""What the rules need to know of a Java world: its level.dat, its dimensions and their regions' headers."""

from __future__ import annotations

import contextlib
import functools
import os
import re
from collections.abc import Iterator
from pathlib import Path

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.core.tagged.tags import Array
from sbtool.core.values import Value, dig
from sbtool.games.minecraft.blocks.world import OVERWORLD
from sbtool.games.minecraft.formats.region import SIDE, Region, slot_of
from sbtool.games.minecraft.integrity.packs import Packs
from sbtool.games.minecraft.rules.regions import header_damage
from sbtool.games.minecraft.rules.sections import Compound
from sbtool.games.minecraft.worlds import folders
from sbtool.games.minecraft.worlds.level import Level, read_file
from sbtool.saves.folder.save_folder import names_in

#: From 26.1 these hold what level.dat had under WorldGenSettings. The second is Paper's.
GENERATOR_FILES = (
    "data/minecraft/world_gen_settings.dat",
    "dimensions/minecraft/overworld/data/minecraft/world_gen_settings.dat",
)
REGION_NAME = re.compile(r"r\.-?[0-9]{1,9}\.-?[0-9]{1,9}\.mca")
_DEEPEST_FILE = 10
_HEADERS_KEPT = 16


class WorldFacts:
    """Each fact is read when it is first asked for."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.slots_in = functools.lru_cache(_HEADERS_KEPT)(_slots_in)

    @functools.cached_property
    def level(self) -> Level:
        with contextlib.suppress(OSError):
            return Level.of(self.folder)
        return Level()

    @functools.cached_property
    def server(self) -> Path | None:
        around = self.folder.parent
        return around if os.path.isfile(around / "server.properties") else None

    @functools.cached_property
    def main(self) -> WorldFacts:
        """The world of which this is the Nether or the End on Bukkit, or else itself."""
        main = folders.world_of_part(self.folder)
        return self if main == self.folder else WorldFacts(main)

    @functools.cached_property
    def dimensions(self) -> dict[str, Path]:
        """The folder that the game uses for each, which on Bukkit may lie beside the world."""
        return folders.find_dimensions(self.folder, self.level.data_version)

    def dimension_at(self, folder: Path) -> str | None:
        return next((name for name, own in self.dimensions.items() if own == folder), None)

    def folder_of(self, dimension: str) -> Path | None:
        """Where a dimension is, or where the game would make it."""
        if dimension in self.dimensions or ":" not in dimension:
            return self.dimensions.get(dimension)
        old = {OVERWORLD: "", "minecraft:the_nether": "DIM-1", "minecraft:the_end": "DIM1"}
        if dimension in old and (self.level.data_version or 0) <= folders.LAST_VERSION_OF_OLD_LAYOUT:
            return self.folder / old[dimension]
        steps = re.split("[:/]", dimension)
        is_plain = all(re.fullmatch(r"[a-z0-9_][a-z0-9_.-]*", step) for step in steps)
        return self.folder.joinpath("dimensions", *steps) if is_plain else None

    @functools.cached_property
    def generators(self) -> tuple[Path, Compound]:
        """The file that lists the world's dimensions, and that list."""
        for path in filter(os.path.isfile, (self.folder / name for name in GENERATOR_FILES)):
            with contextlib.suppress(FormatError, OSError):
                return path, listed_dimensions(read_file(path).value)
        return self.level.path or self.folder / "level.dat", listed_dimensions(self.level.root)

    @functools.cached_property
    def packs(self) -> Packs:
        return Packs(self.folder, self.server)

    def lacks_chunk(self, region: Path, x: int, z: int) -> bool:
        """Whether the chunk at a position of blocks is certainly not in the terrain."""
        slots = self.slots_in(region)
        return slots is not None and slot_of(x >> 4, z >> 4) not in slots


def listed_dimensions(root: Value) -> Compound:
    listed = dig(root, "Data", "WorldGenSettings", "dimensions") or dig(root, "data", "dimensions")
    return listed if isinstance(listed, dict) else {}


def spawn_column(data: Compound) -> tuple[int, int] | None:
    """The X and Z of the spawn in the `Data` of a level.dat."""
    stored = dig(data, "spawn", "pos")
    match stored.tolist()[::2] if isinstance(stored, Array) else [data.get("SpawnX"), data.get("SpawnZ")]:
        case [int(x), int(z)]:
            return int(x), int(z)
    return None


def region_at(dimension: Path, x: int, z: int) -> Path:
    """The region of terrain for a position of blocks. Only the oldest worlds have it as .mcr."""
    path = dimension / "region" / f"r.{(x >> 4) // SIDE}.{(z >> 4) // SIDE}.mca"
    return old if not os.path.exists(path) and os.path.exists(old := path.with_suffix(".mcr")) else path


def regions_in(folder: Path) -> list[Path]:
    return [folder / name for name in sorted(names_in(folder)) if REGION_NAME.fullmatch(name)]


def is_java_world(folder: Path) -> bool:
    is_bedrock = os.path.isdir(folder / "db") and not os.path.isdir(folder / "region")
    return not is_bedrock if folders.is_world(folder) else has_lost_its_level(folder)


def has_lost_its_level(folder: Path) -> bool:
    """Whether a folder without any level.dat has the overworld's terrain, and is no part of another world."""
    terrain = (folder / "region", folder / "dimensions/minecraft/overworld/region")
    if not any(map(regions_in, terrain)) or folders.is_world(folder):
        return False
    is_dimension = folder.name.startswith("DIM") or "dimensions" in folder.parts[-_DEEPEST_FILE // 2 : -2]
    return not (is_dimension or folders.is_world(folder.parent) or folders.world_around(folder))


def world_holding(file: Path) -> Path | None:
    """The nearest Java world around a file, whose path is absolute."""
    return next(filter(is_java_world, file.parents[:_DEEPEST_FILE]), None)


@contextlib.contextmanager
def open_region(path: Path) -> Iterator[Region]:
    with Source.open(path) as source:
        yield Region(source)


def _slots_in(path: Path) -> frozenset[int] | None:
    """The slots that hold a chunk. None if the header is damaged, which the file's own check reports."""
    if not os.path.lexists(path):
        return frozenset()
    with contextlib.suppress(OSError, FormatError), open_region(path) as region:
        return frozenset(region.locations) if region.locations or not header_damage(region) else None
    return None
