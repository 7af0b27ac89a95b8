"""What `find` says of blocks: where those of a palette's entry are, and why numeric ones have no name."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from sbtool.core.errors import FormatError
from sbtool.core.values import Value, dig
from sbtool.documents.nodes import Steps
from sbtool.games.minecraft.blocks.selection import SIDE
from sbtool.games.minecraft.chunks.terrain import TerrainChunk
from sbtool.games.minecraft.formats.file import NbtFile
from sbtool.games.minecraft.formats.region import Region
from sbtool.games.minecraft.schematics.kinds import kind_of

if TYPE_CHECKING:
    from sbtool.games.minecraft.schematics.files import Schematic

_POSITIONS_GIVEN = 64
_CHUNKS_SAMPLED = 3
_NUMBERS = (
    "blocks from before 1.13 are stored as numbers, so no name can match one;"
    " `sbtool minecraft blocks PATH --name 56` finds them by id"
)


def palette_facts(steps: Steps, containers: Sequence[Value]) -> dict[str, Value]:
    """For a match in a palette of a chunk: the first block or biome cell that has it, and how many do."""
    keys = [depth for depth, step in enumerate(steps[:-1]) if step in ("palette", "Palette")]
    if not keys or not isinstance(entry := steps[keys[0] + 1], int):
        return {}
    is_nested = steps[keys[0]] == "palette"
    depth = keys[0] - is_nested
    if depth < 2 or steps[depth - 2] not in ("sections", "Sections"):
        return {}
    section, level = containers[depth], containers[depth - 2]
    root = containers[depth - 3] if depth > 2 and steps[depth - 3] == "Level" else level
    corner = [dig(level, "xPos"), dig(section, "Y"), dig(level, "zPos")]
    if not all(isinstance(axis, int) for axis in corner):
        return {}
    with contextlib.suppress(FormatError):
        return _places(TerrainChunk(root, ""), section, corner, entry, is_nested and steps[depth] == "biomes")
    return {}


class SchematicPlaces:
    """`palette_facts` for a file that may be a schematic, decoded at the first match in a palette."""

    def __init__(self, file: NbtFile) -> None:
        self._file = file

    def facts(self, steps: Steps) -> dict[str, Value]:
        if not (any("palette" in str(step).lower() for step in steps) and self._schematic):
            return {}
        from sbtool.games.minecraft.schematics.places import cells_of_entry

        cells = cells_of_entry(self._schematic, steps, _POSITIONS_GIVEN)
        return _block_facts(*cells) if cells else {}

    @cached_property
    def _schematic(self) -> Schematic | None:
        if kind_of(self._file.value):
            from sbtool.games.minecraft.schematics.files import schematic_of

            with contextlib.suppress(FormatError):
                return schematic_of(self._file, "", with_things=False)
        return None


def numbers_in_region(region: Region) -> str | None:
    """`numbers_in_file` by a few chunks, since reading them all would take longer than the search did."""
    slots = list(region.locations)
    for slot in slots[:: len(slots) // _CHUNKS_SAMPLED + 1]:
        with contextlib.suppress(FormatError):
            if remark := numbers_in_file(region.read(slot).value):
                return remark
    return None


def numbers_in_file(root: Value) -> str | None:
    with contextlib.suppress(FormatError):
        if kind_of(root) == "mcedit" or (
            dig(root, "Level", "xPos") is not None and TerrainChunk(root, "").is_numeric
        ):
            return _NUMBERS
    return None


def _places(
    terrain: TerrainChunk, section: dict[str, Value], corner: list[int], entry: int, is_biomes: bool
) -> dict[str, Value]:
    import numpy as np

    from sbtool.games.minecraft.chunks.paletted import Packed

    side = 4 if is_biomes else SIDE
    found = np.flatnonzero(Packed(terrain, corner[1], section, is_biomes).indexes() == entry)
    cells = [(at % side, at // side**2, at // side % side) for at in found[:_POSITIONS_GIVEN].tolist()]
    positions = [
        [start * SIDE + step * (SIDE // side) for start, step in zip(corner, cell, strict=True)]
        for cell in cells
    ]
    facts = _block_facts(len(found), positions)
    return {"position": facts["position"]} if is_biomes else facts


def _block_facts(count: int, positions: list[list[int]]) -> dict[str, Value]:
    return {"position": positions[0] if positions else None, "blocks": count, "positions": positions}
