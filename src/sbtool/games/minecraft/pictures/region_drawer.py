"""Looking at one region from above, and leaving its tile in a folder."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sbtool.core.damage import OnDamage
from sbtool.core.errors import FormatError
from sbtool.core.gc_pause import CollectorPause
from sbtool.games.minecraft.bedrock.blocks.chunk import BedrockChunk
from sbtool.games.minecraft.blocks import selection
from sbtool.games.minecraft.blocks.chunk import Chunk
from sbtool.games.minecraft.blocks.selection import Area, Selection
from sbtool.games.minecraft.blocks.world import Dimension
from sbtool.games.minecraft.pictures.atlas import Landmark, TileSummary
from sbtool.games.minecraft.pictures.bedrock_names import bedrock_name_to_draw
from sbtool.games.minecraft.pictures.biomes import numbered_biome
from sbtool.games.minecraft.pictures.landmarks import landmarks_in
from sbtool.games.minecraft.pictures.numeric_names import name_to_draw
from sbtool.games.minecraft.pictures.surface import Slice, surface_of
from sbtool.games.minecraft.pictures.tiles import (
    CHUNK,
    CHUNKS,
    DAMAGED,
    FINISHED,
    NOT_RECORDED,
    UNFINISHED,
    Numbering,
    Plane,
    Tile,
)

_Z, _X = np.divmod(np.arange(CHUNK * CHUNK), CHUNK)


class RegionDrawer(NamedTuple):
    folder: Path
    selection: Selection
    #: Look from this height down.
    below: int | None = None
    with_landmarks: bool = False

    def of(self, dimension: Dimension, area: Area, on_damage: OnDamage) -> TileSummary:
        tile, blocks, biomes = Tile.blank(), Numbering(), Numbering()
        landmarks: list[Landmark] = []
        for chunk in dimension.chunks(area):
            if not (chunk.has_terrain and self.selection.takes_whole(chunk.position)):
                continue
            try:
                with CollectorPause():
                    if self.selection.admits(chunk):
                        self._look_at(chunk, dimension.numeric_names, tile, blocks, biomes)
                        landmarks += landmarks_in(chunk) if self.with_landmarks else ()
            except FormatError as error:
                on_damage(error)
                tile.states[chunk.position[1] % CHUNKS, chunk.position[0] % CHUNKS] = DAMAGED
        if tile.states.any():
            tile.save(self.folder, area.region)
        has_blocks = tile.blocks.reshape(CHUNKS, CHUNK, CHUNKS, CHUNK).any(axis=(1, 3))
        return TileSummary(
            area.region,
            list(blocks),
            list(biomes),
            _reach(area, tile.states > 0),
            _reach(area, has_blocks | (tile.states == DAMAGED)),
            np.bincount(tile.states.ravel(), minlength=DAMAGED + 1).tolist(),
            landmarks,
        )

    def _look_at(
        self, chunk: Chunk, modded: Mapping[int, str], tile: Tile, blocks: Numbering, biomes: Numbering
    ) -> None:
        surface = surface_of(_slices(chunk, modded), blocks.__getitem__, self.below)
        seen_biomes = _biomes_at(chunk, surface.heights + surface.depths, biomes)
        columns: list[Plane] = [surface.blocks, surface.heights, surface.depths, seen_biomes]
        x, z = (axis % CHUNKS for axis in chunk.position)
        for plane, values in zip((tile.blocks, tile.heights, tile.depths, tile.biomes), columns, strict=True):
            plane[z * CHUNK : (z + 1) * CHUNK, x * CHUNK : (x + 1) * CHUNK] = values.reshape(CHUNK, CHUNK)
        # A chunk from before 1.18 that waits to be deepened is called `empty`, and has all its blocks.
        is_finished = chunk.status in (None, selection.FINISHED) or (
            chunk.status == "empty" and surface.blocks.any()
        )
        tile.states[z, x] = FINISHED if is_finished else UNFINISHED
        tile.inhabited[z, x] = NOT_RECORDED if chunk.inhabited is None else max(chunk.inhabited, 0)


def _reach(area: Area, is_wanted: Plane) -> tuple[list[int], list[int]]:
    columns, rows = (np.flatnonzero(is_wanted.any(axis=axis)) for axis in (0, 1))
    return (columns + area.xs[0]).tolist(), (rows + area.zs[0]).tolist()


def _slices(chunk: Chunk, modded: Mapping[int, str]) -> Iterator[Slice]:
    for section in reversed(chunk.sections()):
        names = [block.name for block in section.palette]
        if isinstance(chunk, BedrockChunk):
            names = list(map(bedrock_name_to_draw, section.palette))
        elif chunk.is_numeric:
            names = [name_to_draw(name, modded) for name in names]
        yield Slice(section.y * CHUNK, names, section.indexes.reshape(CHUNK, -1))


def _biomes_at(chunk: Chunk, heights: Plane, numbering: Numbering) -> Plane:
    numbers = np.zeros(len(heights), np.uint16)
    # The editions agree on the numbers of the biomes that they had before 1.13.
    has_first_numbers = isinstance(chunk, BedrockChunk) or chunk.is_numeric
    lowest, highest = int(heights.min()), int(heights.max())
    for (_, bottom, _), (across, up, down), palette, indexes in chunk.biomes():
        if highest < bottom or lowest >= bottom + up * len(indexes):
            continue
        layers = (heights.astype(np.int64) - bottom) // up
        is_here = (layers >= 0) & (layers < len(indexes))
        names = [name if ":" in name else numbered_biome(int(name), has_first_numbers) for name in palette]
        table = np.array([numbering[name] for name in names], np.uint16)
        numbers[is_here] = table[indexes[layers[is_here], _Z[is_here] // down, _X[is_here] // across]]
    return numbers
