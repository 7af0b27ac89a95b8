"""Blocks as numpy arrays, a segment at a time."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbtool.core.binary import compression
from sbtool.core.binary.cursor import Cursor
from sbtool.core.damage import OnDamage, stop_at_damage
from sbtool.core.errors import FormatError
from sbtool.core.values import Value
from sbtool.games.starmade.formats import region
from sbtool.games.starmade.formats.header import Box
from sbtool.games.starmade.formats.layout import read_count
from sbtool.games.starmade.formats.region import Segment
from sbtool.games.starmade.formats.words import BY_SEGMENT_VERSION, ID_LIMIT, LAYOUT_D, Bits, WordLayout

Column = NDArray[Any]
AIR = 0


class Blocks(NamedTuple):
    """Blocks other than air, as columns of one length."""

    x: Column
    y: Column
    z: Column
    id: Column
    orientation: Column
    hit_points: Column
    active: Column

    def where(self, keep: Column) -> Blocks:
        return Blocks(*(column[keep] for column in self))


class Cube(NamedTuple):
    """A decoded segment: one word for each place in it, x changing fastest and z slowest."""

    segment: Segment
    words: NDArray[np.uint32]

    @property
    def layout(self) -> WordLayout:
        return BY_SEGMENT_VERSION[self.segment.version]

    def ids(self) -> Column:
        """The id at each place. Air is id 0, and often has other bits set."""
        return self.words & self.layout.id.mask

    def blocks(self) -> Blocks:
        places = np.flatnonzero(self.ids())
        z, y, x = np.unravel_index(places, (self.segment.side,) * 3)
        left, bottom, back = self.segment.position
        words, layout = self.words[places], self.layout
        return Blocks(
            x + left,
            y + bottom,
            z + back,
            id=_field(words, layout.id),
            orientation=_field(words, layout.orientation),
            hit_points=_field(words, layout.hit_points),
            active=_field(words, layout.active) == layout.on,
        )

    def id_at(self, position: Sequence[int]) -> int:
        side = self.segment.side
        x, y, z = (axis % side for axis in position)
        return int(self.words[x + side * (y + side * z)]) & self.layout.id.mask


class BlockFilter(NamedTuple):
    """Which blocks are wanted. What is left empty selects all."""

    ids: Collection[int] = ()
    orientations: Collection[int] = ()
    active: bool | None = None
    #: The lowest and the highest position, both included.
    box: Box | None = None

    @property
    def is_everything(self) -> bool:
        return self == BlockFilter()

    def apply(self, blocks: Blocks) -> Blocks:
        if self.is_everything:
            return blocks
        keep = np.ones(len(blocks.id), bool)
        if self.ids:
            keep &= np.isin(blocks.id, list(self.ids))
        if self.orientations:
            keep &= np.isin(blocks.orientation, list(self.orientations))
        if self.active is not None:
            keep &= blocks.active == self.active
        if self.box is not None:
            for axis, low, high in zip(blocks[:3], *self.box, strict=True):
                keep &= (axis >= low) & (axis <= high)
        return blocks.where(keep)


def decode(segment: Segment) -> Cube:
    cursor = Cursor(segment.body, segment.where, base=segment.offset)
    count = segment.side**3
    if segment.kind == region.PALETTE:
        words = _palette_words(cursor, count)
    elif segment.kind != region.COMPRESSED:
        words = np.full(count, AIR if segment.kind == region.EMPTY else cursor.u32(), np.uint32)
    elif BY_SEGMENT_VERSION[segment.version] is LAYOUT_D:
        words = _lz4_words(cursor, count)
    else:
        words = _zlib_words(cursor, count, BY_SEGMENT_VERSION[segment.version])
    return Cube(segment, words)


def iter_cubes(segments: Iterable[Segment], on_damage: OnDamage = stop_at_damage) -> Iterator[Cube]:
    for segment in segments:
        try:
            cube = decode(segment)
        except FormatError as error:
            on_damage(error)
        else:
            yield cube


def template_blocks(template: dict[str, Value]) -> Blocks:
    rows = [
        (*block["position"], block["id"], block["orientation"], block["hit_points"], block["active"])
        for block in template["blocks"]
        if block["id"] != AIR
    ]
    blocks = Blocks(*np.array(rows, np.int64).reshape(-1, len(Blocks._fields)).T)
    return blocks._replace(active=blocks.active.astype(bool))


def count_ids(columns: Iterable[Column]) -> Counter[int]:
    """How often each id other than air occurs."""
    total = np.zeros(ID_LIMIT, np.int64)
    for ids in columns:
        counts = np.bincount(ids)
        total[: len(counts)] += counts
    total[AIR] = 0
    return Counter({block_id: int(total[block_id]) for block_id in np.flatnonzero(total).tolist()})


def _field(words: Column, bits: Bits) -> Column:
    return words >> bits.shift & bits.mask


def _zlib_words(cursor: Cursor, count: int, layout: WordLayout) -> NDArray[np.uint32]:
    data = _inflate_exactly(cursor, 3 * count)
    # Four bytes read at every third take in one byte of a neighbour, which the mask drops.
    padded, dtype = (b"\0" + data, ">u4") if layout.byte_order == "big" else (data + b"\0", "<u4")
    words: NDArray[np.uint32] = np.ndarray(count, dtype, padded, strides=(3,)).astype(np.uint32)
    words &= 0xFFFFFF
    return words


def _inflate_exactly(cursor: Cursor, size: int) -> bytes:
    """Inflate `size` bytes, stopping just past that: 4,096 slots could each reach the general limit."""
    packed = cursor.take(cursor.i32(), "compressed data")
    data, _, is_complete = compression.inflate_at_most(packed, size + 1, cursor.name, cursor.base + 4)
    if len(data) != size or not is_complete:
        cause = "holds too many blocks" if len(data) > size else "is cut short"
        raise cursor.error(4, f"compressed data {cause} (a segment has {size} bytes)")
    return data


def _lz4_words(cursor: Cursor, count: int) -> NDArray[np.uint32]:
    import lz4.block

    # The i32 where other versions have a length is not one.
    cursor.i32()
    try:
        data = lz4.block.decompress(cursor.rest(), uncompressed_size=4 * count)
    except lz4.block.LZ4BlockError:
        raise cursor.error(4, "LZ4 data is damaged") from None
    if len(data) != 4 * count:
        raise cursor.error(4, f"LZ4 data holds {len(data)} bytes, not {4 * count}")
    return np.frombuffer(data, "<u4")


def _palette_words(cursor: Cursor, count: int) -> NDArray[np.uint32]:
    shift = cursor.i32()
    if not 0 <= shift <= 5:
        raise cursor.error(0, f"palette shift is {shift}, not 0 to 5")
    palette = np.frombuffer(cursor.take(4 * read_count(cursor, 4, "palette")), ">u4").astype(np.uint32)
    start = cursor.offset
    cells = np.frombuffer(cursor.take(4 * (count >> shift), "palette indexes"), ">u4")
    width = 32 >> shift
    indexes = (cells[:, None] >> np.arange(0, 32, width, dtype=np.uint32) & (1 << width) - 1).ravel()
    if indexes.max() >= len(palette):
        raise cursor.error(start, f"palette has {len(palette)} entries, but entry {indexes.max()} is used")
    words: NDArray[np.uint32] = palette[indexes]
    return words
