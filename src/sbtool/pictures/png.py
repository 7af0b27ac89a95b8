"""PNG files written a strip at a time, since Pillow needs the whole picture in memory to write one."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from PIL import Image

from sbtool.core import limits
from sbtool.core.binary.compression import quick_deflater
from sbtool.core.errors import FormatError
from sbtool.core.files.safe_write import Destination, Written, write_file
from sbtool.core.files.source import Source

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_RGBA = 6
#: The length, the kind and the checksum.
_CHUNK_FRAME = 12
# zlib packs a third tighter than isal, and takes ten times as long.
_TIGHT_BELOW_PIXELS = 1 << 21


def check_size(width: int, height: int, unit: str, hint: str) -> None:
    side, total = limits.max_picture_side(), limits.max_pixels()
    if width * height > total or max(width, height) > side:
        limit = f"{side} on a side and {total} in all"
        problem = f"{width} by {height} {unit} are too many to draw; the limit is {limit}"
        raise limits.too_much_to_draw(problem, hint)


def write_png(
    destination: Destination, size: tuple[int, int], strips: Iterable[Image.Image], notes: Mapping[str, str]
) -> Written:
    """Write RGBA strips of the full width, from the top down. `notes` become text chunks."""

    return write_file(destination, _pieces(size, strips, notes), _verify)


def enlarged_strips(band: Image.Image, factor: int, most_pixels: int) -> Iterator[Image.Image]:
    """A picture enlarged by a whole factor, some rows at a time."""
    rows = max(most_pixels // (band.width * factor**2), 1)
    for top in range(0, band.height, rows):
        strip = band.crop((0, top, band.width, min(top + rows, band.height)))
        yield strip.resize((strip.width * factor, strip.height * factor), Image.Resampling.NEAREST)


def _pieces(
    size: tuple[int, int], strips: Iterable[Image.Image], notes: Mapping[str, str]
) -> Iterator[bytes]:
    yield _SIGNATURE + _chunk(b"IHDR", struct.pack(">II5B", *size, 8, _RGBA, 0, 0, 0))
    for key, text in notes.items():
        yield _chunk(b"iTXt", key.encode() + bytes(5) + text.replace("\0", "").encode("utf-8", "replace"))
    deflater = zlib.compressobj() if size[0] * size[1] < _TIGHT_BELOW_PIXELS else quick_deflater()
    for strip in strips:
        rows = np.asarray(strip).reshape(strip.height, -1)
        # Each row starts with its filter. Flat colours pack best with none, which is 0.
        yield _chunk(b"IDAT", deflater.compress(np.pad(rows, ((0, 0), (1, 0))).data.cast("B")))
    yield _chunk(b"IDAT", deflater.flush()) + _chunk(b"IEND", b"")


def _verify(source: Source) -> None:
    """Check that every chunk has its checksum, and the last one ends the file. One is read at a time."""
    offset, kind = len(_SIGNATURE), b""
    while offset < source.size:
        stored = source.read(offset, int.from_bytes(source.read(offset, 4)) + _CHUNK_FRAME, "a chunk")
        kind = stored[4:8]
        if stored != _chunk(kind, stored[8:-4]):
            raise FormatError(source.name, offset, "a chunk has the wrong checksum")
        offset += len(stored)
    if kind != b"IEND" or source.head(len(_SIGNATURE)) != _SIGNATURE:
        raise FormatError(source.name, None, "it is not a whole PNG")


def _chunk(kind: bytes, data: bytes) -> bytes:
    return len(data).to_bytes(4) + kind + data + zlib.crc32(kind + data).to_bytes(4)
