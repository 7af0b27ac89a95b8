"""zlib and gzip under the inflate limit.

isal inflates, for speed, where it is installed: it has no wheel for Windows on ARM.
Stock zlib deflates, since it reproduces the games' own bytes.
"""

import zlib
from typing import Any, NamedTuple

from sbtool.core import limits
from sbtool.core.errors import FormatError

_fast: Any
try:
    from isal import isal_zlib as _fast
except ImportError:
    _fast = zlib

ZLIB = 15
GZIP = 31
RAW = -15

# Deflate cannot shrink anything further than this.
_BEST_RATIO = 1032
# Enough for a region of tiles or a usual chunk, so that the buffer need not grow.
_FIRST_BUFFER_SIZE = 1 << 15


class Inflated(NamedTuple):
    data: bytes
    #: Whatever follows the compressed stream.
    trailing: bytes
    #: False when the input ends before the stream does, so that its checksum was not seen.
    complete: bool


def inflate_stream(packed: bytes, where: str, offset: int | None = None, wrapper: int = ZLIB) -> Inflated:
    """Inflate as much of one stream as there is. `where` and `offset` place `packed` for errors."""
    limit = limits.max_inflate()
    inflated = inflate_at_most(packed, limit + 1, where, offset, wrapper)
    if len(inflated.data) > limit:
        raise limits.too_large(where, offset)
    return inflated


def inflate_at_most(
    packed: bytes, size: int, where: str, offset: int | None, wrapper: int = ZLIB
) -> Inflated:
    """Like `inflate_stream`, but stop after `size` bytes."""
    inflater = _fast.decompressobj(wrapper)
    try:
        data = inflater.decompress(packed, size)
    except _fast.error as error:
        cause = str(error).split(" ", 2)[-1].removeprefix("while decompressing data: ").lower()
        raise FormatError(where, offset, f"compressed data is damaged ({cause})") from None
    return Inflated(data, inflater.unused_data, inflater.eof)


def inflate(packed: bytes, where: str, offset: int | None = None, wrapper: int = ZLIB) -> bytes:
    """Inflate one whole stream, checksum included. Bytes after it are ignored, as the games do."""
    if wrapper == ZLIB and len(packed) * _BEST_RATIO <= limits.max_inflate():
        try:
            return _fast.decompress(packed, ZLIB, _FIRST_BUFFER_SIZE)  # type: ignore[no-any-return]
        except _fast.error:
            pass  # The careful way tells what is wrong.
    inflated = inflate_stream(packed, where, offset, wrapper)
    if not inflated.complete:
        raise FormatError(where, offset, f"compressed data is cut short after {len(packed)} bytes")
    return inflated.data


def deflate(data: bytes, level: int = 6, wrapper: int = ZLIB) -> bytes:
    return zlib.compress(data, level, wrapper)


def quick_deflater() -> Any:
    """A `zlib.compressobj` for output so large that speed matters more than size."""
    return _fast.compressobj(1)
