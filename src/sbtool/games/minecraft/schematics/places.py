"""Where the blocks of an entry of a schematic's palette are."""

from __future__ import annotations

import numpy as np

from sbtool.documents.nodes import Steps
from sbtool.games.minecraft.schematics.files import Schematic
from sbtool.games.minecraft.schematics.model import Block, Part
from sbtool.games.minecraft.schematics.palettes import parse_block


def cells_of_entry(schematic: Schematic, steps: Steps, most: int) -> tuple[int, list[list[int]]] | None:
    """The count of an entry's blocks, and the first few positions. None unless `steps` lead to an entry."""
    found = _entry_at(schematic, steps)
    if found is None:
        return None
    part, block = found
    mask = np.array([other == block for other in part.palette], np.bool_)[part.indexes]
    left, bottom, back = part.corner
    positions: list[list[int]] = []
    # A layer at a time, since a list of every cell may be far larger than the schematic.
    for y, layer in enumerate(mask):
        if wanted := most - len(positions):
            positions += [[left + x, bottom + y, back + z] for z, x in np.argwhere(layer)[:wanted].tolist()]
    return int(np.count_nonzero(mask)), positions


def _entry_at(schematic: Schematic, steps: Steps) -> tuple[Part, Block | None] | None:
    parts = schematic.parts
    match schematic.kind, *steps:
        case "litematic", "Regions", name, "BlockStatePalette", int(index), *_:
            return next(((part, part.palette[index]) for part in parts if part.name == name), None)
        case (
            ("structure", "palette", int(index), *_)
            | ("structure", "palettes", 0, int(index), *_)
            | ("mcstructure", "structure", "palette", "default", "block_palette", int(index), *_)
        ):
            return parts[0], parts[0].palette[index]
        case "sponge", *above, "Palette", str(text) if "Biomes" not in above and parts:
            return parts[0], parse_block(text)
    return None
