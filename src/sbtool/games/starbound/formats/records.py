"""Versioned records: an identifier, a version and binary JSON, with OpenStarbound's optional trailer."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sbtool.core.errors import EncodeError, FormatError
from sbtool.core.gc_pause import CollectorPause
from sbtool.core.json.fields import at, expect, expect_base64, expect_int, expect_object
from sbtool.core.values import Value
from sbtool.games.starbound.formats import sbon
from sbtool.games.starbound.formats.sbon import SbonReader

# A u32 1, then a map whose one entry is a map.
_TRAILER_START = b"\0\0\0\x01\x01\x0bsubVersions\x07"

#: Stands in for `SbonReader.value`.
ReadContent = Callable[[SbonReader], Value]


class Record(NamedTuple):
    id: str
    #: None where the file has none, which the game takes as 0.
    version: int | None
    content: Value
    #: OpenStarbound's trailer; None without one.
    sub_versions: dict[str, Value] | None = None
    #: Bytes after the record and its trailer, which the game ignores.
    trailing: bytes = b""
    #: The stored bytes, if they spell the record unusually. They are written back while it is unchanged.
    original: bytes = b""

    def to_json(self) -> dict[str, Value]:
        """The object that the game's dump_versioned_json writes, with more keys only for extras."""
        members = {"id": self.id, "version": self.version, "content": self.content}
        if self.sub_versions is not None:
            members["subVersions"] = self.sub_versions
        if self.trailing:
            members["trailing"] = self.trailing
        if self.original:
            members["original"] = self.original
        return members

    @classmethod
    def from_json(cls, value: Value) -> Record:
        if isinstance(value, dict) and "__id" in value:
            value = {key.removeprefix("__"): member for key, member in value.items()}
        members = expect_object(value, ("id", "version", "content"), ("subVersions", "trailing", "original"))
        version, sub_versions = members["version"], members.get("subVersions")
        with at("id"):
            expect(members["id"], str)
        with at("version"):
            version = None if version is None else expect_int(version, 0, 0xFFFFFFFF)
        with at("subVersions"):
            sub_versions = None if sub_versions is None else expect(sub_versions, dict)
        with at("trailing"):
            trailing = expect_base64(members.get("trailing", ""))
        with at("original"):
            original = expect_base64(members.get("original", ""))
        return cls(members["id"], version, members["content"], sub_versions, trailing, original)


def records_from_json(items: Value) -> list[Record]:
    """The records of a list, in which none may have trailing bytes."""
    records = []
    for index, item in enumerate(expect(items, list)):
        with at(index):
            records.append(Record.from_json(item))
            if records[-1].trailing:
                raise EncodeError("a record in a list cannot have trailing bytes of its own")
    return records


def read_bare_record(reader: SbonReader, read_content: ReadContent | None = None) -> Record:
    """Read a record without whatever follows it."""
    start = reader.offset
    reader.irregular = False
    identifier = reader.string()
    version = reader.u32() if reader.flag() else None
    content = reader.value() if read_content is None else read_content(reader)
    if reader.irregular:
        return Record(identifier, version, content, original=reader.data[start : reader.offset])
    return Record(identifier, version, content)


def read_trailer(reader: SbonReader) -> dict[str, Value] | None:
    """Read a trailer if one comes next, and otherwise leave the reader where it is."""
    start = reader.offset
    if not reader.data.startswith(_TRAILER_START, start):
        return None
    reader.offset += len(_TRAILER_START)
    reader.irregular = False
    sub_versions = reader.untagged_map()
    if reader.irregular:
        reader.offset = start
        return None
    return sub_versions


def read_record(reader: SbonReader, read_content: ReadContent | None = None) -> Record:
    """Read the one record that fills the rest of the data."""
    with CollectorPause():
        record = read_bare_record(reader, read_content)
    return record._replace(sub_versions=read_trailer(reader), trailing=reader.rest())


def encode_bare_record(record: Record) -> bytes:
    out = bytearray()
    sbon.write_string(out, record.id)
    out += b"\0" if record.version is None else b"\x01" + record.version.to_bytes(4)
    with at("content"):
        sbon.write_value(out, record.content)
    usual = bytes(out)
    return record.original if record.original and _respelled(record.original) == usual else usual


def encode_trailer(sub_versions: dict[str, Value]) -> bytes:
    out = bytearray(_TRAILER_START)
    with at("subVersions"):
        sbon.write_untagged_map(out, sub_versions)
    return bytes(out)


def encode_record(record: Record) -> bytes:
    trailer = b"" if record.sub_versions is None else encode_trailer(record.sub_versions)
    return encode_bare_record(record) + trailer + record.trailing


def _respelled(original: bytes) -> bytes | None:
    """What `original` is in the usual spelling, if it is one whole record."""
    reader = SbonReader(original, "original")
    try:
        record = read_bare_record(reader)
    except FormatError:
        return None
    return None if reader.remaining() else encode_bare_record(record._replace(original=b""))
