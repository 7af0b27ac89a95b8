"""zstd frames, whole or as patches, just as the `zstd` program reads them."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

#: The most that one frame holds. Memory, and a patch's window, follow from it.
LARGEST = 32 << 20

_WINDOW_LOG = (2 * LARGEST).bit_length()
_SMALLEST_WINDOW_LOG = 10
# Up to version 1.5.4, the `zstd` program takes a base that starts so for a trained dictionary.
_DICTIONARY_MAGIC = b"\x37\xa4\x30\xec"
_SHORTEST_BASE = 8
_Option = zstd.CompressionParameter
# Level 3 makes worlds a fifteenth smaller in twice the time, which a first backup cannot afford.
_WHOLE: dict[int, int] = {_Option.compression_level: 1, _Option.window_log: 21, _Option.checksum_flag: 1}
_STEP = 1 << 19
# Making a compressor takes longer than compressing a small file. One that failed does not come back here.
_idle: list[zstd.ZstdCompressor] = []


class BadFrameError(Exception):
    pass


class Base:
    """The content that a patch is against."""

    def __init__(self, content: bytes) -> None:
        if len(content) < _SHORTEST_BASE or content.startswith(_DICTIONARY_MAGIC):
            raise BadFrameError
        self.size = len(content)
        self.prefix = zstd.ZstdDict(content, is_raw=True).as_prefix


def compress(content: bytes) -> bytes:
    compressor = _take_compressor()
    frame = compressor.compress(content, zstd.ZstdCompressor.FLUSH_FRAME)
    _idle.append(compressor)
    return frame


def compress_chunks(chunks: Iterable[bytes]) -> Iterator[bytes]:
    compressor = _take_compressor()
    yield from map(compressor.compress, chunks)
    yield compressor.flush()
    _idle.append(compressor)


def make_patch(content: bytes, base: Base) -> bytes:
    options: dict[int, int] = {
        _Option.compression_level: 3,
        _Option.checksum_flag: 1,
        # The end of the content must still reach the start of the base.
        _Option.window_log: max((base.size + len(content)).bit_length(), _SMALLEST_WINDOW_LOG),
        _Option.enable_long_distance_matching: 1,
    }
    compressor = zstd.ZstdCompressor(options=options, zstd_dict=base.prefix)
    return compressor.compress(content, zstd.ZstdCompressor.FLUSH_FRAME)


def decompress(frame: bytes, most: int, base: Base | None = None) -> bytes:
    return b"".join(decompress_chunks([frame], most, base))


def decompress_chunks(chunks: Iterable[bytes], most: int, base: Base | None = None) -> Iterator[bytes]:
    """The content of exactly one frame, which may hold no more than `most` bytes."""
    options: dict[int, int] = {zstd.DecompressionParameter.window_log_max: _WINDOW_LOG}
    try:
        decompressor = zstd.ZstdDecompressor(base.prefix if base else None, options)
        for chunk in chunks:
            while chunk or not (decompressor.needs_input or decompressor.eof):
                content, chunk = decompressor.decompress(chunk, _STEP), b""
                if (most := most - len(content)) < 0:
                    raise BadFrameError
                yield content
    except (zstd.ZstdError, EOFError):
        raise BadFrameError from None
    if not decompressor.eof or decompressor.unused_data:
        raise BadFrameError


def _take_compressor() -> zstd.ZstdCompressor:
    try:
        return _idle.pop()
    except IndexError:
        return zstd.ZstdCompressor(options=_WHOLE)
