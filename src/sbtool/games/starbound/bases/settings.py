"""Reading `FIELD=VALUE` for a change to tiles."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from sbtool.core.errors import UsageError
from sbtool.games.starbound.bases import sectors
from sbtool.games.starbound.formats.world import tile_layouts as layouts
from sbtool.games.starbound.formats.world.tile_names import TileNames
from sbtool.games.starbound.formats.world.tile_query import check_field, parse_values
from sbtool.games.starbound.rules.tiles import STRUCTURE

Settings = dict[str, float]

_TYPES = dict(layouts.TILE_ROOTED)
_HIGHEST = {"collision": max(layouts.COLLISION_NAMES), "liquid_source": 1, "biome_transition": 1, "rooted": 0}
_LARGEST_FLOAT = float(np.finfo(np.float32).max)
_UNRESOLVED = "stands for what is not generated yet, and the game would never fill it in"
_BAD_MATERIALS = {
    **dict.fromkeys((layouts.NULL_MATERIAL, *sectors.PLACEHOLDERS), _UNRESOLVED),
    **dict.fromkeys(sectors.OBJECT_TILES, "belongs to an object, and would be an invisible wall without it"),
    STRUCTURE: "is a ship's hull, and would be an invisible wall elsewhere",
}
_BAD_MODS = dict.fromkeys(sectors.MOD_PLACEHOLDERS, _UNRESOLVED)


def parse_settings(texts: Iterable[str], names: TileNames) -> Settings:
    settings: Settings = {}
    for text in texts:
        field, equals, word = (part.strip() for part in text.partition("="))
        if not (equals and word):
            raise UsageError(f"expected FIELD=VALUE, not {text!r}")
        if check_field(field) in settings:
            raise UsageError(f"{field} is set twice")
        settings[field] = parse_setting(field, word, names)
    return settings


def parse_setting(field: str, word: str, names: TileNames) -> float:
    if field not in _TYPES:
        hint = "rooted=0 frees a tile" if field in layouts.ROOT_FIELDS else None
        raise UsageError(f"{field} cannot be set", hint)
    value, *others = parse_values(field, word, names)
    if field in layouts.FLOAT_FIELDS:
        if not (math.isfinite(value) and 0 <= value <= _LARGEST_FLOAT):
            raise UsageError(f"{field} takes a number from 0 up, not {word}")
        return value
    lowest, highest = int(field == "collision"), _HIGHEST.get(field, np.iinfo(_TYPES[field]).max)
    if not lowest <= value <= highest:
        raise UsageError(f"{field} takes {f'{lowest} to {highest}' if highest else 'only 0'}, not {word}")
    bad = {"material": _BAD_MATERIALS, "mod": _BAD_MODS}.get(field.rpartition("_")[2], {})
    if value in bad:
        raise UsageError(f"{field} cannot be set to {word}, which {bad[int(value)]}")
    if others:
        raise UsageError(f"{word} names several values of {field}", f"give a number, such as {value}")
    return value
