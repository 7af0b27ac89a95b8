"""Joining the parts of a build into one, and cutting a box out of it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from sbtool.games.minecraft.schematics import model
from sbtool.games.minecraft.schematics.fields import checked_volume
from sbtool.games.minecraft.schematics.model import VOID, Biomes, Build, Part, Point, Thing


def joined(build: Build, file_name: str) -> Part:
    """All parts as one, with void between. Where they overlap the later one wins, but not with air."""
    if len(build.parts) == 1:
        return build.parts[0]
    width, height, length = build.size
    checked_volume(build.size, file_name)
    palette = list(dict.fromkeys([VOID, *(block for part in build.parts for block in part.palette)]))
    is_empty = np.array([block.is_empty for block in palette])
    indexes = np.zeros((height, length, width), model.index_type(len(palette)))
    block_entities: dict[Point, Thing] = {}
    for part in build.parts:
        window, added = indexes[_slices(part.corner, part.size)], part.indexes_into(palette)
        np.copyto(window, added, where=~is_empty[added] | (window == 0))
        for cell in [cell for cell in block_entities if not (part.block_at(cell) or VOID).is_empty]:
            del block_entities[cell]
        block_entities.update((thing.cell, thing) for thing in part.block_entities)
    entities = [entity for part in build.parts for entity in part.entities]
    return Part(palette, indexes, list(block_entities.values()), entities)


def cropped(build: Build, low: Point, high: Point) -> Build:
    """What lies from `low` to `high`, both included, counted from its own lowest corner."""
    parts = [piece for part in build.parts if (piece := _piece(part, low, high)) is not None]
    x, y, z = (min((part.corner[axis] for part in parts), default=0) for axis in range(3))
    return build._replace(
        parts=[_shifted(part, (x, y, z)) for part in parts],
        paste_offset=model.plus(build.paste_offset, (x, y, z)),
        world_corner=model.plus(build.world_corner, (x, y, z)),
    )


def _slices(start: Sequence[int], size: Sequence[int]) -> tuple[slice, slice, slice]:
    x, y, z = (slice(first, first + side) for first, side in zip(start, size, strict=True))
    return y, z, x


def _piece(part: Part, low: Point, high: Point) -> Part | None:
    x, y, z = start = list(map(max, low, part.corner))
    end = list(map(min, model.plus(high, (1, 1, 1)), model.plus(part.corner, part.size)))
    if min(size := model.minus(end, start)) <= 0:
        return None

    def inside(things: Sequence[Thing]) -> list[Thing]:
        return [thing for thing in things if all(start[n] <= thing.position[n] < end[n] for n in range(3))]

    window = _slices(model.minus(start, part.corner), size)
    biomes = part.biomes and Biomes(
        part.biomes.palette, np.broadcast_to(part.biomes.indexes, part.indexes.shape)[window]
    )
    things = inside(part.block_entities), inside(part.entities)
    return Part(part.palette, part.indexes[window], *things, biomes, (x, y, z), part.name)


def _shifted(part: Part, origin: Point) -> Part:
    def moved(things: Sequence[Thing]) -> list[Thing]:
        return [Thing(thing.id, model.minus(thing.position, origin), thing.tags) for thing in things]

    return part._replace(
        corner=model.minus(part.corner, origin),
        block_entities=moved(part.block_entities),
        entities=moved(part.entities),
    )
