"""Telling NBT, SNBT and regions apart."""

from __future__ import annotations

from sbtool.core import limits
from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.core.text import first_character
from sbtool.documents.base import Document
from sbtool.games.minecraft.documents.file import NbtDocument, SnbtDocument, has_json_keys
from sbtool.games.minecraft.documents.region_file import RegionDocument
from sbtool.games.minecraft.formats import detect, region

_SUFFIXES = (
    ".nbt",
    ".dat",
    ".dat_old",
    ".mcc",
    ".schem",
    ".schematic",
    ".litematic",
    ".mcstructure",
    ".mclevel",
)
_HEAD_SIZE = 1 << 16


def recognise(source: Source) -> Document | None:
    opened = region.Region(source)
    if not opened.is_plausible():
        document = _recognise_file(source) if source.size <= limits.max_inflate() else None
        # A damaged or empty region has only its name to go by.
        if document or not (source.suffix in region.SUFFIXES or opened.grid.origin):
            return document
    return RegionDocument(opened)


def explain_damage(source: Source) -> None:
    if source.size and source.suffix in (*_SUFFIXES, ".snbt"):
        parse_as_nbt(source)


def parse_as_nbt(source: Source) -> NbtDocument:
    """Open a file that is said to be NBT or SNBT, or raise the error that tells why it is not."""
    return (SnbtDocument if _may_be_snbt(source) else NbtDocument).read(source)


def _recognise_file(source: Source) -> Document | None:
    if detect.may_be_nbt(source.head(_HEAD_SIZE)):
        try:
            return NbtDocument.read(source)
        except detect.NotNbtError:
            pass
    # Broken JSON, with a comma too many, can be sound SNBT.
    if _may_be_snbt(source) and (source.suffix == ".snbt" or not has_json_keys(source)):
        try:
            return SnbtDocument.read(source)
        except FormatError:
            pass
    return None


def _may_be_snbt(source: Source) -> bool:
    return source.suffix == ".snbt" or first_character(source) in ("{", "[")
