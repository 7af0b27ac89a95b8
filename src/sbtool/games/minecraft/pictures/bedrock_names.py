"""Bedrock's blocks by the names that give them the right colour. Older ones keep their kind in a state."""

from __future__ import annotations

import functools

from sbtool.games.minecraft.pictures.color_words import DYES
from sbtool.games.minecraft.pictures.numeric_names import name_to_draw
from sbtool.games.minecraft.schematics.model import Block

#: Where the same name means something else in Java, or says nothing of the look.
_RENAMED = {
    "grass": "grass_block",
    "invisibleBedrock": "barrier",
    "invisible_bedrock": "barrier",
    "reeds": "sugar_cane",
    "waterlily": "lily_pad",
    "stonebrick": "stone_bricks",
    "red_flower": "poppy",
    "yellow_flower": "dandelion",
    "portal": "nether_portal",
}
#: The numbers that the editions gave to different blocks. `*` stands for a dye.
_NUMBERED = {
    95: "barrier",
    125: "dropper",
    126: "activator_rail",
    157: "oak_planks",
    158: "oak_slab",
    198: "dirt_path",
    199: "item_frame",
    208: "end_rod",
    218: "*_shulker_box",
    236: "*_concrete",
    237: "*_concrete_powder",
    241: "*_stained_glass",
    243: "podzol",
    244: "beetroots",
}
#: Up to 1.12 the kind is `val`, which is the data of the block with this number.
_NUMBERS = {
    "stone": 1,
    "planks": 5,
    "sand": 12,
    "log": 17,
    "leaves": 18,
    "wool": 35,
    "leaves2": 161,
    "log2": 162,
    "stained_hardened_clay": 159,
    "carpet": 171,
    "concrete": 236,
    "concretePowder": 237,
    "stained_glass": 241,
    "shulker_box": 218,
}
_KINDS = ("color", "wood_type", "old_log_type", "new_log_type", "old_leaf_type", "new_leaf_type", "sand_type")


@functools.lru_cache(1 << 14)
def bedrock_name_to_draw(block: Block) -> str:
    space, _, name = block.name.partition(":")
    if space.isdecimal() and name.isdecimal() and len(block.name) < 12:
        return _of_numbers(int(space), int(name))
    if space != "minecraft":
        return block.name
    states = dict(block.properties)
    if name in _NUMBERS and isinstance(data := states.get("val"), int):
        return _of_numbers(_NUMBERS[name], data & 15)
    if kind := next((states[key] for key in _KINDS if key in states), None):
        return f"{kind}_{name.removesuffix('2')}"
    return _RENAMED.get(name, block.name)


def _of_numbers(number: int, data: int) -> str:
    if number in _NUMBERED:
        return _NUMBERED[number].replace("*", list(DYES)[data % len(DYES)])
    return name_to_draw(f"{number}:{data}", {})
