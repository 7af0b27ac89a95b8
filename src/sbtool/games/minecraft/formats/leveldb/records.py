"""The framing of logs and manifests: records in checksummed fragments, in blocks of 32 KiB."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from typing import NamedTuple

from sbtool.core.damage import OnDamage
from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.games.minecraft.formats.leveldb.coding import checksum

BLOCK_SIZE = 32768
#: Checksum, length and type.
HEADER = struct.Struct("<IHB")
WHOLE, FIRST, MIDDLE, LAST = 1, 2, 3, 4
_CAPACITY = BLOCK_SIZE - HEADER.size


class LogRecord(NamedTuple):
    #: Of its first header.
    offset: int
    data: bytes


class RecordReader:
    """Reads records. As the game does, it drops the rest of a block after damage, unless it is `thorough`."""

    def __init__(self, source: Source, on_damage: OnDamage, thorough: bool = False) -> None:
        self._source = source
        self._on_damage = on_damage
        self._thorough = thorough
        #: Where a last record starts that was never finished, as a crash leaves it.
        self.torn_at: int | None = None

    def __iter__(self) -> Iterator[LogRecord]:
        pieces: list[bytes] = []
        start, follows_damage = 0, False
        for offset, kind, data in self._fragments():
            if kind in (WHOLE, FIRST):
                if any(pieces):
                    self._damage(start, "a record lacks its end")
                start, pieces, follows_damage = offset, [data], False
            elif kind in (MIDDLE, LAST) and pieces:
                pieces.append(data)
            else:
                if kind is not None and not follows_damage:
                    self._damage(offset, "a record lacks its start")
                pieces, follows_damage = [], True
            if pieces and kind in (WHOLE, LAST):
                record, pieces = LogRecord(start, b"".join(pieces)), []
                yield record
        if pieces:
            self.torn_at = start

    def _fragments(self) -> Iterator[tuple[int, int | None, bytes]]:
        """The offset, type and data of each. The type is None after damage, which has been reported."""
        zeros_at = None
        for base in range(0, self._source.size, BLOCK_SIZE):
            block = self._source.read(base, min(BLOCK_SIZE, self._source.size - base))
            at = 0
            while at + HEADER.size <= len(block):
                crc, length, kind = HEADER.unpack_from(block, at)
                end = at + HEADER.size + length
                if not (kind or length) and not block[at:].strip(b"\0"):
                    zeros_at = base + at if zeros_at is None else zeros_at
                    break
                if zeros_at is not None:
                    self._damage(zeros_at, "zeros stand in place of records")
                    yield zeros_at, None, b""
                    zeros_at = None
                data = block[at + HEADER.size : end]
                if len(block) < end <= BLOCK_SIZE and WHOLE <= kind <= LAST and not _next_fragment(block, at):
                    self.torn_at = base + at
                    return
                if end <= len(block) and checksum(bytes([kind]), data) == crc:
                    yield base + at, kind, data
                    at = end
                else:
                    self._damage(base + at, "a record fails its checksum")
                    yield base + at, None, b""
                    at = (self._thorough and _next_fragment(block, at)) or BLOCK_SIZE

    def _damage(self, offset: int, problem: str) -> None:
        self._on_damage(FormatError(self._source.name, offset, problem))


def _next_fragment(block: bytes, after: int) -> int | None:
    """Where the next sound fragment of a block starts."""
    for at in range(after + 1, len(block) - HEADER.size):
        if block[at + HEADER.size - 1] in (WHOLE, FIRST):
            crc, length, _ = HEADER.unpack_from(block, at)
            end = at + HEADER.size + length
            if end <= len(block) and checksum(block[at + HEADER.size - 1 : end]) == crc:
                return at
    return None


def read_part(source: Source, record_offset: int, start: int, size: int) -> bytes:
    """Some bytes of a record that was found sound, without the rest of it."""
    first_size = _CAPACITY - record_offset % BLOCK_SIZE
    if start < first_size:
        at = record_offset + HEADER.size + start
    else:
        blocks, inside = divmod(start - first_size, _CAPACITY)
        at = (record_offset // BLOCK_SIZE + 1 + blocks) * BLOCK_SIZE + HEADER.size + inside
    pieces = []
    while size:
        pieces.append(source.read(at, min(size, BLOCK_SIZE - at % BLOCK_SIZE)))
        size -= len(pieces[-1])
        at += len(pieces[-1]) + HEADER.size
    return b"".join(pieces)


def frame(record: bytes) -> Iterator[bytes]:
    """A file that holds one record."""
    for start in range(0, len(record), _CAPACITY):
        data = record[start : start + _CAPACITY]
        is_last = start + _CAPACITY >= len(record)
        kind = (LAST if is_last else MIDDLE) if start else (WHOLE if is_last else FIRST)
        yield HEADER.pack(checksum(bytes([kind]), data), len(data), kind) + data
