"""Logs: batches of writes that are in no table yet."""

from __future__ import annotations

import bisect
import functools
import struct
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from sbtool.core.binary.cursor import Cursor
from sbtool.core.binary.varint import encode_varint
from sbtool.core.damage import DamageList
from sbtool.core.errors import FormatError, LimitError
from sbtool.games.minecraft.formats.leveldb import coding
from sbtool.games.minecraft.formats.leveldb.coding import DELETION, VALUE, Changes, Entry
from sbtool.games.minecraft.formats.leveldb.files import Files
from sbtool.games.minecraft.formats.leveldb.records import LogRecord, RecordReader, frame, read_part

#: The first sequence, and the number of writes.
BATCH_HEADER = struct.Struct("<QI")
# The game's logs are far smaller. Values beyond this are read again when they are wanted.
_HELD_BYTES = 24 << 20
_ENTRIES_AT_ONCE = 128


class Write(NamedTuple):
    key: bytes
    rank: int
    #: Where the value is in the record.
    start: int
    size: int


class _Elsewhere(NamedTuple):
    files: Files
    name: str
    record_offset: int
    start: int
    size: int


def parse_batch(record: LogRecord, where: str) -> list[Write]:
    cursor = Cursor(record.data, where, base=record.offset)
    first, count = BATCH_HEADER.unpack(cursor.take(BATCH_HEADER.size, "a batch's header"))
    if count > cursor.remaining() or first + count > coding.MAX_SEQUENCE:
        raise cursor.error(0, f"a batch claims {count} writes from sequence {first}")
    writes = []
    for sequence in range(first, first + cursor.add_values(count)):
        kind = cursor.u8()
        if kind not in (VALUE, DELETION):
            raise cursor.error(cursor.offset - 1, f"a write has the unknown kind {kind}")
        key = coding.read_slice(cursor, "a key")
        size = len(coding.read_slice(cursor, "a value")) if kind == VALUE else 0
        writes.append(Write(key, coding.rank_of(sequence, kind), cursor.offset - size, size))
    if cursor.remaining():
        raise cursor.error(cursor.offset, f"a batch holds more than the {count} writes that it claims")
    return writes


def encode_log(changes: Changes, first_sequence: int) -> bytes:
    """A whole log of one batch, which the game applies all of, or none."""
    parts = [BATCH_HEADER.pack(first_sequence, len(changes))]
    for key, value in changes.items():
        parts += [bytes([DELETION if value is None else VALUE]), coding.slice_of(key)]
        if value is not None:
            parts += [encode_varint(len(value)), value]
    return b"".join(frame(b"".join(parts)))


class Logs:
    """The newest write to each key in some logs."""

    def __init__(self, logs: Mapping[str, Files], thorough: bool = False) -> None:
        """`logs` has each name with the folder to read it from."""
        self._newest: dict[bytes, tuple[int, bytes | _Elsewhere]] = {}
        self._budget = _HELD_BYTES
        self.names = list(logs)
        self.damage = DamageList()
        #: Each log that ends in an unfinished record, with the offset of that.
        self.torn: dict[str, int] = {}
        self.first_sequence = coding.MAX_SEQUENCE
        self.last_sequence = 0
        for name, files in logs.items():
            with files.open(name) as source:
                reader = RecordReader(source, self.damage.append, thorough)
                for record in reader:
                    self._apply(files, name, record)
                if reader.torn_at is not None:
                    self.torn[name] = reader.torn_at

    def get(self, key: bytes) -> Entry | None:
        return self._entry(key) if key in self._newest else None

    def blocks(self, start: bytes = b"", stop: bytes | None = None) -> Iterator[list[Entry]]:
        keys = self._keys
        end = len(keys) if stop is None else bisect.bisect_left(keys, stop)
        for at in range(bisect.bisect_left(keys, start), end, _ENTRIES_AT_ONCE):
            yield [self._entry(key) for key in keys[at : min(at + _ENTRIES_AT_ONCE, end)]]

    @functools.cached_property
    def _keys(self) -> list[bytes]:
        return sorted(self._newest)

    def _entry(self, key: bytes) -> Entry:
        rank, value = self._newest[key]
        if isinstance(value, _Elsewhere):
            with value.files.open(value.name) as source:
                value = read_part(source, value.record_offset, value.start, value.size)
        return key, rank, value

    def _apply(self, files: Files, name: str, record: LogRecord) -> None:
        try:
            writes = parse_batch(record, files.where(name))
        except LimitError:
            raise
        except FormatError as error:
            self.damage.append(error)
            return
        for key, rank, start, size in writes:
            if key in self._newest and self._newest[key][0] < rank:
                continue
            self._budget -= size
            if self._budget >= 0 or not size:
                self._newest[key] = rank, record.data[start : start + size]
            else:
                self._newest[key] = rank, _Elsewhere(files, name, record.offset, start, size)
        if writes:
            self.first_sequence = min(self.first_sequence, coding.sequence_of(writes[0].rank))
            self.last_sequence = max(self.last_sequence, coding.sequence_of(writes[-1].rank))
