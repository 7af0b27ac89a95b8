"""CURRENT and the manifest that it names: which tables and logs make up the database."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from sbtool.core.binary.cursor import Cursor
from sbtool.core.binary.varint import encode_varint
from sbtool.core.damage import stop_at_damage
from sbtool.core.errors import FormatError
from sbtool.games.minecraft.formats.leveldb import coding
from sbtool.games.minecraft.formats.leveldb.coding import TRAILER_SIZE, read_slice, read_varint
from sbtool.games.minecraft.formats.leveldb.files import CURRENT, Files
from sbtool.games.minecraft.formats.leveldb.records import RecordReader, frame

COMPARATOR, LOG_NUMBER, NEXT_FILE, LAST_SEQUENCE, POINTER, DELETED_TABLE, NEW_TABLE = range(1, 8)
PREVIOUS_LOG = 9
BYTEWISE = b"leveldb.BytewiseComparator"
LEVELS = 7
_LONGEST_CURRENT = 64


class ListedTable(NamedTuple):
    """A table, as the manifest has it."""

    level: int
    number: int
    size: int
    #: Both with their trailers.
    smallest: bytes
    largest: bytes

    @property
    def first_key(self) -> bytes:
        return self.smallest[:-TRAILER_SIZE]

    @property
    def last_key(self) -> bytes:
        return self.largest[:-TRAILER_SIZE]


class Manifest(NamedTuple):
    name: str
    tables: list[ListedTable]
    log_number: int
    previous_log: int
    next_file: int
    last_sequence: int

    def live_logs(self, files: Files) -> dict[str, Files]:
        """The logs that the game reads, among them those newer than the manifest knows."""
        return {
            name: files
            for number, name in files.logs.items()
            if number >= self.log_number or number == self.previous_log
        }


def current_manifest(files: Files) -> str:
    where = files.where(CURRENT)
    if CURRENT not in files.folder.files:
        raise FormatError(where, None, "is missing")
    with files.open(CURRENT) as source:
        line = source.head(_LONGEST_CURRENT).decode("latin-1")
    name = line.removesuffix("\n").removesuffix("\r")
    if not (line.endswith("\n") and name.startswith("MANIFEST-") and name.isprintable()):
        raise FormatError(where, 0, "does not name a manifest" if line else "the file is empty")
    if name not in files.folder.files:
        raise FormatError(files.where(name), None, "is missing, though CURRENT names it")
    return name


def read_manifest(files: Files, name: str) -> Manifest:
    numbers: dict[int, int] = {}
    tables: dict[tuple[int, int], ListedTable] = {}
    with files.open(name) as source:
        for record in RecordReader(source, stop_at_damage):
            _apply(Cursor(record.data, source.name, base=record.offset), numbers, tables)
    if not numbers.keys() >= {LOG_NUMBER, NEXT_FILE, LAST_SEQUENCE}:
        raise FormatError(files.where(name), None, "is cut short, and does not say which files are in use")
    return Manifest(
        name,
        sorted(tables.values()),
        numbers[LOG_NUMBER],
        numbers.get(PREVIOUS_LOG, 0),
        numbers[NEXT_FILE],
        numbers[LAST_SEQUENCE],
    )


def _apply(cursor: Cursor, numbers: dict[int, int], tables: dict[tuple[int, int], ListedTable]) -> None:
    added = []
    while cursor.remaining():
        start = cursor.offset
        tag = read_varint(cursor)
        if tag in (LOG_NUMBER, PREVIOUS_LOG, NEXT_FILE, LAST_SEQUENCE):
            numbers[tag] = read_varint(cursor)
            if numbers[tag] > coding.MAX_SEQUENCE:
                raise cursor.error(start, f"field {tag} is too large ({numbers[tag]})")
        elif tag == COMPARATOR:
            if (order := read_slice(cursor, "the comparator")) != BYTEWISE:
                raise cursor.error(start, f"the keys are in an order that the game does not use: {order!r}")
        elif tag == POINTER:
            read_varint(cursor)
            read_slice(cursor, "a key")
        elif tag == DELETED_TABLE:
            tables.pop((read_varint(cursor), read_varint(cursor)), None)
        elif tag == NEW_TABLE:
            level, number, size = (read_varint(cursor) for _ in range(3))
            table = ListedTable(level, number, size, read_slice(cursor, "a key"), read_slice(cursor, "a key"))
            if level >= LEVELS or min(len(table.smallest), len(table.largest)) < TRAILER_SIZE:
                raise cursor.error(start, f"table {number} has an impossible level or key")
            added.append(table)
        else:
            raise cursor.error(start, f"unknown field {tag}")
    tables.update({(table.level, table.number): table for table in added})


def encode_manifest(
    tables: Iterable[ListedTable], log_number: int, next_file: int, last_sequence: int
) -> bytes:
    numbers = {LOG_NUMBER: log_number, PREVIOUS_LOG: 0, NEXT_FILE: next_file, LAST_SEQUENCE: last_sequence}
    parts = [encode_varint(COMPARATOR), coding.slice_of(BYTEWISE)]
    parts += [encode_varint(tag) + encode_varint(number) for tag, number in numbers.items()]
    for level, number, size, smallest, largest in tables:
        parts += map(encode_varint, (NEW_TABLE, level, number, size))
        parts += map(coding.slice_of, (smallest, largest))
    return b"".join(frame(b"".join(parts)))
