"""Telling a Bedrock world, in a folder or an archive, and one that is not ours to read."""

from __future__ import annotations

import contextlib

from sbtool.core.errors import FormatError
from sbtool.core.files.folder_view import Folder
from sbtool.core.files.source import Source
from sbtool.core.files.zip_file import ZIP_MAGIC, open_archive
from sbtool.games.minecraft.formats.leveldb.files import CURRENT, Files, is_database_file

DATABASE = "db"
LEVEL = "level.dat"
OLD_LEVEL = "level.dat_old"
ARCHIVE_SUFFIXES = (".mcworld", ".mctemplate")
_NAME_FILE = "levelname.txt"
_GZIP_MAGIC = b"\x1f\x8b"
_PROTECTIONS = {
    bytes.fromhex("00000000fcb9cf9b"): "Marketplace",
    bytes.fromhex("801d3001"): "NetEase",
    bytes.fromhex("901d3001"): "NetEase",
}


def is_database(folder: Folder) -> bool:
    return any(map(is_database_file, folder.files))


def is_world(folder: Folder) -> bool:
    """Whether it is a world, even less one file. A mod may keep a db/ beside Java's gzipped level.dat."""
    if not any(name in folder.files for name in (LEVEL, OLD_LEVEL, _NAME_FILE)):
        return False
    if DATABASE not in folder.folders or not is_database(folder.folders[DATABASE]):
        return False
    return LEVEL not in folder.files or not _head(folder, LEVEL).startswith(_GZIP_MAGIC)


def world_in_archive(source: Source) -> tuple[Folder, str] | None:
    """The world, and the start of its members' names. An archive made by hand has a folder around it."""
    if source.head(len(ZIP_MAGIC)) != ZIP_MAGIC:
        return None
    try:
        top = open_archive(source)
    except FormatError:
        if source.suffix in ARCHIVE_SUFFIXES:
            raise
        return None
    if is_world(top):
        return top, ""
    worlds = [(folder, f"{name}/") for name, folder in top.folders.items() if is_world(folder)]
    return worlds[0] if len(worlds) == 1 == len(top.folders) else None


def protection_of(database: Folder) -> str | None:
    """Who has encrypted the database, if anyone has."""
    files = Files(database)
    names = [name for name in (CURRENT, *files.manifests.values()) if name in database.files]
    for name in names or list(files.tables.values())[:1]:
        head = _head(database, name)
        if owner := next((owner for mark, owner in _PROTECTIONS.items() if head.startswith(mark)), None):
            return owner
    return None


def _head(folder: Folder, name: str) -> bytes:
    # Whoever reads the file next reports what is wrong with it.
    with contextlib.suppress(FormatError, OSError), folder.open(name) as source:
        return source.head(8)
    return b""
