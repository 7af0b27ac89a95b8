"""Sponge's .schem, as WorldEdit writes it. Version 3 nests what versions 1 and 2 keep side by side."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

import numpy as np

from sbtool.core.errors import EncodeError
from sbtool.core.tagged.tags import BYTE_ARRAY, INT_ARRAY, Array
from sbtool.core.values import Short
from sbtool.games.minecraft.schematics import model, things, varints
from sbtool.games.minecraft.schematics.fields import Fields, as_point, checked_volume
from sbtool.games.minecraft.schematics.model import VOID, Biomes, Build, Compound, Indexes, Part, Point, Thing
from sbtool.games.minecraft.schematics.palettes import parse_block

T = TypeVar("T")

ROOT = "Schematic"
LONGEST_SIDE = 0xFFFF
_PASTE_OFFSET = ("WEOffsetX", "WEOffsetY", "WEOffsetZ")
_NOWHERE = (0, 0, 0)


def version_of(body: Compound) -> int:
    if "BlockData" not in body and (body.get("Version") == 3 or isinstance(body.get("Blocks"), dict)):
        return 3
    return 1 if body.get("Version") == 1 else 2


def read(root: Fields, with_things: bool) -> Build:
    body = root.child(ROOT) if ROOT in root.tags else root
    is_nested = version_of(body.tags) == 3
    x, y, z = size = body.sides()
    checked_volume(size, body.file_name)
    blocks = body.optional_child("Blocks") if is_nested else body
    if is_nested and "Blocks" not in body.tags:
        part = Part([VOID], np.zeros((y, z, x), np.uint8))
    else:
        part = Part(*_layer(blocks, "Palette", "Data" if is_nested else "BlockData", (y, z, x), parse_block))
    paste_offset, world_corner = _offsets(body, is_nested)
    if with_things:
        block_entities = blocks.children(_block_entities_key(body.tags))
        entities = [_thing(item, item.position("Pos"), is_nested) for item in body.children("Entities")]
        part = part._replace(
            block_entities=[_thing(item, item.point("Pos"), is_nested) for item in block_entities],
            entities=entities if is_nested else things.from_corner(entities, size, world_corner),
            biomes=_biomes(body, size),
        )
    about = body.optional_child("Metadata")
    words = about.text("Name"), about.text("Author"), about.text("Description")
    return Build([part], body.get("DataVersion", int), *words, paste_offset, world_corner)


def store(root: Compound, old: Build, parts: Sequence[Part]) -> Compound:
    body = dict(root.get(ROOT, root))
    _put_part(body, old.parts[0], parts[0])
    return {**root, ROOT: body} if ROOT in root else body


def create(build: Build, version: int) -> Compound:
    """The root of a new file, for a build of one part."""
    # WorldEdit takes the places of entities to be in the world, and other tools from the corner.
    # With the corner at 0, 0, 0 they agree.
    world_corner = _NOWHERE if build.parts[0].entities else build.world_corner
    words = {"Name": build.name, "Author": build.author, "Description": build.description}
    about: Compound = {key: text for key, text in words.items() if text}
    body: Compound = {"Version": version, "DataVersion": build.data_version, "Metadata": about}
    for key, side in zip(("Width", "Height", "Length"), build.size, strict=True):
        body[key] = Short(side - 0x10000 if side > 0x7FFF else side)
    if version == 3:
        about["WorldEdit"] = {"Origin": Array.of(INT_ARRAY, model.minus(world_corner, build.paste_offset))}
        body.update(Offset=Array.of(INT_ARRAY, build.paste_offset), Blocks={"BlockEntities": []})
    else:
        about.update(zip(_PASTE_OFFSET, build.paste_offset, strict=True))
        body.update(Offset=Array.of(INT_ARRAY, world_corner), BlockEntities=[])
    body["Entities"] = []
    _put_part(body, None, build.parts[0])
    return {ROOT: body} if version == 3 else body


def _layer(
    owner: Fields, palette_key: str, data_key: str, shape: Point, parse: Callable[[str], T | None]
) -> tuple[list[T], Indexes]:
    """Read a palette and its indexes. It may number its entries in any order, and with gaps."""
    numbered = owner.child(palette_key)
    entries = {}
    for text in numbered.tags:
        if (entry := parse(text)) is None:
            raise owner.error(palette_key, f"{text[:80]!r} is not a block")
        entries[numbered.need(text, int)] = entry
    try:
        stored = varints.decode(owner.byte_array(data_key), shape[0] * shape[1] * shape[2])
    except EncodeError as error:
        raise owner.error(data_key, error.problem) from None
    numbers = sorted(entries)
    if numbers == list(range(len(numbers))):
        owner.check_indexes(data_key, stored, len(numbers))
    elif not (is_known := np.isin(stored, numbers)).all():
        raise owner.error(data_key, f"has index {stored[~is_known][0]}, which the palette lacks")
    else:
        stored = np.searchsorted(numbers, stored)
    return [entries[number] for number in numbers], stored.astype(model.index_type(len(numbers))).reshape(
        shape
    )


def _biomes(body: Fields, size: Point) -> Biomes | None:
    x, y, z = size
    if body.get("Biomes", dict):
        return Biomes(*_layer(body.child("Biomes"), "Palette", "Data", (y, z, x), str))
    if body.get("BiomeData", Array):
        return Biomes(*_layer(body, "BiomePalette", "BiomeData", (1, z, x), str))
    return None


def _offsets(body: Fields, is_nested: bool) -> tuple[Point, Point]:
    """The corner from the place of pasting, and in the world. `Offset` changed from one to the other."""
    about, offset = body.optional_child("Metadata"), as_point(body.tags.get("Offset")) or _NOWHERE
    if is_nested:
        origin = as_point(about.optional_child("WorldEdit").tags.get("Origin")) or _NOWHERE
        return offset, model.plus(origin, offset)
    return as_point([about.tags.get(key) for key in _PASTE_OFFSET]) or _NOWHERE, offset


def _thing(item: Fields, position: tuple[float, float, float], is_nested: bool) -> Thing:
    data = item.optional_child("Data") if is_nested else item
    placing: tuple[str, ...] = ("x", "y", "z") if isinstance(position[0], int) else ("Pos",)
    if not is_nested:
        placing += ("Id", "Pos")
    return Thing(item.text("Id") or data.text("id"), position, data.without("id", *placing), item.tags)


def _block_entities_key(body: Compound) -> str:
    is_old = "BlockEntities" not in body and ("TileEntities" in body or version_of(body) == 1)
    return "TileEntities" if is_old else "BlockEntities"


def _put_part(body: Compound, old: Part | None, part: Part) -> None:
    is_nested = version_of(body) == 3
    blocks = dict(body.get("Blocks") or {}) if is_nested else body
    if old is None or not part.has_blocks_of(old):
        tidy = part.compacted()
        if not is_nested:
            blocks["PaletteMax"] = len(tidy.palette)
        _put_layer(blocks, "Palette", "Data" if is_nested else "BlockData", tidy.palette, tidy.indexes)
    things.put_things(blocks, _block_entities_key(body), part.block_entities, partial(_tags, is_nested, None))
    if is_nested and blocks:
        body["Blocks"] = blocks
    things.put_things(body, "Entities", part.entities, partial(_tags, is_nested, things.entity_origin(old)))
    if part.biomes is not None and (old is None or part.biomes is not old.biomes):
        _put_biomes(body, part.biomes, part.indexes.shape, is_nested)


def _put_biomes(body: Compound, biomes: Biomes, shape: tuple[int, ...], is_nested: bool) -> None:
    # Version 2 has one biome for each column, which is taken from the top.
    layers = np.broadcast_to(biomes.indexes, shape) if is_nested else biomes.indexes[-1:]
    palette = list(dict.fromkeys(biomes.palette[index] for index in np.unique(layers).tolist()))
    table = np.array([palette.index(name) if name in palette else 0 for name in biomes.palette], np.uint16)
    if is_nested:
        body["Biomes"] = dict(body.get("Biomes") or {})
        _put_layer(body["Biomes"], "Palette", "Data", palette, table[layers])
    else:
        body["BiomePaletteMax"] = len(palette)
        _put_layer(body, "BiomePalette", "BiomeData", palette, table[layers])


def _put_layer(
    owner: Compound, palette_key: str, data_key: str, palette: Sequence[object], indexes: Indexes
) -> None:
    owner[palette_key] = {str(entry): number for number, entry in enumerate(palette)}
    owner[data_key] = Array(BYTE_ARRAY, varints.encode(indexes))


def _tags(is_nested: bool, origin: Point | None, thing: Thing) -> Compound:
    """The tags of an entity, or of a block entity, which has no `origin`."""
    position = (
        things.doubles(model.minus(thing.position, origin)) if origin else Array.of(INT_ARRAY, thing.cell)
    )
    # Litematica keeps only `Data`, so that has the id too.
    return {**({"Data": things.with_id(thing)} if is_nested else thing.tags), "Id": thing.id, "Pos": position}
