"""A folder to read files from, whether it lies on a disk or in a zip archive."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path

from sbtool.core.files.own_names import is_ours
from sbtool.core.files.source import Source


class Folder(ABC):
    name: str

    @property
    @abstractmethod
    def files(self) -> Mapping[str, object]: ...

    @property
    @abstractmethod
    def folders(self) -> Mapping[str, Folder]: ...

    @abstractmethod
    def where(self, name: str) -> str:
        """What errors call a file of this folder."""

    @abstractmethod
    def open(self, name: str) -> Source: ...

    def find_file(self, name: str) -> str | None:
        """The real name of a file, in whatever case: most blueprints are made on Windows."""
        return _find(self.files, name)

    def find_folder(self, name: str) -> Folder | None:
        found = _find(self.folders, name)
        return None if found is None else self.folders[found]

    def levels(self) -> Iterator[list[Folder]]:
        """This folder, then the folders in it, then those in them."""
        level: list[Folder] = [self]
        while level:
            yield level
            level = [child for folder in level for child in folder.folders.values()]


def _find(names: Mapping[str, object], name: str) -> str | None:
    return name if name in names else next((real for real in names if real.lower() == name.lower()), None)


def is_litter(name: str) -> bool:
    """Whether macOS or sbtool itself left this beside the real files."""
    return name.startswith("._") or name == "__MACOSX" or is_ours(name)


class DiskFolder(Folder):
    def __init__(self, path: Path, above: frozenset[Path] = frozenset()) -> None:
        self.path = path
        self.name = os.path.basename(os.path.abspath(path))
        self._above = above

    @cached_property
    def files(self) -> dict[str, object]:
        return {entry.name: entry for entry in self._entries if entry.is_file()}

    @cached_property
    def folders(self) -> dict[str, Folder]:
        # A link back to a folder above would make the tree endless.
        above = self._above | {self.path.resolve()}
        paths = (self.path / entry.name for entry in self._entries if os.path.isdir(entry))
        return {path.name: DiskFolder(path, above) for path in paths if path.resolve() not in above}

    def where(self, name: str) -> str:
        return str(self.path / name)

    def open(self, name: str) -> Source:
        return Source.open(self.path / name)

    @cached_property
    def _entries(self) -> list[os.DirEntry[str]]:
        with os.scandir(self.path) as entries:
            return sorted((entry for entry in entries if not is_litter(entry.name)), key=lambda e: e.name)
