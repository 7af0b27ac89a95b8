"""zstd frames, whole or as patches, just as the `zstd` program reads them."""

from __future__ import annotations

import sys
import threading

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
_OPTIONS: dict[int, int] = {_Option.compression_level: 3, _Option.checksum_flag: 1}
_threads = threading.local()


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
    # Making a compressor takes longer than compressing a small file. One that failed is not used again.
    compressor = vars(_threads).pop("compressor", None) or zstd.ZstdCompressor(options=_OPTIONS)
    frame = compressor.compress(content, zstd.ZstdCompressor.FLUSH_FRAME)
    _threads.compressor = compressor
    return frame


def make_patch(content: bytes, base: Base) -> bytes:
    options = {
        **_OPTIONS,
        # The end of the content must still reach the start of the base.
        _Option.window_log: max((base.size + len(content)).bit_length(), _SMALLEST_WINDOW_LOG),
        _Option.enable_long_distance_matching: 1,
    }
    compressor = zstd.ZstdCompressor(options=options, zstd_dict=base.prefix)
    return compressor.compress(content, zstd.ZstdCompressor.FLUSH_FRAME)


def decompress(frame: bytes, most: int, base: Base | None = None) -> bytes:
    """The content of exactly one frame, which may hold no more than `most` bytes."""
    options: dict[int, int] = {zstd.DecompressionParameter.window_log_max: _WINDOW_LOG}
    try:
        decompressor = zstd.ZstdDecompressor(base.prefix if base else None, options)
        content = decompressor.decompress(frame, most + 1)
    except zstd.ZstdError:
        raise BadFrameError from None
    if len(content) > most or not decompressor.eof or decompressor.unused_data:
        raise BadFrameError
    return content
