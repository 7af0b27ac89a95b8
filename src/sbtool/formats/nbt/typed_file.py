"""Whole files and regions as typed JSON. This is a stored format: every later release must read it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from sbtool.core import json_read
from sbtool.core.errors import EncodeError, FormatError
from sbtool.core.fields import at, expect, expect_base64, expect_hex, expect_int, expect_object, read_from
from sbtool.core.json_write import to_base64
from sbtool.core.source import Source
from sbtool.core.text import iter_text
from sbtool.core.values import Value
from sbtool.formats.nbt import chunks, dialects, packing
from sbtool.formats.nbt.chunks import StoredChunk
from sbtool.formats.nbt.file import NbtFile, Root
from sbtool.formats.nbt.packing import Packing
from sbtool.formats.nbt.region import slot_of
from sbtool.formats.nbt.region_write import Change, NoChunk
from sbtool.formats.nbt.typed_json import from_typed, to_typed

FILE_FORMAT = "sbtool-nbt"
REGION_FORMAT = "sbtool-region"
VERSION = 1

_FORMAT_MEMBER = re.compile(rf'"format"\s*:\s*"({FILE_FORMAT}|{REGION_FORMAT})"')
_U32_MAX = 0xFFFFFFFF
_PACKING_EXTRAS = ("compression_level", "compression_header", "compression_trailing")
_FILE_EXTRAS = (*_PACKING_EXTRAS, "header_version", "fixed_arrays", "trailing")
_CHUNK_EXTRAS = ("timestamp", "compression", "external", "name", "value", "trailing", "stored", "error")


def typed_format(source: Source) -> str | None:
    """Which kind of typed JSON a text says that it is, if any."""
    tail = ""
    for piece in iter_text(source):
        if match := _FORMAT_MEMBER.search(tail + piece):
            return match[1]
        tail = piece[-100:]
    return None


def file_to_typed(file: NbtFile) -> dict[str, Value]:
    packed_as = file.packing.with_level()
    extras = {
        "compression_level": None if packed_as.method == "none" else packed_as.level,
        "compression_header": packed_as.header.hex() or None,
        "compression_trailing": to_base64(packed_as.trailing) or None,
        "header_version": file.header_version,
        "fixed_arrays": file.dialect == dialects.BEDROCK_VARINT_FIXED_ARRAYS or None,
        "trailing": to_base64(file.trailing) or None,
    }
    return {
        "format": FILE_FORMAT,
        "version": VERSION,
        "dialect": file.dialect.name,
        "compression": packed_as.method,
        **{key: extra for key, extra in extras.items() if extra is not None},
        "roots": [
            {"name": None if name is None else to_typed(name), "value": to_typed(value)}
            for name, value in file.roots
        ],
    }


def file_from_typed(document: Value) -> NbtFile:
    """The inverse of `file_to_typed`. Raises EncodeError."""
    _check_version(expect(document, dict).get("version", VERSION))
    members = expect_object(document, ("format", "version", "dialect", "compression", "roots"), _FILE_EXTRAS)
    with at("dialect"):
        dialect = dialects.DIALECTS[_one_of(members["dialect"], dialects.DIALECTS)]
    with at("fixed_arrays"):
        if expect(members.get("fixed_arrays", False), bool) and dialect.varint:
            dialect = dialects.BEDROCK_VARINT_FIXED_ARRAYS
    with at("header_version"):
        header_version = members.get("header_version")
        if header_version is not None:
            expect_int(header_version, 0, _U32_MAX)
            if dialect != dialects.BEDROCK:
                raise EncodeError("only the bedrock dialect has a header")
    with at("roots"):
        roots = []
        for index, root in enumerate(expect(members["roots"], list)):
            with at(index):
                roots.append(_root(expect_object(root, ("value",), ("name",))))
        if not roots and dialect.named_root and header_version is None:
            raise EncodeError("a file needs a root")
    return NbtFile(roots, dialect, _packing(members), header_version, _bytes(members, "trailing"))


def region_to_typed(records: Iterator[dict[str, Value]]) -> dict[str, Value]:
    """`records` have `x`, `z` and `timestamp`, and the members of one of the two functions below."""
    return {"format": REGION_FORMAT, "version": VERSION, "chunks": records}


def chunk_to_typed(stored: StoredChunk, chunk: NbtFile) -> dict[str, Value]:
    name = chunk.roots[0].name
    extras = {
        "external": stored.external,
        "name": name and to_typed(name),
        "trailing": to_base64(chunk.trailing),
    }
    present = {key: extra for key, extra in extras.items() if extra}
    return {"compression": stored.compression_name, **present, "value": to_typed(chunk.value)}


def unread_chunk_to_typed(stored: StoredChunk | None, error: FormatError) -> dict[str, Value]:
    """A chunk that does not parse is carried along as its bytes, if it still has any."""
    if stored is None:
        return {"error": error.problem}
    return {"error": error.problem, "compression": stored.compression, "stored": to_base64(stored.data)}


def region_from_typed(source: Source, compression_id: int | None = None) -> Iterator[Change]:
    """The chunks of a typed region, streamed. `compression_id` overrules that of each."""
    seen = {}
    with read_from(source.name):
        for key, member in json_read.iter_members(source, "chunks"):
            seen[key] = member
            if key == "version":
                _check_version(member)
            elif key == "chunks":
                records = member if isinstance(member, Iterator) else expect(member, list)
                yield from changes_of(records, compression_id, typed=True)
        expect_object(seen, ("format", "version", "chunks"))


def changes_of(records: Iterable[Value], compression_id: int | None, typed: bool) -> Iterator[Change]:
    """Turn the `chunks` of a region's dump into what `write_region` takes. Raises EncodeError."""
    slots = set()
    for index, record in enumerate(records):
        with at("chunks", index):
            members = expect_object(record, ("x", "z"), _CHUNK_EXTRAS)
            for axis in "xz":
                with at(axis):
                    expect(members[axis], int)
            slot = slot_of(members["x"], members["z"])
            if slot in slots:
                raise EncodeError(f"{members['x']},{members['z']} is the place of an earlier chunk too")
            slots.add(slot)
            chunk = _chunk(members, compression_id, typed)
        yield slot, chunk


def _chunk(members: dict[str, Value], compression_id: int | None, typed: bool) -> StoredChunk | NoChunk:
    with at("timestamp"):
        timestamp = expect_int(members.get("timestamp", 0), 0, _U32_MAX)
    if "value" not in members:
        return _chunk_without_value(members, timestamp)
    with at("compression"):
        own_id = chunks.COMPRESSION_IDS[_one_of(members.get("compression", "zlib"), chunks.COMPRESSION_IDS)]
    root = _root(members) if typed else Root("", members["value"])
    trailing = _bytes(members, "trailing")
    with at("value"):
        expect(root.value, dict)
        payload = NbtFile([root], trailing=trailing).payload()
    stored = StoredChunk.pack(payload, compression_id or own_id, timestamp)
    return stored._replace(external=bool(members.get("external")))


def _chunk_without_value(members: dict[str, Value], timestamp: int) -> StoredChunk | NoChunk:
    if "stored" in members:
        with at("compression"):
            compression_id = expect_int(members.get("compression"), 0, chunks.CUSTOM)
        return StoredChunk(compression_id, _bytes(members, "stored"), timestamp, opaque=True)
    if "error" in members:
        hint = "remove its entry to write the region without it"
        raise EncodeError(f"this chunk could not be read when it was dumped: {members['error']}", hint)
    if "compression" in members:
        raise EncodeError('the key "value" is missing')
    return NoChunk(timestamp)


def _root(members: dict[str, Value]) -> Root:
    with at("name"):
        name = None if members.get("name") is None else expect(from_typed(members["name"]), str)
    with at("value"):
        return Root(name, from_typed(members["value"]))


def _packing(members: dict[str, Value]) -> Packing:
    with at("compression"):
        method = _one_of(members["compression"], packing.METHODS)
    with at("compression_level"):
        level = expect_int(members.get("compression_level", Packing().level), 0, 9)
    with at("compression_header"):
        header = expect_hex(members.get("compression_header", ""))
        if packing.method_of(header) == method != "none" and packing.header_of(header) != header:
            raise EncodeError(f"not a {method} header", "remove it to get the usual one")
    if packing.method_of(header) != method:
        # The method was edited, and the header is that of the old one.
        header = b""
    return Packing(method, header, _bytes(members, "compression_trailing"), level)


def _bytes(members: dict[str, Value], key: str) -> bytes:
    with at(key):
        return expect_base64(members.get(key, ""))


def _one_of(word: Value, choices: Iterable[str]) -> str:
    if expect(word, str) not in choices:
        raise EncodeError(f'"{word}" is not one of {", ".join(choices)}')
    return str(word)


def _check_version(version: Value) -> None:
    with at("version"):
        if expect(version, int) != VERSION:
            raise EncodeError(
                f"this sbtool reads version {VERSION}, not {version}", "a newer sbtool may read it"
            )
