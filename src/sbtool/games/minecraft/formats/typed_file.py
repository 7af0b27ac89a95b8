"""Whole files as typed JSON. This is a stored format: every later release must read it."""

from __future__ import annotations

import re

from sbtool.core.errors import EncodeError
from sbtool.core.files.source import Source
from sbtool.core.json import fields
from sbtool.core.json.fields import U32_MAX
from sbtool.core.json.write import to_base64
from sbtool.core.text import iter_text
from sbtool.core.values import Value
from sbtool.games.minecraft.formats import dialects, packing
from sbtool.games.minecraft.formats.file import NbtFile, NbtRoot
from sbtool.games.minecraft.formats.packing import Packing
from sbtool.games.minecraft.formats.typed_json import from_typed, to_typed

FILE_FORMAT = "sbtool-nbt"
REGION_FORMAT = "sbtool-region"
VERSION = 1

_FORMAT_MEMBER = re.compile(rf'"format"\s*:\s*"({FILE_FORMAT}|{REGION_FORMAT})"')
_PACKING_EXTRAS = ("compression_level", "compression_header", "compression_trailing")
_FILE_EXTRAS = (*_PACKING_EXTRAS, "header_version", "fixed_arrays", "trailing")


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
    check_version(fields.expect(document, dict).get("version", VERSION))
    members = fields.expect_object(
        document, ("format", "version", "dialect", "compression", "roots"), _FILE_EXTRAS
    )
    with fields.at("dialect"):
        dialect = dialects.DIALECTS[fields.expect_choice(members["dialect"], dialects.DIALECTS)]
    with fields.at("fixed_arrays"):
        if fields.expect(members.get("fixed_arrays", False), bool) and dialect.varint:
            dialect = dialects.BEDROCK_VARINT_FIXED_ARRAYS
    with fields.at("header_version"):
        header_version = members.get("header_version")
        if header_version is not None:
            fields.expect_int(header_version, 0, U32_MAX)
            if dialect != dialects.BEDROCK:
                raise EncodeError("only the bedrock dialect has a header")
    with fields.at("roots"):
        roots = fields.convert_items(
            members["roots"], lambda root: root_from_typed(fields.expect_object(root, ["value"], ["name"]))
        )
        if not roots and dialect.named_root and header_version is None:
            raise EncodeError("a file needs a root")
    return NbtFile(
        roots, dialect, _packing(members), header_version, fields.optional_bytes(members, "trailing")
    )


def root_from_typed(members: dict[str, Value]) -> NbtRoot:
    with fields.at("name"):
        name = None if members.get("name") is None else fields.expect(from_typed(members["name"]), str)
    with fields.at("value"):
        return NbtRoot(name, from_typed(members["value"]))


def _packing(members: dict[str, Value]) -> Packing:
    with fields.at("compression"):
        method = fields.expect_choice(members["compression"], packing.METHODS)
    with fields.at("compression_level"):
        level = fields.expect_int(members.get("compression_level", Packing().level), 0, 9)
    with fields.at("compression_header"):
        header = fields.expect_hex(members.get("compression_header", ""))
        if packing.method_of(header) == method != "none" and packing.header_of(header) != header:
            raise EncodeError(f"not a {method} header", "remove it to get the usual one")
    if packing.method_of(header) != method:
        # The method was edited, and the header is that of the old one.
        header = b""
    return Packing(method, header, fields.optional_bytes(members, "compression_trailing"), level)


def check_version(version: Value) -> None:
    with fields.at("version"):
        if fields.expect(version, int) != VERSION:
            raise EncodeError(
                f"this sbtool reads version {VERSION}, not {version}", "a newer sbtool may read it"
            )
