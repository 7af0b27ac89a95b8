"""How a biome shifts the colour of plants and water, told from its name."""

from __future__ import annotations

from sbtool.games.minecraft.pictures.colors import Name, look_of
from sbtool.pictures.colors import Color

Shift = tuple[float, float, float]

_NONE: Shift = (1, 1, 1)
# The first that fits wins. Each is a factor for red, green and blue.
_PLANTS: dict[str, Shift] = {
    "swamp marsh bog bayou wetland": (0.86, 0.7, 0.78),
    "badlands mesa": (1.3, 0.86, 1.0),
    "desert savanna steppe outback wasteland": (1.42, 0.98, 1.06),
    "jungle rainforest mushroom tropical": (0.74, 1.06, 0.66),
    "pale": (0.98, 0.8, 1.4),
    "dark": (0.76, 0.8, 0.72),
    "snowy frozen ice tundra peaks": (0.96, 0.96, 1.6),
    "taiga windswept mountains grove coniferous stony": (0.96, 0.94, 1.28),
    "forest woods": (0.88, 0.98, 0.94),
}
_WATERS: dict[str, Shift] = {
    "swamp marsh bog bayou wetland": (1.2, 0.98, 0.56),
    "warm": (1, 1.3, 1.04),
    "lukewarm": (1, 1.16, 1.02),
    "cold frozen": (0.95, 0.86, 0.98),
}
#: The block that stands for a biome in a legend, if that is not grass.
_TYPICAL = {
    "ocean river": "water",
    "desert beach": "sand",
    "badlands mesa": "red_sand",
    "snowy ice peaks": "snow",
    "nether crimson soul basalt": "netherrack",
    "warped": "warped_nylium",
    "end": "end_stone",
    "caves shore": "stone",
}
#: What the numbered biomes of releases before 1.18 are called now, or were called last.
_NUMBERED = """
    ocean plains desert mountains forest taiga swamp river nether_wastes the_end
    frozen_ocean frozen_river snowy_plains snowy_mountains mushroom_fields
    mushroom_field_shore beach desert_hills wooded_hills taiga_hills
    mountain_edge jungle jungle_hills sparse_jungle deep_ocean
    stony_shore snowy_beach birch_forest birch_forest_hills dark_forest
    snowy_taiga snowy_taiga_hills giant_tree_taiga giant_tree_taiga_hills wooded_mountains
    savanna savanna_plateau badlands wooded_badlands badlands_plateau
""".split()  # noqa: SIM905
#: From 1.13. Before, these numbers were free for mods.
_NUMBERED_LATER = """
    small_end_islands end_midlands end_highlands end_barrens warm_ocean lukewarm_ocean cold_ocean
    deep_warm_ocean deep_lukewarm_ocean deep_cold_ocean deep_frozen_ocean
""".split()  # noqa: SIM905
_FIRST_VARIANT = 128


def plant_shift(biome: str) -> Shift:
    return _shift(biome, _PLANTS)


def water_shift(biome: str) -> Shift:
    return _shift(biome, _WATERS)


def biome_color(biome: str) -> Color:
    name = Name(biome)
    look = look_of(
        next((block for words, block in _TYPICAL.items() if name.has(*words.split())), "grass_block")
    )
    shift = water_shift(biome) if look.is_water else plant_shift(biome) if look.is_tinted else _NONE
    red, green, blue = (min(round(own * factor), 255) for own, factor in zip(look.color, shift, strict=True))
    return red, green, blue


def numbered_biome(number: int, is_before_1_13: bool) -> str:
    names = _NUMBERED if is_before_1_13 else _NUMBERED + _NUMBERED_LATER
    if 0 <= number < len(names):
        return names[number]
    if 0 < number - _FIRST_VARIANT < len(_NUMBERED):
        return f"{_NUMBERED[number - _FIRST_VARIANT]} variant"
    return f"biome {number}"


def _shift(biome: str, table: dict[str, Shift]) -> Shift:
    name = Name(biome)
    return next((shift for words, shift in table.items() if name.has(*words.split())), _NONE)
