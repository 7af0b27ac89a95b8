"""Bedrock's .mcstructure. Its cells run by x, y and z, and a second layer holds the water in blocks."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from sbtool.core.values import Byte, Float, Value
from sbtool.games.minecraft.schematics import model, things
from sbtool.games.minecraft.schematics.fields import Fields, as_point, checked_volume
from sbtool.games.minecraft.schematics.model import VOID, Block, Build, Compound, Indexes, Part, Point, Thing

_LEFT_OUT = -1
_CELL_DATA = "block_position_data"
_BLOCK_ENTITY = "block_entity_data"
_WHOLE_NUMBER = re.compile(r"-?[0-9]{1,9}")


def read(root: Fields, with_things: bool) -> Build:
    x, y, z = size = root.point("size")
    volume = checked_volume(size, root.file_name)
    body = root.child("structure")
    default = body.child("palette").optional_child("default")
    palette = [_block(entry) for entry in default.children("block_palette")]
    stored = _layers(body, volume, len(palette))[0]
    indexes = np.where(stored == _LEFT_OUT, len(palette), stored).astype(model.index_type(len(palette) + 1))
    part = Part([*palette, VOID], np.ascontiguousarray(indexes.reshape(x, y, z).transpose(1, 2, 0)))
    corner = as_point(root.tags.get("structure_world_origin")) or (0, 0, 0)
    if with_things:
        part = part._replace(
            block_entities=_block_entities(default.optional_child(_CELL_DATA), size),
            entities=[_entity(item, corner) for item in body.children("entities")],
        )
    return Build([part], world_corner=corner)


def store(root: Compound, old: Build, parts: Sequence[Part]) -> Compound:
    before, part = old.parts[0], parts[0]
    body = dict(root["structure"])
    default = dict(Fields(body["palette"], "").optional_child("default").tags)
    if not part.has_blocks_of(before):
        _put_blocks(body, default, before, part)
    if (cells := _cell_data(default, before, part, old.world_corner)) or default.get(_CELL_DATA):
        default[_CELL_DATA] = cells
    if default:
        body["palette"] = {**body["palette"], "default": default}

    def entity_tags(entity: Thing) -> Compound:
        position = [Float(number) for number in model.plus(entity.position, old.world_corner)]
        return {**entity.tags, "identifier": entity.id, "Pos": position}

    things.put_things(body, "entities", part.entities, entity_tags)
    return {**root, "structure": body}


def _block(entry: Fields) -> Block:
    states = entry.optional_child("states").tags
    if not all(isinstance(value, str | int) for value in states.values()):
        raise entry.error("states", "holds something other than strings and whole numbers")
    return Block.of(entry.need("name", str), states)


def _layers(body: Fields, volume: int, palette_length: int) -> list[Indexes]:
    layers: list[Indexes] = []
    for layer in body.need("block_indices", list) or [None]:
        if not isinstance(layer, list) or (layer and not isinstance(layer[0], int)):
            raise body.error("block_indices", "is not lists of whole numbers")
        if len(layer) != volume and (layer or not layers):
            raise body.error("block_indices", f"holds {len(layer):,} blocks, and the size needs {volume:,}")
        layers.append(np.maximum(np.array(layer, np.int64), _LEFT_OUT))
        body.check_indexes("block_indices", layers[-1], palette_length)
    return layers


def _cell(key: str, size: Point) -> Point | None:
    _, height, length = size
    if not _WHOLE_NUMBER.fullmatch(key) or not 0 <= int(key) < size[0] * height * length:
        return None
    return int(key) // (height * length), int(key) // length % height, int(key) % length


def _block_entities(cells: Fields, size: Point) -> list[Thing]:
    found = []
    for key in cells.tags:
        data = cells.child(key).optional_child(_BLOCK_ENTITY)
        if data.tags and (cell := _cell(key, size)) is not None:
            found.append(Thing(data.text("id"), cell, data.without("id", *"xyz"), data.tags))
    return found


def _entity(item: Fields, corner: Point) -> Thing:
    position = model.minus(item.position("Pos"), corner)
    return Thing(item.text("identifier"), position, item.without("identifier", "Pos"), item.tags)


def _cell_data(default: Compound, old: Part, part: Part, world_corner: Point) -> Compound:
    """Each cell's block entity, and its scheduled ticks, which go when its block does."""
    _, height, length = part.size
    wanted = {}
    for thing in part.block_entities:
        x, y, z = thing.cell
        tags = thing.stored or things.block_entity_tags(thing, model.minus((0, 0, 0), world_corner))
        wanted[str((x * height + y) * length + z)] = {_BLOCK_ENTITY: tags}
    cells = {}
    for key, data in Fields(default, "").optional_child(_CELL_DATA).tags.items():
        cell = _cell(key, part.size)
        if cell is None or not data:
            cells[key] = data
            continue
        is_stale = things.is_replaced(old, part, cell)
        kept = {
            name: data[name] for name in data if (key in wanted if name == _BLOCK_ENTITY else not is_stale)
        }
        if kept := kept | wanted.pop(key, {}):
            cells[key] = kept
    return cells | wanted


def _put_blocks(body: Compound, default: Compound, old: Part, part: Part) -> None:
    entries = default.get("block_palette", [])
    known = dict(zip(old.palette, entries, strict=False))
    every = list(dict.fromkeys([VOID, *old.palette, *part.palette]))
    before, after = (item.indexes_into(every).transpose(2, 0, 1).reshape(-1) for item in (old, part))
    renumbered = np.array([every.index(block) for block in old.palette])
    layers: list[Indexes] = [after]
    for layer in body["block_indices"][1:]:
        # The last entry is the void, so that -1 finds it. Water does not stay in a block that has changed.
        waters = renumbered[np.maximum(np.array(layer, np.int64), _LEFT_OUT)]
        layers.append(np.where(before == after, waters, 0) if layer else waters)
    used = np.unique(np.concatenate([[0], *layers]))
    body["block_indices"] = [(np.searchsorted(used, layer) - 1).tolist() for layer in layers]
    blocks = [every[number] for number in used[1:].tolist()]
    default["block_palette"] = [known.get(block) or _new_entry(block, entries) for block in blocks]


def _new_entry(block: Block, others: list[Compound]) -> Compound:
    entry: Compound = {"name": block.name, "states": {key: _typed(value) for key, value in block.properties}}
    if others and "version" in others[0]:
        entry["version"] = others[0]["version"]
    return entry


def _typed(value: Value) -> Value:
    """A state that was given as text, in the type that Bedrock stores it in."""
    if value in ("true", "false"):
        return Byte(value == "true")
    return int(value) if isinstance(value, str) and _WHOLE_NUMBER.fullmatch(value) else value
