"""The name of a zip member. Many tools write UTF-8 and do not say so."""

from __future__ import annotations

import contextlib
import struct
import zlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from zipfile import ZipInfo

_SAYS_UTF8 = 0x800
_UNICODE_PATH = 0x7075
_FIELD_HEADER = struct.Struct("<HH")


def member_name(member: ZipInfo) -> str:
    """From the Unicode Path field, else as UTF-8, else in the format's own code page 437."""
    stored = member.orig_filename.encode("utf-8" if member.flag_bits & _SAYS_UTF8 else "cp437")
    for candidate in (*_unicode_paths(member.extra, stored), stored):
        with contextlib.suppress(UnicodeDecodeError):
            return candidate.decode("utf-8").partition("\0")[0]
    return member.filename


def _unicode_paths(extra: bytes, stored: bytes) -> Iterator[bytes]:
    # A field holds its version, and the checksum of the name that it was made for: a rename outdates it.
    start = struct.pack("<BI", 1, zlib.crc32(stored))
    offset = 0
    while offset + _FIELD_HEADER.size <= len(extra):
        kind, size = _FIELD_HEADER.unpack_from(extra, offset)
        offset += _FIELD_HEADER.size + size
        field = extra[offset - size : offset]
        if kind == _UNICODE_PATH and field.startswith(start) and field != start:
            yield field.removeprefix(start)
