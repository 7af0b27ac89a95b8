"""A region's 1,024 tiles as they are stored, for work that does not repay importing numpy."""

from __future__ import annotations

import functools
from typing import NamedTuple

from sbtool.games.starbound.formats.sbon import SbonReader
from sbtool.games.starbound.formats.world import tile_layouts as layouts
from sbtool.games.starbound.formats.world.area import TILES_PER_REGION
from sbtool.games.starbound.formats.world.tile_layouts import TILE_ROOTED, Layout

ROOT_SIZE = 8

_NONE_ROOTED = bytes(TILES_PER_REGION)
_SIZES = {"u1": 1, ">u2": 2, ">f4": 4}


class TileBytes(NamedTuple):
    generation_level: int
    version: int
    layout: Layout
    #: Ends with the tiles, which are all of one size, since the root positions are taken out.
    data: bytes
    #: Where the first tile is.
    start: int = 0
    #: x and y a tile, 0 where it is not rooted; None when no tile is.
    roots: bytes | None = None
    trailing: bytes = b""

    def column(self, field: str, byte: int = 0) -> bytes:
        """One byte of a field, of every tile."""
        spans, stride = spans_of(self.layout)
        return self.data[self.start + spans[field][0] + byte :: stride]


@functools.cache
def spans_of(layout: Layout) -> tuple[dict[str, tuple[int, int]], int]:
    """Each field's first byte in a tile and its size, and the size of a tile."""
    spans, stride = {}, 0
    for name, kind in layout:
        spans[name] = stride, _SIZES[kind]
        stride += _SIZES[kind]
    return spans, stride


def read_tile_bytes(reader: SbonReader, is_2013: bool = False) -> TileBytes:
    first, second = reader.vlq(), reader.vlq()
    version, level = (first, second) if is_2013 else (second, first)
    layout = layouts.TILE_23 if is_2013 else layouts.LAYOUTS.get(version) or _guess_layout(reader, version)
    data, start, stride = reader.data, reader.offset, spans_of(layout)[1]
    end = start + TILES_PER_REGION * stride
    if end > reader.size:
        raise reader.cut_short(start, f"a region of version {version} tiles", end - start)
    # The flag is a tile's last byte. Up to the first rooted tile the stride is fixed, so that one is seen.
    if layout is TILE_ROOTED and data[start + stride - 1 : end : stride] != _NONE_ROOTED:
        tiles, roots = _read_rooted(reader, stride)
        return TileBytes(level, version, layout, tiles, 0, roots, reader.rest())
    return TileBytes(level, version, layout, data[:end], start, None, data[end:])


def _read_rooted(reader: SbonReader, stride: int) -> tuple[bytes, bytes]:
    tiles, roots = [], []
    for _ in range(TILES_PER_REGION):
        tiles.append(reader.take(stride, "tile"))
        roots.append(reader.take(ROOT_SIZE, "a tile's root") if tiles[-1][-1] else bytes(ROOT_SIZE))
    return b"".join(tiles), b"".join(roots)


def _guess_layout(reader: SbonReader, version: int) -> Layout:
    """The layout that fits the size of the tiles, since not every beta left a sample."""
    for layout in (layouts.TILE_23, layouts.TILE_30, layouts.TILE_31):
        if reader.remaining() == TILES_PER_REGION * spans_of(layout)[1]:
            return layout
    raise reader.error(0, f"tile version {version} is unknown")
