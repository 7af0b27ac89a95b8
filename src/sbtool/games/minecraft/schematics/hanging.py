"""Paintings, item frames and leash knots, which store the block that they hang in: their anchor."""

from __future__ import annotations

import math
from collections.abc import Sequence

from sbtool.core.tagged.tags import INT_ARRAY, Array
from sbtool.games.minecraft.schematics.fields import as_point
from sbtool.games.minecraft.schematics.model import Compound, Point, Thing, minus, plus

_OLD_KEYS, _KEY = ("TileX", "TileY", "TileZ"), "block_pos"
_PAINTINGS = ("minecraft:painting", "Painting")
#: The x and z of the side to which a wide painting is off centre, by its facing.
_OFF_CENTRE = ((1, 0), (0, 1), (-1, 0), (0, -1))


def anchor_in(tags: Compound) -> Point | None:
    return as_point(tags.get(_KEY)) or as_point([tags.get(key) for key in _OLD_KEYS])


def with_anchor(tags: Compound, anchor: Point) -> Compound:
    changed = dict(tags)
    if _OLD_KEYS[0] in tags:
        changed.update(zip(_OLD_KEYS, anchor, strict=True))
    if _KEY in tags:
        changed[_KEY] = Array.of(INT_ARRAY, anchor)
    return changed


def fits(anchor: Point, position: Sequence[float]) -> bool:
    """Whether something at this position may hang in that block."""
    return all(0 <= step <= 1 for step in minus(position, anchor))


def cell_of(entity: Thing) -> Point:
    """The block that it hangs in, told by its position, since a stored anchor may count from anywhere."""
    facing = entity.tags.get("facing", entity.tags.get("Facing"))
    if entity.id not in _PAINTINGS or not isinstance(facing, int) or _is_at_corner(entity):
        return entity.cell
    # With an even width or height, a painting's middle is on the edge between two blocks.
    (x, y, z), (along_x, along_z) = entity.position, _OFF_CENTRE[facing % 4]
    return math.floor(x - along_x / 4), math.floor(y - 1 / 4), math.floor(z - along_z / 4)


def centred(entity: Thing) -> Thing:
    """Take what WorldEdit has put on the corner of its block to the middle, for tools that go by position."""
    if anchor_in(entity.tags) == entity.position:
        return Thing(entity.id, plus(entity.position, (0.5, 0.5, 0.5)), entity.tags)
    return entity


def _is_at_corner(entity: Thing) -> bool:
    """WorldEdit stores the corner of the block. The game never does: a painting stands off its wall."""
    return entity.position == entity.cell
