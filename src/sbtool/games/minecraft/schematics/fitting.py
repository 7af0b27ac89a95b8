"""Fitting block entities and entities to another file."""

from __future__ import annotations

import math

from sbtool.core.tagged.tags import INT_ARRAY, Array
from sbtool.games.minecraft.schematics.model import Block, Thing

#: The block entities that are not named as their block is, by how the block's name ends.
_IDS_BY_ENDING = {
    **{kind: kind for kind in ("hanging_sign", "sign", "bed", "banner", "shulker_box", "skull", "campfire")},
    **{kind: kind for kind in ("command_block", "shelf", "copper_golem_statue", "trial_spawner")},
    "head": "skull",
    "bee_nest": "beehive",
    "spawner": "mob_spawner",
    "moving_piston": "piston",
    "copper_chest": "chest",
    "suspicious_sand": "brushable_block",
    "suspicious_gravel": "brushable_block",
}
#: The x and z of the side to which a wide painting is off centre, by its facing.
_OFF_CENTRE = ((1, 0), (0, 1), (-1, 0), (0, -1))
_TILE = ("TileX", "TileY", "TileZ")


def _converted_block_entity(thing: Thing, block: Block) -> Thing:
    """Some versions of Litematica store no id, which every other kind of file must have."""
    return Thing(thing.id or _id_for(block), thing.position, thing.tags)


def _converted_entity(thing: Thing) -> Thing:
    """A frame or painting also names the block that it hangs in, and the game drops it if that is far off."""
    tags = dict(thing.tags)
    if _TILE[0] in tags:
        tags.update(zip(_TILE, _hanging_cell(thing), strict=True))
    if isinstance(tags.get("block_pos"), Array):
        tags["block_pos"] = Array.of(INT_ARRAY, _hanging_cell(thing))
    return Thing(thing.id, thing.position, tags)


def _id_for(block: Block) -> str:
    if not block.name.startswith("minecraft:"):
        return block.name
    ids = (f"minecraft:{name}" for ending, name in _IDS_BY_ENDING.items() if block.name.endswith(ending))
    return next(ids, block.name)


def _hanging_cell(thing: Thing) -> tuple[int, int, int]:
    facing = thing.tags.get("facing", thing.tags.get("Facing"))
    if thing.id != "minecraft:painting" or not isinstance(facing, int):
        return thing.cell
    # With an even width or height, a painting's middle is on the edge between two blocks.
    (x, y, z), (along_x, along_z) = thing.position, _OFF_CENTRE[facing % 4]
    return math.floor(x - along_x / 4), math.floor(y - 1 / 4), math.floor(z - along_z / 4)
