"""Layers that say something of whole chunks."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from PIL import Image

from sbtool.games.minecraft.pictures import tiles
from sbtool.games.minecraft.pictures.tiles import Place, Plane, Tile
from sbtool.pictures.colors import rgb

_SECOND, _MINUTE, _HOUR = 20, 20 * 60, 20 * 60 * 60
#: Each step of time inhabited: the ticks at which it starts, its name and its colour.
TIMES = (
    (tiles.NOT_RECORDED, "not recorded", rgb(0x707888)),
    (0, "never", rgb(0x10141E)),
    (1, "under 30 s", rgb(0x3C3C9C)),
    (30 * _SECOND, "under 5 min", rgb(0x8C3CB0)),
    (5 * _MINUTE, "under 1 h", rgb(0xDC4C78)),
    (_HOUR, "under 10 h", rgb(0xFC9040)),
    (10 * _HOUR, "10 h or more", rgb(0xFCEC64)),
)
MARK_COLOR = rgb(0xE01848)
_TIME_OPACITY, _MARK_OPACITY = 185, 170


def time_steps(tile: Tile) -> Plane:
    """For each chunk, its place in TIMES plus one; 0 where there is none to read."""
    steps = np.searchsorted([ticks for ticks, _, _ in TIMES], tile.inhabited, side="right")
    return np.where(np.isin(tile.states, (tiles.FINISHED, tiles.UNFINISHED)), steps, 0)


def inhabited(tile: Tile) -> Image.Image:
    table = np.array([(0, 0, 0, 0), *((*color, _TIME_OPACITY) for _, _, color in TIMES)], np.uint8)
    return Image.fromarray(tiles.by_block(table[time_steps(tile)]))


def marks(chunks: Iterable[Place]) -> Image.Image:
    """A veil over these chunks of one region, with a line around each patch."""
    by_chunk = np.zeros((tiles.CHUNKS, tiles.CHUNKS), bool)
    for x, z in chunks:
        by_chunk[z % tiles.CHUNKS, x % tiles.CHUNKS] = True
    is_marked = tiles.by_block(by_chunk)
    around = np.pad(is_marked, 1, mode="edge")
    is_inner = around[:-2, 1:-1] & around[2:, 1:-1] & around[1:-1, :-2] & around[1:-1, 2:]
    table = np.array([(0, 0, 0, 0), (*MARK_COLOR, 255), (*MARK_COLOR, _MARK_OPACITY)], np.uint8)
    return Image.fromarray(table[is_marked.astype(np.uint8) + (is_marked & is_inner)])
