"""All that is known of the block at one position."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sbtool.core.errors import NotFoundError
from sbtool.core.values import Value
from sbtool.core.wording import position_text
from sbtool.games.minecraft.blocks.counting import Row, block_facts, sections_with_air
from sbtool.games.minecraft.blocks.selection import SIDE, Area, Point
from sbtool.games.minecraft.blocks.world import Dimension
from sbtool.games.minecraft.schematics.model import VOID, Part, Thing


def block_in_world(dimension: Dimension, point: Point) -> Row:
    x, y, z = point
    position = x // SIDE, z // SIDE
    rows = []
    for chunk in dimension.chunks(Area.of_chunk(*position)):
        if not chunk.has_terrain:
            continue
        section = next((one for one in sections_with_air(chunk) if one.y == y // SIDE), None)
        if section is None:
            heights = f"from {chunk.heights.start * SIDE} to {chunk.heights.stop * SIDE - 1}"
            raise NotFoundError(f"{dimension.where}: chunk {position_text(position)} has blocks {heights}")
        block = section.palette[int(section.indexes[y % SIDE, z % SIDE, x % SIDE])]
        rows.append(
            {
                **dict(zip("xyz", point, strict=True)),
                **block_facts(block, dimension.numeric_names),
                "biome": next(filter(None, (cells.at(point) for cells in chunk.biomes())), None),
                "dimension": dimension.name,
                "file": chunk.file,
                "chunk": position_text(position),
                "block_entity": _block_entity_at(chunk.block_entities(), point),
                "status": chunk.status,
            }
        )
    if not rows:
        for error in dimension.hidden_damage(Area.of_chunk(*position)):
            raise error
        problem = f"{position_text(point)} is in chunk {position_text(position)}, which does not exist"
        raise NotFoundError(f"{dimension.where}: {problem}", "is it in another --dimension?")
    return rows[0]


def block_in_schematic(name: str, parts: Sequence[Part], point: Point) -> Row:
    holding = [(part, block) for part in parts if (block := part.block_at(point)) and block != VOID]
    if not holding:
        hint = "positions count from 0,0,0 at its lowest corner; `sbtool info` gives its size"
        raise NotFoundError(f"{name}: has no block at {position_text(point)}", hint)
    # Where the regions of a litematic overlap, one may have a block where another has air.
    part, block = min(holding, key=lambda pair: pair[1].is_empty)
    return {
        **dict(zip("xyz", point, strict=True)),
        **block_facts(block, {}),
        "file": name,
        "block_entity": _block_entity_at(part.block_entities, point),
    }


def _block_entity_at(things: Iterable[Thing], point: Point) -> Value:
    found = next((thing for thing in things if thing.position == point), None)
    return found and {"id": found.id, **dict(zip("xyz", point, strict=True)), **found.tags}
