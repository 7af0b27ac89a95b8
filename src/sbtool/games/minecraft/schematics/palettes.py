"""How Java's palettes spell a block: as a compound, or in Sponge files as text."""

from __future__ import annotations

import re
from collections.abc import Sequence

from sbtool.core.values import Value
from sbtool.games.minecraft.formats.packed_indexes import FIRST_ID_VERSION
from sbtool.games.minecraft.schematics.fields import Fields
from sbtool.games.minecraft.schematics.model import Block, Compound

_BLOCK_TEXT = re.compile(r"([^\[\]]+)(?:\[([^\[\]]*)\])?")


def read_palette(owner: Fields, key: str, entries: Sequence[Value]) -> list[Block]:
    palette = []
    for index, entry in enumerate(entries):
        block = _block_of(entry)
        if block is None:
            raise owner.error(key, f"entry {index} is not a block")
        palette.append(block)
    return palette


def palette_entry(block: Block, data_version: int | None) -> Compound:
    has_id = (data_version or 0) >= FIRST_ID_VERSION
    name_key, properties_key = ("id", "properties") if has_id else ("Name", "Properties")
    entry: Compound = {name_key: block.name}
    if block.properties:
        entry[properties_key] = dict(block.properties)
    return entry


def parse_block(text: str) -> Block | None:
    """The block that `name[key=value,...]` stands for."""
    match = _BLOCK_TEXT.fullmatch(text)
    if match is None:
        return None
    pairs = [pair.partition("=") for pair in (match[2] or "").split(",") if pair]
    return Block.of(_full_name(match[1]), {key: value for key, _, value in pairs})


def _block_of(entry: Value) -> Block | None:
    if isinstance(entry, str):
        return Block(_full_name(entry))
    if not isinstance(entry, dict):
        return None
    name = entry.get("Name", entry.get("id", entry.get("")))
    properties = entry.get("Properties", entry.get("properties", {}))
    if not isinstance(name, str) or not isinstance(properties, dict):
        return None
    if not all(isinstance(value, str | int) for value in properties.values()):
        return None
    return Block.of(_full_name(name), properties)


def _full_name(name: str) -> str:
    return name if ":" in name else f"minecraft:{name}"
