"""Regions as typed JSON. This is a stored format: every later release must read it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sbtool.core.errors import EncodeError, FormatError
from sbtool.core.files.source import Source
from sbtool.core.json import fields
from sbtool.core.json.fields import U32_MAX
from sbtool.core.json.stream import iter_members
from sbtool.core.json.write import to_base64
from sbtool.core.values import Value
from sbtool.games.minecraft.formats import chunks
from sbtool.games.minecraft.formats.chunks import StoredChunk
from sbtool.games.minecraft.formats.file import NbtFile, NbtRoot
from sbtool.games.minecraft.formats.region import INCOMPLETE, slot_of
from sbtool.games.minecraft.formats.region_write import Change, NoChunk
from sbtool.games.minecraft.formats.typed_file import REGION_FORMAT, VERSION, check_version, root_from_typed
from sbtool.games.minecraft.formats.typed_json import to_typed

_CHUNK_EXTRAS = (
    "timestamp",
    "compression",
    "external",
    "oversized",
    "name",
    "value",
    "trailing",
    "stored",
    "error",
)


def region_to_typed(records: Iterator[dict[str, Value]]) -> dict[str, Value]:
    """A region's dump. `records` have `x`, `z`, `timestamp`, and what one of the next two functions gives."""
    return {"format": REGION_FORMAT, "version": VERSION, "chunks": records}


def chunk_to_typed(stored: StoredChunk, chunk: NbtFile) -> dict[str, Value]:
    name = chunk.roots[0].name
    extras = {
        "external": stored.external,
        "oversized": stored.oversized,
        "name": name and to_typed(name),
        "trailing": to_base64(chunk.trailing),
    }
    present = {key: extra for key, extra in extras.items() if extra}
    return {"compression": stored.compression_name, **present, "value": to_typed(chunk.value)}


def unread_chunk_to_typed(stored: StoredChunk | None, error: FormatError) -> dict[str, Value]:
    """The entry of a chunk that does not parse: its error, and its bytes if it still has any."""
    if stored is None:
        return {"error": error.problem}
    place = {"oversized": True} if stored.oversized else {}
    return {
        "error": error.problem,
        "compression": stored.compression,
        **place,
        "stored": to_base64(stored.data),
    }


def region_from_typed(source: Source, compression_id: int | None = None) -> Iterator[Change]:
    """The chunks of a typed region, streamed. `compression_id` overrules that of each."""
    seen = {}
    with fields.read_from(source.name):
        for key, member in iter_members(source, "chunks"):
            seen[key] = member
            refuse_incomplete(key, member)
            if key == "version":
                check_version(member)
            elif key == "chunks":
                yield from changes_of(fields.expect_items(member), compression_id, typed=True)
        fields.expect_object(seen, ("format", "version", "chunks"))


def refuse_incomplete(key: str, member: Value) -> None:
    """Refuse the member that marks a region's dump, in any style, as incomplete."""
    if key == INCOMPLETE and member is not None:
        hint = f'dump all of a sound region, or remove the key "{INCOMPLETE}" to do without the rest'
        raise EncodeError(f"this dump is incomplete: {member}", hint)


def changes_of(records: Iterable[Value], compression_id: int | None, typed: bool) -> Iterator[Change]:
    """Turn the `chunks` of a region's dump into what `write_region` takes. Raises EncodeError."""
    slots = set()
    for index, record in enumerate(records):
        with fields.at("chunks", index):
            members = fields.expect_object(record, ("x", "z"), _CHUNK_EXTRAS)
            for axis in "xz":
                with fields.at(axis):
                    fields.expect(members[axis], int)
            slot = slot_of(members["x"], members["z"])
            if slot in slots:
                raise EncodeError(f"{members['x']},{members['z']} is the place of an earlier chunk too")
            slots.add(slot)
            chunk = _chunk(members, compression_id, typed)
        yield slot, chunk


def _chunk(members: dict[str, Value], compression_id: int | None, typed: bool) -> StoredChunk | NoChunk:
    with fields.at("timestamp"):
        timestamp = fields.expect_int(members.get("timestamp", 0), 0, U32_MAX)
    if "value" not in members:
        return _chunk_without_value(members, timestamp)
    with fields.at("compression"):
        own_id = chunks.COMPRESSION_IDS[
            fields.expect_choice(members.get("compression", "zlib"), chunks.COMPRESSION_IDS)
        ]
    root = root_from_typed(members) if typed else NbtRoot("", members["value"])
    trailing = fields.optional_bytes(members, "trailing")
    with fields.at("value"):
        fields.expect(root.value, dict)
        payload = NbtFile([root], trailing=trailing).payload()
    stored = StoredChunk.pack(payload, compression_id or own_id, timestamp)
    return stored._replace(external=bool(members.get("external")), oversized=bool(members.get("oversized")))


def _chunk_without_value(members: dict[str, Value], timestamp: int) -> StoredChunk | NoChunk:
    if "stored" in members:
        with fields.at("compression"):
            compression_id = fields.expect_int(members.get("compression"), 0, chunks.CUSTOM)
        data, oversized = fields.optional_bytes(members, "stored"), bool(members.get("oversized"))
        return StoredChunk(compression_id, data, timestamp, opaque=True, oversized=oversized)
    if "error" in members:
        hint = "remove its entry to write the region without it"
        raise EncodeError(f"this chunk could not be read when it was dumped: {members['error']}", hint)
    if "compression" in members:
        raise EncodeError('the key "value" is missing')
    return NoChunk(timestamp)
