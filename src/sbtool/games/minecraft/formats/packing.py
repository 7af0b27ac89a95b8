"""The gzip or zlib layer around an NBT file, remembered well enough to write the same bytes again."""

from __future__ import annotations

import zlib
from typing import NamedTuple

from sbtool.core.binary import compression, gzip_file
from sbtool.core.errors import FormatError

METHODS = ("gzip", "zlib", "none")

_GAME_HEADERS = {"gzip": gzip_file.MAGIC + bytes(6) + b"\xff", "zlib": b"\x78\x9c"}
_WRAPPERS = {"gzip": compression.GZIP, "zlib": compression.ZLIB}
_LIKELIEST_LEVELS = (6, 9, 1, 2, 3, 4, 5, 7, 8, 0)
_TRIAL_STEP = 1 << 16


class Packing(NamedTuple):
    """How a payload is compressed. The defaults are the game's."""

    method: str = "none"
    #: The gzip or zlib header.
    header: bytes = b""
    #: Bytes after the compressed stream.
    trailing: bytes = b""
    level: int = 6
    #: The file that this was read from. While it is here `level` is unknown, since finding it takes time.
    original: bytes = b""

    def pack(self, payload: bytes) -> bytes:
        if self.method == "none":
            return payload
        if self.original and payload == self._original_payload():
            return self.original
        header, level = self.header or _GAME_HEADERS[self.method], self.with_level().level
        if self.method == "gzip":
            return gzip_file.pack(payload, header, level) + self.trailing
        body = compression.deflate(payload, level, self._raw_wrapper())
        return header + body + zlib.adler32(payload).to_bytes(4) + self.trailing

    def with_level(self, payload: bytes | None = None) -> Packing:
        """Find the level at which zlib makes the original's bytes, and let go of the original.

        `payload` is the original inflated, if that is at hand.
        """
        if not self.original:
            return self
        payload = payload or self._original_payload()
        level = next((level for level in _LIKELIEST_LEVELS if self._reproduces(payload, level)), self.level)
        return self._replace(level=level, original=b"")

    def _original_payload(self) -> bytes:
        return unpack(self.original, "the original")[0]

    def _raw_wrapper(self) -> int:
        # A zlib header promises a window size, which the data must keep to.
        return -8 - (self.header[0] >> 4) if self.method == "zlib" and self.header else compression.RAW

    def _reproduces(self, payload: bytes, level: int) -> bool:
        """Whether `level` gives the original. It goes in steps, to give up a wrong one at its first block."""
        deflater = zlib.compressobj(level, wbits=self._raw_wrapper())
        position = len(self.header)
        for start in range(0, len(payload), _TRIAL_STEP):
            piece = deflater.compress(payload[start : start + _TRIAL_STEP])
            if not self.original.startswith(piece, position):
                return False
            position += len(piece)
        return self.original.startswith(deflater.flush(), position)


def method_of(head: bytes) -> str:
    if head.startswith(gzip_file.MAGIC):
        return "gzip"
    # 0x08 would be a zlib window that nobody uses, and it starts Bedrock headers and String roots.
    if len(head) >= 2 and head[0] in b"\x18\x28\x38\x48\x58\x68\x78" and int.from_bytes(head[:2]) % 31 == 0:
        return "zlib"
    return "none"


def header_of(head: bytes) -> bytes:
    """The gzip or zlib header that `head` starts with; empty without a whole one."""
    return head[:2] if method_of(head) == "zlib" else gzip_file.header_of(head)


def peek(head: bytes, size: int) -> bytes:
    """Up to `size` bytes of the payload, from the first bytes of a file; none if those are damaged."""
    method = method_of(head)
    try:
        return (
            head[:size] if method == "none" else zlib.decompressobj(_WRAPPERS[method]).decompress(head, size)
        )
    except zlib.error:
        return b""


def unpack(data: bytes, name: str) -> tuple[bytes, Packing]:
    method = method_of(data)
    if method == "none":
        return data, Packing()
    inflated = (gzip_file.unpack if method == "gzip" else compression.inflate_stream)(data, name, 0)
    if not inflated.complete:
        raise FormatError(name, len(data), f"the {method} data is cut short")
    return inflated.data, Packing(method, header_of(data), inflated.trailing, original=data)
