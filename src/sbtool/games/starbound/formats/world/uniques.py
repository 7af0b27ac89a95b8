"""The two indexes through which the game finds an entity by its unique id without loading its region."""

from __future__ import annotations

from typing import NamedTuple

from sbtool.core.errors import EncodeError
from sbtool.core.json.fields import at, expect, expect_int, expect_number, expect_object
from sbtool.core.values import Value, pack_f32, unpack_f32
from sbtool.games.starbound.formats import sbon
from sbtool.games.starbound.formats.sbon import SbonReader
from sbtool.games.starbound.formats.world.keys import MAX_REGION, Region


class UniqueEntry(NamedTuple):
    id: str
    #: None in `World3` databases.
    region: Region | None
    position: tuple[float, float]

    def to_json(self) -> dict[str, Value]:
        return self._asdict()

    @classmethod
    def from_json(cls, value: Value) -> UniqueEntry:
        members = expect_object(value, cls._fields)
        with at("region"):
            column, row = (expect_int(number, 0, MAX_REGION) for number in _two(members["region"]))
        with at("position"):
            x, y = (unpack_f32(pack_f32(expect_number(number))) for number in _two(members["position"]))
        with at("id"):
            return cls(expect(members["id"], str), (column, row), (x, y))


def read_unique_index(reader: SbonReader, has_regions: bool = True) -> list[UniqueEntry]:
    entries = [
        UniqueEntry(
            reader.string(),
            (reader.u16(), reader.u16()) if has_regions else None,
            (reader.f32(), reader.f32()),
        )
        for _ in range(reader.count("unique id index"))
    ]
    _require_end(reader)
    return entries


def encode_unique_index(entries: list[UniqueEntry]) -> bytes:
    out = bytearray(sbon.encode_vlq(len(entries)))
    for unique_id, region, position in entries:
        sbon.write_string(out, unique_id)
        out += b"".join([*(number.to_bytes(2) for number in region or ()), *map(pack_f32, position)])
    return bytes(out)


def read_region_uniques(reader: SbonReader) -> list[str]:
    unique_ids = [reader.string() for _ in range(reader.count("unique id list"))]
    _require_end(reader)
    return unique_ids


def encode_region_uniques(unique_ids: list[str]) -> bytes:
    out = bytearray(sbon.encode_vlq(len(unique_ids)))
    for unique_id in unique_ids:
        sbon.write_string(out, unique_id)
    return bytes(out)


def _require_end(reader: SbonReader) -> None:
    if reader.remaining():
        raise reader.error(reader.offset, f"{reader.remaining()} bytes follow the unique ids")


def _two(value: Value) -> list[Value]:
    if len(expect(value, list)) != 2:
        raise EncodeError("expected two numbers")
    return list(value)
