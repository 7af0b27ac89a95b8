"""What a block looks like, told from its name alone, so that new and modded blocks get a suitable colour."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable
from typing import NamedTuple

from sbtool.games.minecraft.pictures.color_words import BARKS, DYES, LEAVES, MATERIALS, WOODEN, WOODS
from sbtool.pictures.colors import Color, mixed, pick, rgb

_GRASS, _FOLIAGE = rgb(0x74A84A), rgb(0x447E2C)
_UNKNOWN = (0x8A8478, 0x7C8488, 0x8C7C70, 0x7E8672, 0x847C8C)
_UNSEEN = {"air", "cave_air", "void_air", "void", "structure_void", "barrier", "light", "light_block"}
_WATERY = {"water", "flowing_water", "bubble_column", "kelp", "kelp_plant", "seagrass", "tall_seagrass"}
_GREEN = ("grass", "tallgrass", "fern", "double_plant")
_LEAFY = ("leaves", "leaves2", "leaf", "vine", "vines")
_DYED = ("wool", "carpet", "concrete", "bed", "banner", "candle", "shulker", "glazed")
_GLOWING = (
    *("lava", "fire", "campfire", "torch", "lantern", "sealantern", "glowstone"),
    *("shroomlight", "froglight", "end_rod", "beacon", "nether_portal"),
)
# From above these are specks, which would only make a map noisy.
_SLIGHT = (
    *("short_grass", "tall_grass", "tallgrass", "dry_grass", "fern", "double_plant", "vine", "lichen"),
    *("tripwire", "button", "lever", "ladder", "sign", "torch", "sprouts", "crimson_roots", "warped_roots"),
)


class BlockLook(NamedTuple):
    color: Color
    is_unseen: bool = False
    is_water: bool = False
    #: A map shows what is under it.
    is_slight: bool = False
    #: Its colour shifts with the biome.
    is_tinted: bool = False
    glows: bool = False


class Name:
    """A block's name without its namespace, asked for whole words."""

    def __init__(self, name: str) -> None:
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[^A-Za-z0-9]", "_", name.rpartition(":")[2])
        self.text = spaced.lower().replace("silver", "light_gray")
        self._padded = f"_{self.text}_"

    def has(self, *words: str) -> bool:
        return any(f"_{word}_" in self._padded for word in words)

    def best_of(self, words: Iterable[str]) -> str | None:
        """Of the words that the name has, the one with the most parts."""
        return max(filter(self.has, words), key=lambda word: word.count("_"), default=None)


@functools.lru_cache(1 << 14)
def look_of(block_name: str) -> BlockLook:
    name = Name(block_name)
    if name.text in _UNSEEN or name.text.startswith("light_block"):
        return BlockLook((0, 0, 0), is_unseen=True)
    if name.text in _WATERY:
        return BlockLook(rgb(MATERIALS["water"]), is_water=True)
    green = _green(name)
    return BlockLook(
        green or _color(name),
        is_slight=name.has(*_SLIGHT) or block_name == "minecraft:grass",
        is_tinted=green is not None,
        glows=name.has(*_GLOWING) and not name.has("coral", "cauldron"),
    )


def _green(name: Name) -> Color | None:
    if name.has(*_LEAFY) and not name.has(*LEAVES, "weeping", "twisting", "litter"):
        return _FOLIAGE
    return _GRASS if name.has(*_GREEN) and not name.has("path", "dry") else None


def _color(name: Name) -> Color:
    if name.has(*_LEAFY) and (tree := name.best_of(LEAVES)):
        return rgb(LEAVES[tree])
    if dyed := _dyed(name):
        return dyed
    if (wood := name.best_of(WOODS)) and name.has(*WOODEN) and not name.has("wart"):
        has_bark = name.has("log", "wood", "stem", "hyphae") and not name.has("stripped")
        return rgb(BARKS.get(wood, WOODS[wood]) if has_bark else WOODS[wood])
    if name.has("cauldron"):
        return rgb(MATERIALS["cauldron"])
    # Mods run words together, as in `oreblock` and `blockmarble`.
    inside = (word for word in MATERIALS if len(word) > 3 and word in name.text)
    if word := name.best_of(MATERIALS) or max(inside, key=len, default=None):
        return rgb(MATERIALS[word])
    dye = name.best_of(DYES)
    return rgb(DYES[dye]) if dye else pick(_UNKNOWN, name.text)


def _dyed(name: Name) -> Color | None:
    dye = name.best_of(DYES)
    if dye is None:
        return None
    if name.has(*_DYED):
        return rgb(DYES[dye])
    if name.has("terracotta", "clay"):
        return mixed(rgb(DYES[dye]), rgb(0x8A563E if dye != "black" else 0x38241A), 0.42)
    return mixed(rgb(DYES[dye]), rgb(MATERIALS["glass"]), 0.25) if name.has("glass") else None
