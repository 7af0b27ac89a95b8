"""Making a level.dat for a world that has no copy of its own left."""

from __future__ import annotations

import contextlib
import os
import re
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import FormatError
from sbtool.core.tagged.tags import INT_ARRAY, Array
from sbtool.core.values import Byte, Float, Long
from sbtool.core.wording import position_text
from sbtool.documents.repair_report import PartStatus, Repaired, RepairedPart, RepairJob, RepairReport
from sbtool.games.minecraft.blocks.world import END, NETHER, OVERWORLD
from sbtool.games.minecraft.formats.dialects import JAVA
from sbtool.games.minecraft.formats.file import NbtFile, NbtRoot
from sbtool.games.minecraft.formats.packed_indexes import FIRST_NAMED_VERSION
from sbtool.games.minecraft.formats.packing import Packing
from sbtool.games.minecraft.integrity.mending import SEA_LEVEL, ground_height
from sbtool.games.minecraft.integrity.world import (
    GENERATOR_FILES,
    WorldFacts,
    open_region,
    region_at,
    regions_in,
    spawn_column,
)
from sbtool.games.minecraft.rules.chunks import level_of
from sbtool.games.minecraft.rules.sections import Compound
from sbtool.games.minecraft.worlds import folders
from sbtool.games.minecraft.worlds.level import Level, read_source

_ANVIL = 19133
# The DataVersions of 1.16, 1.18, 1.19 and 1.21.9, from which level.dat has other keys.
_GENERATOR_SETTINGS, _NOISE_BIOMES, _ONE_SEED, _SPAWN_COMPOUND = 2554, 2834, 3105, 4554
# The newest chunks tell the version and the time, and players have been in them.
_REGIONS_READ, _CHUNKS_READ = 32, 64


class Traces(NamedTuple):
    """What the terrain tells of its world."""

    version: int = 0
    ticks: int = 0
    #: Unix seconds.
    saved_at: int = 0
    #: The middle of the chunk that players have spent the most time in, as X and Z of blocks.
    home: tuple[int, int] | None = None


def rebuild_level(job: RepairJob) -> Repaired | None:
    """None if the file is no level.dat of a Java world, or the world still has one."""
    path = Path(os.path.abspath(job.source.path or job.source.name))
    world = WorldFacts(path.parent)
    if path.name not in folders.LEVEL_FILES or os.path.isdir(path.parent / "db"):
        return None
    if world.level.data and (world.level.path == path or not job.donor):
        return None
    traces = _traces_in(world)
    donor = _donor(job, world)
    if donor is None and traces.home is None:
        return None
    report = RepairReport("nbt", "value", lambda _: RepairedPart("metadata"))
    if donor:
        name, root = donor
        report.add(b"\0", PartStatus("uncertain", f"made from {name}"))
        report.warnings += _adopt(root["Data"], traces, name)
        is_forge = "FML" in root or os.path.isfile(world.folder / "forcedchunks.dat")
        if is_forge and traces.version < FIRST_NAMED_VERSION:
            report.warnings.append(_FORGE_IDS)
    else:
        root = {"Data": _plain_level(traces)}
        report.add(b"\0", PartStatus("uncertain", "made from what the chunks tell"))
        report.warnings += [_add_generator(root["Data"], traces.version, world), _UNKNOWN]
    report.changes.append(f"made anew from {donor[0] if donor else 'what the chunks tell'}")
    data = root["Data"]
    data["LevelName"] = world.folder.name
    if traces.home:
        data |= {"Time": Long(traces.ticks), "LastPlayed": Long(traces.saved_at * 1000)}
        if not _has_spawn_on_land(data, world):
            report.warnings.append(_set_spawn(data, traces.home, world))
    report.warnings[:] = [f"{path.name}: {warning}" for warning in report.warnings]
    return NbtFile([NbtRoot("", root)], JAVA, Packing("gzip")).write(job.destination), report


_UNKNOWN = (
    "also unknown, and now the game's defaults: the type of world, game mode, difficulty, game rules, "
    "border, data packs, the dragon fight, and before 1.13 the ids of mods' blocks"
)
_FORGE_IDS = (
    "Forge keeps the ids of mods' blocks and items in this file, and the world's own are unknown; unless the "
    "donor has the same, they turn into others or vanish, so try it on a copy of the world"
)


def _donor(job: RepairJob, world: WorldFacts) -> tuple[str, Compound] | None:
    """The level.dat that was named, or else that of another folder of the same Bukkit world."""
    if job.donor:
        root = read_source(job.donor).value
        if not isinstance(root.get("Data"), dict):
            raise FormatError(
                job.donor.name, None, "is no level.dat of a Java world, so it cannot be a donor"
            )
        return job.donor.name, root
    name = re.sub("_(nether|the_end)$", "", world.folder.name)
    for ending in ("", "_nether", "_the_end") if world.server else ():
        level = Level.of(world.folder.with_name(name + ending))
        if level.data and level.path:
            return os.fspath(level.path.relative_to(world.folder.parent)), level.root
    return None


def _adopt(data: Compound, traces: Traces, name: str) -> list[str]:
    """Take out what belongs to the donor alone, and give the warnings."""
    # Without these, the game loads the single player from their own file.
    for key in ("Player", "singleplayer_uuid", "WanderingTraderId"):
        data.pop(key, None)
    warnings = [
        f"its own seed, game rules and dragon fight are unknown, and are now those of {name}, "
        "and new land will fit the old only if that has the same seed"
    ]
    version = data.get("DataVersion")
    if traces.version and version != traces.version:
        warnings.append(
            f"the donor has DataVersion {version} and the newest chunks have {traces.version}; "
            "open the world only in a game as new as both"
        )
    return warnings


def _traces_in(world: WorldFacts) -> Traces:
    stamped = []
    for path in regions_in(_main_dimension(world) / "region"):
        with contextlib.suppress(OSError, FormatError), open_region(path) as region:
            stamped += [(max(region.timestamps), path)] if region.locations else []
    version, ticks, saved_at, home, longest = 0, 0, 0, None, (False, -1)
    for _, path in sorted(stamped, reverse=True)[:_REGIONS_READ]:
        with open_region(path) as region:
            for slot in sorted(region.locations, key=lambda slot: -region.timestamps[slot])[:_CHUNKS_READ]:
                with contextlib.suppress(FormatError):
                    root = region.read(slot).value
                    _, level = level_of(root)
                    version = max(version, _number(root, "DataVersion"))
                    ticks = max(ticks, _number(level, "LastUpdate"))
                    saved_at = max(saved_at, region.timestamps[slot])
                    lived = str(level.get("Status", "full")).endswith("full"), _number(level, "InhabitedTime")
                    if lived > longest:
                        x, z = region.grid.position(slot)
                        home, longest = (x * 16 + 8, z * 16 + 8), lived
    return Traces(version, ticks, saved_at, home)


def _main_dimension(world: WorldFacts) -> Path:
    own = [folder for folder in world.dimensions.values() if folder.is_relative_to(world.folder)]
    return own[0] if own else world.folder


def _number(holder: Compound, key: str) -> int:
    return int(value) if isinstance(value := holder.get(key), int) else 0


def _plain_level(traces: Traces) -> Compound:
    data: Compound = {"version": _ANVIL, "initialized": Byte(1), "GameType": 0, "DayTime": Long(0)}
    if traces.version:
        name = f"DataVersion {traces.version}"
        version = {"Id": traces.version, "Name": name, "Series": "main", "Snapshot": Byte(0)}
        data |= {"DataVersion": traces.version, "Version": version}
    if traces.version > folders.LAST_VERSION_OF_OLD_LAYOUT:
        return data | {
            "difficulty_settings": {"difficulty": "normal", "hardcore": Byte(0), "locked": Byte(0)}
        }
    return data | {"Difficulty": Byte(2), "hardcore": Byte(0), "allowCommands": Byte(0)}


def _add_generator(data: Compound, version: int, world: WorldFacts) -> str:
    """Add the seed and the dimensions in the form of that version, and say where the seed is from."""
    if version > folders.LAST_VERSION_OF_OLD_LAYOUT:
        if any(os.path.isfile(world.folder / name) for name in GENERATOR_FILES):
            return "the seed is still in world_gen_settings.dat"
        return "the seed is unknown: world_gen_settings.dat is gone too, and the game needs a copy of it"
    known = _configured_seed(world)
    seed = Long(known or 0)
    if version < _GENERATOR_SETTINGS:
        data |= {
            "RandomSeed": seed,
            "generatorName": "default",
            "generatorVersion": 1,
            "MapFeatures": Byte(1),
        }
    else:
        features = {"generate_features": Byte(1), "bonus_chest": Byte(0)}
        data["WorldGenSettings"] = {"seed": seed, **features, "dimensions": _dimensions(version, seed)}
    if known is not None:
        return f"the seed {known} is that of server.properties, which is right unless it was changed since"
    return (
        "the seed is unknown and is now 0, so new land will not fit the old; if you know it, undo this, "
        "create a world with it and name that with --donor"
    )


def _dimensions(version: int, seed: Long) -> Compound:
    own_seed = {"seed": seed} if version < _ONE_SEED else {}
    overworld: Compound = {"type": "minecraft:multi_noise", "preset": OVERWORLD}
    if version < _NOISE_BIOMES:
        overworld = {"type": "minecraft:vanilla_layered", "large_biomes": Byte(0)}
    parts = {
        OVERWORLD: (OVERWORLD, overworld),
        NETHER: ("minecraft:nether", {"type": "minecraft:multi_noise", "preset": "minecraft:nether"}),
        END: ("minecraft:end", {"type": END}),
    }
    noise = {"type": "minecraft:noise", **own_seed}
    return {
        name: {"type": name, "generator": {**noise, "settings": settings, "biome_source": biomes | own_seed}}
        for name, (settings, biomes) in parts.items()
    }


def _configured_seed(world: WorldFacts) -> int | None:
    text = folders.server_setting(world.server, "level-seed") if world.server else None
    if not text:
        return None
    if re.fullmatch(r"[-+]?[0-9]{1,19}", text) and -(1 << 63) <= int(text) < 1 << 63:
        return int(text)
    # Any other text counts as Java's hash of it.
    code, units = 0, text.encode("utf-16-be", "surrogatepass")
    for at in range(0, len(units), 2):
        code = (31 * code + int.from_bytes(units[at : at + 2])) % (1 << 32)
    return code - (code >> 31 << 32)


def _has_spawn_on_land(data: Compound, world: WorldFacts) -> bool:
    spawn = spawn_column(data)
    return spawn is not None and not world.lacks_chunk(region_at(_main_dimension(world), *spawn), *spawn)


def _set_spawn(data: Compound, home: tuple[int, int], world: WorldFacts) -> str:
    y = ground_height(_main_dimension(world), *home)
    spawn = [home[0], SEA_LEVEL if y is None else y, home[1]]
    if _number(data, "DataVersion") >= _SPAWN_COMPOUND:
        data["spawn"] = {
            "pos": Array.of(INT_ARRAY, spawn),
            "dimension": OVERWORLD,
            "yaw": Float(0),
            "pitch": Float(0),
        }
    else:
        data.update(zip(("SpawnX", "SpawnY", "SpawnZ"), spawn, strict=True))
    return f"the spawn is unknown, and is now {position_text(spawn)}, where players have spent much time"
