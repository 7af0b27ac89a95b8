"""What `info` says of the kinds of file that are NBT with a known layout."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from sbtool.core.tagged.tags import Array
from sbtool.core.values import Value, dig
from sbtool.core.wording import LATEST_TIME, iso_time
from sbtool.games.minecraft.formats.detect import value_in_file

Facts = dict[str, Value]

_GAME_MODES = {0: "survival", 1: "creative", 2: "adventure", 3: "spectator"}
_BEDROCK_GAME_MODES = {0: "survival", 1: "creative", 2: "adventure", 5: "default", 6: "spectator"}
_DIFFICULTIES = {0: "peaceful", 1: "easy", 2: "normal", 3: "hard"}
_DIMENSIONS = {-1: "minecraft:the_nether", 0: "minecraft:overworld", 1: "minecraft:the_end"}
_TICKS_PER_SECOND = 20
#: From 26.1 the seed is in this file, seen from level.dat. Paper has one in each dimension.
_GENERATOR_SETTINGS = "data/minecraft/world_gen_settings.dat"
_OVERWORLD = "dimensions/minecraft/overworld"


def summarise(root: Value, path: Path | None) -> Facts:
    """The `kind` of a file and its chief facts; nothing for other layouts. Facts that it lacks are None."""
    if not isinstance(root, dict):
        return {}
    facts = next(filter(None, (describe(root) for describe in _KINDS)), {})
    if facts.get("kind") == "level" and facts["seed"] is None and path is not None:
        files = (folder / _GENERATOR_SETTINGS for folder in (path.parent, path.parent / _OVERWORLD))
        seeds = (_first(int, value_in_file(file), "data/seed") for file in files)
        facts["seed"] = next((seed for seed in seeds if seed is not None), None)
    return facts


def time_if_set(seconds: int | None) -> str | None:
    return iso_time(seconds) if seconds is not None and 0 < seconds < LATEST_TIME else None


def _java_level(root: Facts) -> Facts | None:
    data = root.get("Data")
    if not _has(data, "LevelName") and not _has(data, "RandomSeed", "SpawnX"):
        return None
    hardcore = _first(int, data, "hardcore", "difficulty_settings/hardcore")
    return {
        "kind": "level",
        "name": _first(str, data, "LevelName"),
        "version": _first(str, data, "Version/Name"),
        "data_version": _first(int, data, "DataVersion"),
        "seed": _first(int, data, "WorldGenSettings/seed", "RandomSeed"),
        "mode": _named(_GAME_MODES, data, "GameType"),
        "difficulty": _named(_DIFFICULTIES, data, "Difficulty", "difficulty_settings/difficulty"),
        "hardcore": None if hardcore is None else bool(hardcore),
        "last_played": time_if_set((_first(int, data, "LastPlayed") or 0) // 1000),
        "played_seconds": _played_seconds(data, "Time"),
    }


def _bedrock_level(root: Facts) -> Facts | None:
    if not _has(root, "LevelName", "StorageVersion"):
        return None
    return {
        "kind": "level",
        "name": _first(str, root, "LevelName"),
        "version": ".".join(map(str, _numbers(root.get("lastOpenedWithVersion")) or [])) or None,
        "seed": _first(int, root, "RandomSeed"),
        "mode": _named(_BEDROCK_GAME_MODES, root, "GameType"),
        "difficulty": _named(_DIFFICULTIES, root, "Difficulty"),
        "last_played": time_if_set(_first(int, root, "LastPlayed")),
        "played_seconds": _played_seconds(root, "currentTick"),
    }


def _player(root: Facts) -> Facts | None:
    if not _has(root, "Inventory", "Pos") or "id" in root:
        return None
    position = _numbers(root["Pos"])
    return {
        "kind": "player",
        "dimension": _named(_DIMENSIONS, root, "Dimension"),
        "position": position
        and [round(number, 1) if number - number == 0 else number for number in position],
        "mode": _named(_GAME_MODES, root, "playerGameType"),
        "health": _first(int | float, root, "Health"),
        "xp_level": _first(int, root, "XpLevel"),
        "inventory_stacks": _count(root, "Inventory"),
        "ender_chest_stacks": _count(root, "EnderItems"),
        "data_version": _first(int, root, "DataVersion"),
    }


def _servers(root: Facts) -> Facts | None:
    servers = _first(list, root, "servers")
    if servers is None:
        return None
    # Addresses are left out, since summaries get pasted in public.
    return {
        "kind": "servers",
        "servers": len(servers),
        "names": [_first(str, entry, "name") for entry in servers],
    }


def _map(root: Facts) -> Facts | None:
    data = root.get("data")
    if not _has(data, "colors"):
        return None
    return {
        "kind": "map",
        "dimension": _named(_DIMENSIONS, data, "dimension"),
        "center": {"x": _first(int, data, "xCenter"), "z": _first(int, data, "zCenter")},
        "scale": _first(int, data, "scale"),
        "locked": bool(_first(int, data, "locked")),
        "data_version": _first(int, root, "DataVersion"),
    }


def _schematic(root: Facts) -> Facts | None:
    """Sponge's .schem, whose version 3 lies one level down, or MCEdit's .schematic."""
    body = root.get("Schematic", root)
    if not _has(body, "Width", "Height", "Length"):
        return None
    # The sizes are unsigned, though a Short is not.
    size = [(_first(int, body, side) or 0) & 0xFFFF for side in ("Width", "Height", "Length")]
    numeric_ids = _first(Array, body, "Blocks")
    if numeric_ids is None:
        kind, palette = "sponge-schematic", _count(body, "Palette", "Blocks/Palette")
    else:
        kind, palette = "mcedit-schematic", len(set(numeric_ids.stored))
    return {
        **_build(kind, size, palette),
        "block_entities": _count(body, "BlockEntities", "Blocks/BlockEntities", "TileEntities"),
        "schematic_version": _first(int, body, "Version"),
        "data_version": _first(int, body, "DataVersion"),
    }


def _litematic(root: Facts) -> Facts | None:
    regions = _first(dict, root, "Regions")
    if regions is None or "Metadata" not in root:
        return None
    size = [_first(int, root, f"Metadata/EnclosingSize/{axis}") for axis in "xyz"]
    palettes = (_first(list, region, "BlockStatePalette") or [] for region in regions.values())
    return {
        **_build("litematic", size, len({repr(state) for palette in palettes for state in palette})),
        "name": _first(str, root, "Metadata/Name"),
        "blocks": _first(int, root, "Metadata/TotalBlocks"),
        "regions": len(regions),
        "schematic_version": _first(int, root, "Version"),
        "data_version": _first(int, root, "MinecraftDataVersion"),
    }


def _structure(root: Facts) -> Facts | None:
    size = _numbers(root.get("size"))
    if _has(root, "size", "structure"):
        palette = _count(root, "structure/palette/default/block_palette")
        return {**_build("mcstructure", size, palette), "entities": _count(root, "structure/entities")}
    if not _has(root, "size", "blocks"):
        return None
    # Shipwrecks have several palettes of the same length.
    states = root.get("palette", dig(root, "palettes", 0))
    return {
        **_build("structure", size, len(states) if isinstance(states, list) else None),
        "blocks": _count(root, "blocks"),
        "entities": _count(root, "entities"),
        "data_version": _first(int, root, "DataVersion"),
    }


_KINDS: tuple[Callable[[Facts], Facts | None], ...] = (
    _java_level,
    _bedrock_level,
    _player,
    _servers,
    _map,
    _schematic,
    _litematic,
    _structure,
)


def _build(kind: str, size: list[Value] | None, palette: int | None) -> Facts:
    return {"kind": kind, "size": size and dict(zip("xyz", size, strict=False)), "palette": palette}


def _played_seconds(level: Value, key: str) -> int | None:
    ticks = _first(int, level, key)
    return None if ticks is None else int(ticks // _TICKS_PER_SECOND)


def _has(value: Value, *keys: str) -> bool:
    return isinstance(value, dict) and all(key in value for key in keys)


def _first(kind: Value, value: Value, *places: str) -> Value:
    """The first value of this type at one of these places, whose keys are joined by slashes."""
    found = (dig(value, *place.split("/")) for place in places)
    return next((member for member in found if isinstance(member, kind)), None)


def _named(names: dict[int, str], value: Value, *places: str) -> Value:
    code = _first(int | str, value, *places)
    return names.get(code, code)


def _count(value: Value, *places: str) -> int | None:
    items = _first(dict | list, value, *places)
    return None if items is None else len(items)


def _numbers(value: Value) -> list[Value] | None:
    items = value.tolist() if isinstance(value, Array) else value
    return items if isinstance(items, list) and all(isinstance(item, int | float) for item in items) else None
