"""The small files of December 2013 and January 2014, from before SBVJ01.

Their payloads are positional and mostly undescribed, so they are carried whole.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from sbtool.core.errors import EncodeError, FormatError
from sbtool.core.files.source import Source
from sbtool.core.json.fields import U32_MAX, at, expect_base64, expect_int, expect_object, optional_bytes
from sbtool.core.values import Value
from sbtool.games.starbound.formats.sbon import SbonReader, encode_vlq

if TYPE_CHECKING:
    from sbtool.core.files.safe_write import Destination, Written

#: What each magic holds. SBPFV1.1 comes before SBPFV1, which it starts with.
KINDS = {"SBPFV1.1": "player", "SBPFV1": "player", "SBCCV1": "client context", "SBUSFV1": "universe settings"}
MAGICS = tuple(magic.encode() for magic in KINDS)
_PLAYER_FIELDS = ("uuid", "name", "species")


class LegacyFile(NamedTuple):
    format: str
    version: int
    payload: bytes
    trailing: bytes
    #: Read from the start of a player's payload; empty for the other kinds.
    identity: dict[str, str]

    def to_json(self) -> dict[str, Value]:
        members = {"format": self.format, "version": self.version, **self.identity, "payload": self.payload}
        return {**members, "trailing": self.trailing} if self.trailing else members

    @classmethod
    def from_json(cls, value: Value) -> LegacyFile:
        members = expect_object(value, ("format", "version", "payload"), (*_PLAYER_FIELDS, "trailing"))
        if members["format"] not in list(KINDS):
            raise EncodeError(f"expected one of {', '.join(KINDS)}").inside("format")
        with at("version"):
            version = expect_int(members["version"], 0, U32_MAX)
        trailing = optional_bytes(members, "trailing")
        with at("payload"):
            payload = expect_base64(members["payload"])
        identity = _read_identity(members["format"], SbonReader(payload, "payload"))
        for field in _PLAYER_FIELDS:
            if members.get(field, identity.get(field)) != identity.get(field):
                raise EncodeError("differs from the payload; this format cannot be edited").inside(field)
        return cls(members["format"], version, payload, trailing, identity)


def read(source: Source) -> LegacyFile:
    data = source.read_all()
    magic = next((magic for magic in KINDS if data.startswith(magic.encode())), None)
    if magic is None:
        raise FormatError(source.name, 0, f"does not start with one of {', '.join(KINDS)}")
    reader = SbonReader(data, source.name, len(magic))
    version = reader.u32()
    payload = reader.sized_bytes("payload")
    identity = _read_identity(magic, SbonReader(payload, source.name, base=reader.offset - len(payload)))
    return LegacyFile(magic, version, payload, reader.rest(), identity)


def write(destination: Destination, file: LegacyFile) -> Written:
    from sbtool.core.files.safe_write import write_file

    header = file.format.encode() + file.version.to_bytes(4) + encode_vlq(len(file.payload))
    return write_file(destination, header + file.payload + file.trailing, verify=read)


def _read_identity(magic: str, reader: SbonReader) -> dict[str, str]:
    if KINDS[magic] != "player":
        return {}
    reader.u8()
    return {"uuid": reader.take(16, "uuid").hex(), "name": reader.string(), "species": reader.string()}
