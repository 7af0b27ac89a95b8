"""Telling StarMade's files apart. None has a magic number, so the small ones are told by parsing them."""

from __future__ import annotations

import contextlib
import zlib
from collections.abc import Iterator
from pathlib import Path

from sbtool.core.binary import compression
from sbtool.core.errors import FormatError, LimitError
from sbtool.core.files.folder_view import DiskFolder, Folder
from sbtool.core.files.source import Source
from sbtool.core.files.zip_file import ZIP_MAGIC, open_archive
from sbtool.documents.base import Document
from sbtool.documents.foreign import UnknownFormatError
from sbtool.games.starmade.documents.blueprint import BlueprintDocument
from sbtool.games.starmade.documents.part import PartDocument
from sbtool.games.starmade.documents.region import RegionDocument
from sbtool.games.starmade.documents.sector import SectorDocument
from sbtool.games.starmade.formats import parts, region
from sbtool.games.starmade.formats.blueprint import is_entity
from sbtool.games.starmade.formats.layout import TRAILING
from sbtool.games.starmade.formats.parts import PartKind, Tree
from sbtool.games.starmade.formats.sector import is_sector
from sbtool.games.starmade.formats.tag_values import STRUCT, TYPES
from sbtool.games.starmade.formats.tags import GZIP_MAGIC

_ARCHIVE_SUFFIXES = (".sment", ".smsec")
_STRUCT_CODES = (bytes([STRUCT.code]), bytes([256 - STRUCT.code]))
_TAG_CODES = {bytes([sign * tag_type.code % 256]) for tag_type in TYPES[1:] for sign in (1, -1)}
# Above this, only a file with the right extension is read whole on the chance that it is ours.
_LARGEST_GUESS = 32 << 20
# An empty logic file is this small, and so is the stump of any other file.
_TOO_SMALL_TO_OVERRULE_A_NAME = 12


def recognise(source: Source) -> Document | None:
    if source.head(4) == ZIP_MAGIC:
        try:
            top = open_archive(source)
        except FormatError:
            return None
        return _from_archive(top, source)
    if found := region.recognise_region(source):
        return RegionDocument(found)
    named = _named_kind(source)
    if named is not None:
        with contextlib.suppress(FormatError):
            tree = named.load(source)
            return (_guess_part(source) if TRAILING in tree else None) or PartDocument(source, named, tree)
        if source.size <= _TOO_SMALL_TO_OVERRULE_A_NAME:
            return None
    return _guess_part(source) or _named_region(source)


def recognise_folder(folder: Path) -> Document | None:
    return _from_folder(DiskFolder(folder), str(folder), None)


def explain_damage(source: Source) -> None:
    if source.suffix in _ARCHIVE_SUFFIXES:
        open_archive(source)
    elif named := _named_kind(source):
        named.load(source)
    elif source.head(2) == bytes(2) and _first_tag(source) in _STRUCT_CODES and source.size <= _LARGEST_GUESS:
        parts.TAGS.load(source)


def _from_folder(folder: Folder, name: str, source: Source | None) -> Document | None:
    if is_entity(folder):
        return BlueprintDocument(folder, name, source)
    return SectorDocument(folder, name, source) if is_sector(folder) else None


def _from_archive(top: Folder, source: Source) -> Document | None:
    """The blueprint or sector nearest to the top: archives made by hand have no top folder, or several."""
    for level in top.levels():
        found = [document for folder in level if (document := _from_folder(folder, source.name, source))]
        if len(found) > 1:
            hint = "unpack it, and name one of their folders"
            raise FormatError(source.name, 0, f"the archive holds {len(found)} blueprints", hint)
        if found:
            return found[0]
    if source.suffix in _ARCHIVE_SUFFIXES:
        problem = "a zip archive, but with no StarMade blueprint or sector in it"
        raise UnknownFormatError(source.name, 0, problem, "unpack it to see what it holds")
    return None


def _named_kind(source: Source) -> PartKind | None:
    return next((kind for kind in parts.KINDS.values() if source.suffix in kind.suffixes), None)


def _named_region(source: Source) -> Document | None:
    named = region.FORMATS.get(source.suffix[1:])
    return RegionDocument(region.open_region(source, named)) if named else None


def _guess_part(source: Source) -> Document | None:
    for kind in _likely_kinds(source):
        try:
            tree = kind.load(source)
        except FormatError as error:
            # Nothing else gzips a struct: NBT has no tag of that type.
            is_gzip = source.head(2) == GZIP_MAGIC
            if (is_gzip or isinstance(error, LimitError)) and _first_tag(source) in _STRUCT_CODES:
                raise
        else:
            if _is_convincing(kind, tree):
                return PartDocument(source, kind, tree)
    return None


def _likely_kinds(source: Source) -> Iterator[PartKind]:
    head = source.head(4)
    if source.size > _LARGEST_GUESS or len(head) < 3:
        return
    if _first_tag(source) in (_TAG_CODES if head[:2] in (bytes(2), GZIP_MAGIC) else _STRUCT_CODES):
        yield parts.TAGS
    if head[:3] == bytes(3):
        yield from (parts.META, parts.HEADER, parts.LOGIC)
    elif 0 < head[0] < 16:
        yield parts.TEMPLATE


def _first_tag(source: Source) -> bytes:
    """The code of the root, if this is a tag file."""
    head = source.head(4096)
    if not head.startswith(GZIP_MAGIC):
        return head[2:3]
    try:
        return zlib.decompressobj(compression.GZIP).decompress(head, 1)
    except zlib.error:
        return b""


def _is_convincing(kind: PartKind, tree: Tree) -> bool:
    """Whether a parse is too good to be chance. Runs of zeros parse as almost anything."""
    if kind is parts.TAGS:
        is_exact = TRAILING not in tree and "gzip_trailing" not in tree and not tree.get("version")
        return is_exact or (isinstance(tree["root"], dict) and len(tree["root"]) > 1)
    if kind is parts.META:
        return TRAILING not in tree or any(chunk["type"] == "container" for chunk in tree["chunks"])
    return TRAILING not in tree and (kind is not parts.HEADER or tree["box_min"] != tree["box_max"])
