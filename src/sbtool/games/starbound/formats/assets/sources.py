"""Paks and folders as one kind of thing."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import FormatError
from sbtool.core.files.own_names import is_ours
from sbtool.core.files.source import Source
from sbtool.core.values import Value
from sbtool.games.starbound.formats.btree.header import MAGICS
from sbtool.games.starbound.formats.btree.reader import BTree
from sbtool.games.starbound.formats.game_text import strip_markup
from sbtool.games.starbound.formats.pak.folder import METADATA_NAMES, read_metadata
from sbtool.games.starbound.formats.pak.reader import (
    FAMILY_MAGIC,
    PackedPak,
    Pak,
    PakEntry,
    TreePak,
    is_tree_pak,
)

_READ_ONLY = os.O_RDONLY | getattr(os, "O_BINARY", 0)
_READ_SIZE = 1 << 16


class AssetFile(NamedTuple):
    """A file of a source. It holds nothing open, since an install can have 1,000 paks."""

    #: As stored, starting with `/`.
    path: str
    #: The label of its source.
    mod: str
    #: The file on disk that it is, or lies in.
    location: str
    #: Its offset and size in a pak, or its very bytes if the pak is a beta's.
    inside: tuple[int, int] | bytes | None = None

    @property
    def name(self) -> str:
        """Where the file is, for messages."""
        return self.location if self.inside is None else f"{self.location}: {self.path}"

    def read(self) -> bytes:
        if self.inside is None:
            return _read_file(self.location)
        if isinstance(self.inside, bytes):
            return self.inside
        with Source.open(self.location) as source:
            return source.read(*self.inside, self.path)


class AssetSource(NamedTuple):
    path: Path
    metadata: dict[str, Value]
    #: By lower-cased path, since the game ignores case.
    files: dict[str, AssetFile]

    @property
    def name(self) -> str | None:
        name = self.metadata.get("name")
        return name if isinstance(name, str) else None

    @property
    def title(self) -> str | None:
        return strip_markup(self.metadata.get("friendlyName"))

    @property
    def workshop_id(self) -> str | None:
        """The number of the folder that Steam keeps it in."""
        folder = self.path.absolute().parent.name
        is_item = self.path.name == "contents.pak" or self.path.absolute().parent.parent.name == "211820"
        return folder if is_item and folder.isdigit() else None

    @property
    def label(self) -> str:
        """The source's name, or else its title, Workshop id or file name."""
        return self.name or self.title or self.workshop_id or os.path.basename(os.path.abspath(self.path))

    @property
    def priority(self) -> float:
        priority = self.metadata.get("priority")
        return priority if isinstance(priority, int | float) and not isinstance(priority, bool) else 0

    def listed(self, key: str) -> list[str]:
        """The names under `requires` or `includes`."""
        names = self.metadata.get(key)
        return [name for name in names if isinstance(name, str)] if isinstance(names, list) else []


class Finder:
    """Lists the wanted files of folders, each only once: the cache stamps them before they are read."""

    def __init__(self, is_wanted: Callable[[str], bool], unread: tuple[str, ...] = ()) -> None:
        #: Is given a lower-cased asset path.
        self.is_wanted = is_wanted
        #: The endings of wanted files that count only by being there.
        self.unread = unread
        self._listed: dict[Path, list[tuple[str, os.DirEntry[str]]]] = {}

    def files_in(self, folder: Path) -> list[tuple[str, os.DirEntry[str]]]:
        if folder not in self._listed:
            self._listed[folder] = list(_walk(folder, self.is_wanted))
        return self._listed[folder]


def open_source(
    path: Path,
    finder: Finder,
    metadata_of: Callable[[Path], dict[str, Value]] = read_metadata,
) -> AssetSource:
    """List the wanted files. `metadata_of` reads that of a folder."""
    if path.is_dir():
        source = AssetSource(path, metadata_of(path), {})
        label = source.label
        for name, entry in finder.files_in(path):
            source.files[name.lower()] = AssetFile(name, label, entry.path)
        return source
    with Source.open(path) as file:
        pak = _open_pak(file)
        source = AssetSource(path, pak.mod_info(), {})
        label = source.label
        for name, size, offset in pak.entries:
            if not finder.is_wanted(name.lower()):
                continue
            if offset is not None:
                source.files[name.lower()] = AssetFile(name, label, file.name, (offset, size or 0))
            else:
                content = pak.read(PakEntry(name, size)) if size else b""
                source.files[name.lower()] = AssetFile(name, label, file.name, content)
        return source


def _walk(folder: Path, is_wanted: Callable[[str], bool]) -> Iterator[tuple[str, os.DirEntry[str]]]:
    """The wanted files of a folder, each with its asset path. Links are followed, but none twice."""
    top = os.path.realpath(folder)
    seen = {top}
    pending = [("", os.fspath(folder), top)]
    while pending:
        prefix, current, real = pending.pop()
        with os.scandir(current) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
        inner = []
        for entry in entries:
            path = f"{prefix}/{entry.name}"
            if (entry.name.startswith((".", "~")) and entry.name not in METADATA_NAMES) or is_ours(
                entry.name
            ):
                continue
            if entry.is_symlink() and not os.path.exists(entry):
                continue
            if entry.is_dir():
                target = os.path.realpath(entry) if _is_link(entry) else real + os.sep + entry.name
                if target not in seen:
                    seen.add(target)
                    inner.append((path, entry.path, target))
            elif is_wanted(path.lower()) and entry.is_file():
                yield path, entry
        pending += reversed(inner)


def _is_link(folder: os.DirEntry[str]) -> bool:
    # A junction on Windows is no symlink to Python.
    return os.name == "nt" or folder.is_symlink()


def _open_pak(source: Source) -> Pak:
    head = source.head(8)
    if head.startswith(FAMILY_MAGIC):
        return PackedPak(source)
    if head.startswith(MAGICS) and is_tree_pak((tree := BTree(source)).header):
        return TreePak(tree)
    hint = "name a pak, a mod's folder, a folder of mods, or the game's folder"
    raise FormatError(source.name, None, "is not a Starbound pak", hint)


def _read_file(name: str) -> bytes:
    """Read a file with half the system calls of `Path.read_bytes`, which tells among 50,000."""
    descriptor = os.open(name, _READ_ONLY)
    try:
        pieces = []
        while piece := os.read(descriptor, _READ_SIZE):
            pieces.append(piece)
        return b"".join(pieces)
    finally:
        os.close(descriptor)
