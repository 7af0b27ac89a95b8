"""SBVJ01 files: six magic bytes and one record. Players, client contexts, systems and universe.dat."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.games.starbound.formats.records import Record, encode_record, read_record
from sbtool.games.starbound.formats.sbon import SbonReader

if TYPE_CHECKING:
    from sbtool.core.files.safe_write import Destination, Written

MAGIC = b"SBVJ01"


def read(source: Source) -> Record:
    if source.head(len(MAGIC)) != MAGIC:
        raise FormatError(source.name, 0, "does not start with SBVJ01")
    return read_record(SbonReader(source.read_all(), source.name, len(MAGIC)))


def encode(record: Record) -> bytes:
    return MAGIC + encode_record(record)


def write(destination: Destination, record: Record) -> Written:
    from sbtool.core.files.safe_write import write_file

    return write_file(destination, encode(record), verify=read)
