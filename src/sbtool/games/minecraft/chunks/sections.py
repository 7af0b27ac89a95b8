"""The blocks of a chunk of any version: reading them, counting them, and storing new ones."""

from __future__ import annotations

from collections import Counter

import numpy as np

from sbtool.core.errors import UsageError
from sbtool.core.tagged.tags import BYTE_ARRAY, Array
from sbtool.core.values import Byte
from sbtool.games.minecraft.blocks.cells import Section
from sbtool.games.minecraft.chunks import numeric, paletted
from sbtool.games.minecraft.chunks.terrain import Compound, Terrain

# From 1.14 a chunk may lack light and heightmaps, and the game then works them out.
_FIRST_VERSION_THAT_RELIGHTS = 1901
_LIGHT_BYTES = 2048
_LIGHT_OF_A_CHUNK = ("Heightmaps", "isLightOn", "starlight.light_version")
_LIGHT_OF_A_SECTION = ("BlockLight", "SkyLight", "starlight.blocklight_state", "starlight.skylight_state")
_LARGEST_MCREGION_CODE = 0xFFF
# For each byte, how often it holds each index of 4 bits.
_HALVES = (np.eye(16)[np.arange(256) & 15] + np.eye(16)[np.arange(256) >> 4]).astype(np.float32)


def read_sections(terrain: Terrain) -> list[Section]:
    if terrain.is_numeric:
        return numeric.read_sections(terrain)
    return [paletted.read_section(terrain, y, stored) for y, stored in terrain.block_sections()]


def count_blocks(terrain: Terrain) -> Counter[str]:
    """By name, with air. It makes no `Section`, which takes longer than parsing the chunk did."""
    if terrain.is_numeric:
        return _count_numeric(terrain)
    totals: dict[str, int] = {}
    for y, stored in terrain.block_sections():
        packed = paletted.Packed(terrain, y, stored)
        for name, count in zip(packed.names(), _uses_of_entries(packed), strict=False):
            if count:
                totals[name] = totals.get(name, 0) + count
    return Counter(totals)


def write_section(terrain: Terrain, section: Section) -> None:
    if terrain.is_mcregion:
        if max(map(numeric.code_of, section.palette)) > _LARGEST_MCREGION_CODE:
            raise UsageError(f"{terrain.where}: McRegion has no ids above 255")
        numeric.write_mcregion(terrain, section)
    elif terrain.is_numeric:
        numeric.write_section(_stored_section(terrain, section.y), section)
    else:
        paletted.write_section(terrain, _stored_section(terrain, section.y), section)


def forget_light(terrain: Terrain) -> None:
    """Have the game work out light and heightmaps again. McRegion and 1.13 cannot be asked to."""
    if _relights(terrain):
        for key in _LIGHT_OF_A_CHUNK:
            terrain.level.pop(key, None)
        for _, section in terrain.stored_sections():
            for key in _LIGHT_OF_A_SECTION:
                section.pop(key, None)
    elif "LightPopulated" in terrain.level:
        terrain.level["LightPopulated"] = Byte(0)


def _relights(terrain: Terrain) -> bool:
    return (terrain.version or 0) >= _FIRST_VERSION_THAT_RELIGHTS


def _uses_of_entries(packed: paletted.Packed) -> list[int]:
    if packed.longs is None:
        return [paletted.BLOCKS]
    if packed.bits != paletted.LEAST_BLOCK_BITS:
        return list(np.bincount(packed.indexes()).tolist())
    # Most sections have two indexes to a byte, and can be counted without unpacking them.
    of_bytes = np.bincount(np.frombuffer(packed.longs.stored, np.uint8), minlength=256)
    uses: list[int] = of_bytes.astype(np.float32).dot(_HALVES).astype(np.intp).tolist()
    if any(uses[len(packed.entries) :]):
        raise packed.past_the_end()
    return uses


def _count_numeric(terrain: Terrain) -> Counter[str]:
    pieces = list(numeric.flat_codes(terrain))
    if not pieces:
        return Counter()
    uses = np.bincount(np.concatenate(pieces))
    used = np.flatnonzero(uses)
    names = [numeric.block_of(code).name for code in used.tolist()]
    return Counter(dict(zip(names, uses[used].tolist(), strict=True)))


def _stored_section(terrain: Terrain, y: int) -> Compound:
    """The section at this height, which is added if there is none."""
    stored = dict(terrain.stored_sections()) | dict(terrain.block_sections())
    if y in stored:
        return stored[y]
    section: Compound = {"Y": Byte(y)}
    if not _relights(terrain):
        section["BlockLight"] = Array(BYTE_ARRAY, bytes(_LIGHT_BYTES))
        # Where there is no sky the game passes over this, and elsewhere it fails without it.
        section["SkyLight"] = Array(BYTE_ARRAY, b"\xff" * _LIGHT_BYTES)
    sections = list(terrain.level.get(terrain.sections_key, []))
    sections.insert(sum(height < y for height in stored), section)
    terrain.level[terrain.sections_key] = sections
    return section
