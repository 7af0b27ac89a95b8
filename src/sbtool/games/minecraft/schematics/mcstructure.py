"""Bedrock's .mcstructure. Its cells run by x, y and z, and a second layer holds the water in blocks."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from sbtool.core.errors import UsageError
from sbtool.core.tagged.tags import INT_ARRAY, Array
from sbtool.core.values import Byte, Float, Value
from sbtool.games.minecraft.schematics import model, things
from sbtool.games.minecraft.schematics.fields import Fields, as_point, checked_volume
from sbtool.games.minecraft.schematics.model import VOID, Block, Build, Compound, Indexes, Part, Point, Thing

_LEFT_OUT = -1
_CELL_DATA = "block_position_data"
_BLOCK_ENTITY = "block_entity_data"
_WHOLE_NUMBER = re.compile(r"-?[0-9]{1,9}")
#: The states that are true or false, and so Bytes, besides those that end in `_bit`.
_FLAGS = {
    *("active", "big_dripleaf_head", "bloom", "can_summon", "crafting", "drag_down", "extinguished"),
    *("hanging", "lit", "natural", "ominous", "stability_check", "tip"),
    *(f"minecraft:connection_{side}" for side in ("north", "east", "south", "west")),
}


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
    part = part._replace(palette=_typed_palette(part.palette, before.palette))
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
        if not _is_layer(layer):
            raise body.error("block_indices", "is not lists of whole numbers")
        if len(layer) != volume and (len(layer) or not layers):
            raise body.error("block_indices", f"holds {len(layer):,} blocks, and the size needs {volume:,}")
        layers.append(_numbers(layer))
        body.check_indexes("block_indices", layers[-1], palette_length)
    return layers


def _is_layer(layer: Value) -> bool:
    """A layer is a list in version 1, and an array in version 2."""
    if isinstance(layer, Array):
        return layer.tag == INT_ARRAY
    return isinstance(layer, list) and (not layer or isinstance(layer[0], int))


def _numbers(layer: Value) -> Indexes:
    if isinstance(layer, Array):
        layer = np.frombuffer(layer.stored, "<i4" if layer.little_endian else ">i4")
    return np.maximum(np.array(layer, np.int64), _LEFT_OUT)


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
        waters = renumbered[_numbers(layer)]
        layers.append(np.where(before == after, waters, 0) if len(layer) else waters)
    used = np.unique(np.concatenate([[0], *layers]))
    lists = [(np.searchsorted(used, layer) - 1).tolist() for layer in layers]
    has_arrays = isinstance(body["block_indices"][0], Array)
    body["block_indices"] = [Array.of(INT_ARRAY, numbers) for numbers in lists] if has_arrays else lists
    blocks = [every[number] for number in used[1:].tolist()]
    default["block_palette"] = [known.get(block) or _new_entry(block, entries) for block in blocks]


def _new_entry(block: Block, others: list[Compound]) -> Compound:
    entry: Compound = {"name": block.name, "states": dict(block.properties)}
    if others and "version" in others[0]:
        entry["version"] = others[0]["version"]
    return entry


def _typed_palette(palette: Sequence[Block], stored: Sequence[Block]) -> list[Block]:
    """Give states that were typed as text the types that they have in the file, or else in the game."""
    by_key = {key: value for block in stored for key, value in block.properties}
    by_block = {(block.name, key): value for block in stored for key, value in block.properties}

    def typed(block: Block) -> Block:
        states = {
            key: _typed(key, value, by_block.get((block.name, key), by_key.get(key)))
            for key, value in block.properties
        }
        return Block.of(block.name, states)

    known = set(stored)
    return [block if block in known else typed(block) for block in palette]


def _typed(key: str, value: Value, example: Value) -> Value:
    if not isinstance(value, str) or isinstance(example, str):
        return value
    if value in ("true", "false"):
        return Byte(value == "true")
    if not _WHOLE_NUMBER.fullmatch(value):
        return value
    if not (key in _FLAGS or key.endswith("_bit") if example is None else isinstance(example, Byte)):
        return int(value)
    if value not in ("0", "1"):
        raise UsageError(f"the state {key} cannot be {value}", "it is 0 or 1, or false or true")
    return Byte(int(value))
