"""The .nbt files of structure blocks and data packs, which list their cells one by one."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from sbtool.core.values import dig
from sbtool.games.minecraft.schematics import hanging, model, things
from sbtool.games.minecraft.schematics.fields import Fields, checked_volume
from sbtool.games.minecraft.schematics.model import VOID, Block, Build, Compound, Part, Point, Thing
from sbtool.games.minecraft.schematics.palettes import palette_entry, read_palette


def read(root: Fields, with_things: bool) -> Build:
    width, height, length = size = root.point("size")
    checked_volume(size, root.file_name)
    palette = _first_palette(root)
    indexes = np.full((height, length, width), len(palette), model.index_type(len(palette) + 1))
    block_entities = []
    for cell in root.children("blocks"):
        (x, y, z), state = cell.point("pos"), cell.need("state", int)
        if not (0 <= x < width and 0 <= y < height and 0 <= z < length):
            raise cell.error("pos", f"{x},{y},{z} is outside the size, {width} x {height} x {length}")
        if not 0 <= state < len(palette):
            raise cell.error("state", f"is {state}, and the palette has {len(palette)} entries")
        indexes[y, z, x] = state
        if with_things and "nbt" in cell.tags:
            data = cell.child("nbt")
            block_entities.append(Thing(data.text("id"), (x, y, z), data.without("id", *"xyz"), data.tags))
    entities = [_entity(item) for item in root.children("entities")] if with_things else []
    part = Part([*palette, VOID], indexes, block_entities, entities)
    return Build(
        [part], root.get("DataVersion", int), author=root.text("author"), world_corner=_world_corner(entities)
    )


def store(root: Compound, old: Build, parts: Sequence[Part]) -> Compound:
    before, part = old.parts[0], parts[0]
    stored = dict(root)
    cells = {_place(cell): dict(cell) for cell in root["blocks"]}
    if not part.has_blocks_of(before):
        cells = _restated(stored, cells, before, part, old.data_version)
    if cells or root["blocks"]:
        stored["blocks"] = _with_block_entities(cells, part)
    things.put_things(stored, "entities", part.entities, _entity_tags)
    return stored


def create(build: Build) -> Compound:
    """The root of a new file, for a build of one part."""
    part = build.parts[0].compacted(first=VOID)
    ys, zs, xs = np.nonzero(part.indexes)
    states = (part.indexes[ys, zs, xs] - 1).tolist()
    places = zip(xs.tolist(), ys.tolist(), zs.tolist(), strict=True)
    cells = {place: {"pos": list(place), "state": state} for place, state in zip(places, states, strict=True)}
    return {
        "size": list(part.size),
        "entities": [_entity_tags(entity) for entity in part.entities],
        "blocks": _with_block_entities(cells, part),
        "palette": [palette_entry(block, build.data_version) for block in part.palette[1:]],
        "DataVersion": build.data_version,
    }


def _first_palette(root: Fields) -> list[Block]:
    """The palette, or the first of several, as in a shipwreck, of which the game picks one."""
    if "palettes" not in root.tags:
        return read_palette(root, "palette", root.need("palette", list))
    palettes = root.need("palettes", list)
    if not palettes or not all(isinstance(item, list) and len(item) == len(palettes[0]) for item in palettes):
        raise root.error("palettes", "is not a list of palettes of one length")
    return read_palette(root, "palettes", palettes[0])


def _place(cell: Compound) -> Point:
    return Fields(cell, "").point("pos")


def _restated(
    root: Compound, cells: dict[Point, Compound], old: Part, part: Part, data_version: int | None
) -> dict[Point, Compound]:
    """The cells of `part`, whose palettes go into `root`. An unchanged cell keeps its alternatives."""
    is_listed = np.array([block != VOID for block in part.palette], bool)[part.indexes]
    listed = [(x, y, z) for y, z, x in np.argwhere(is_listed).tolist()]
    states: dict[int | Block, int] = {}
    restated = {}
    for x, y, z in dict.fromkeys([*cells, *listed]):
        block, old_state = part.palette[int(part.indexes[y, z, x])], int(old.indexes[y, z, x])
        if block != VOID:
            is_own = "palettes" in root and old.palette[old_state] == block
            state = states.setdefault(old_state if is_own else block, len(states))
            restated[x, y, z] = {**cells.get((x, y, z), {"pos": [x, y, z]}), "state": state}

    def rebuilt(entries: list[Compound]) -> list[Compound]:
        return [entries[key] if isinstance(key, int) else palette_entry(key, data_version) for key in states]

    if "palettes" in root:
        root["palettes"] = [rebuilt(entries) for entries in root["palettes"]]
    else:
        root["palette"] = rebuilt([])
    return restated


def _with_block_entities(cells: dict[Point, Compound], part: Part) -> list[Compound]:
    by_place = {thing.cell: thing for thing in part.block_entities}
    for place, cell in cells.items():
        if (thing := by_place.get(place)) is None:
            cell.pop("nbt", None)
        else:
            cell["nbt"] = things.with_id(thing) if thing.stored is None else thing.stored
    return list(cells.values())


def _entity(item: Fields) -> Thing:
    data = item.optional_child("nbt")
    return Thing(data.text("id"), item.position("pos"), data.without("id", "Pos"), item.tags)


def _world_corner(entities: Sequence[Thing]) -> Point:
    """Where the structure was saved, which only the stale `Pos` inside an entity tells."""
    for entity in entities:
        match dig(entity.stored, "nbt", "Pos"):
            case [float(), float(), float()] as stale if all(map(math.isfinite, stale)):
                x, y, z = map(round, model.minus(stale, entity.position))
                return x, y, z
    return 0, 0, 0


def _entity_tags(entity: Thing) -> Compound:
    position = things.doubles(entity.position)
    cell = hanging.anchor_in(entity.tags)
    # The game places an entity only if `blockPos` is inside, and has a painting's anchor there.
    cell = cell if cell and hanging.fits(cell, entity.position) else entity.cell
    return {"pos": position, "blockPos": list(cell), "nbt": things.entity_tags(entity)}
