"""One view of a folder on disk and of a folder in a zip archive, whose members are only read into memory."""

from __future__ import annotations

import os
import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from sbtool.core import limits
from sbtool.core.errors import FormatError
from sbtool.core.safe_write import is_ours
from sbtool.core.source import Source

if TYPE_CHECKING:
    from zipfile import ZipFile, ZipInfo

ZIP_MAGIC = b"PK\x03\x04"
_STORED, _DEFLATED = 0, 8
_ENCRYPTED = 0x1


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


def _is_litter(name: str) -> bool:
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
            return sorted((entry for entry in entries if not _is_litter(entry.name)), key=lambda e: e.name)


class ArchiveFolder(Folder):
    def __init__(self, archive: ZipFile, name: str, prefix: str) -> None:
        self._archive = archive
        self.name = name
        self._prefix = prefix
        self._files: dict[str, ZipInfo] = {}
        self._folders: dict[str, ArchiveFolder] = {}

    @property
    def files(self) -> dict[str, ZipInfo]:
        return self._files

    @property
    def folders(self) -> dict[str, ArchiveFolder]:
        return self._folders

    def where(self, name: str) -> str:
        return self._prefix + name

    def open(self, name: str) -> Source:
        return Source.from_bytes(self._read(self._files[name], self.where(name)), self.where(name))

    def add(self, folder_names: list[str], name: str, member: ZipInfo) -> None:
        folder = self
        for step in folder_names:
            if step not in folder.folders:
                folder.folders[step] = ArchiveFolder(self._archive, step, f"{folder.where(step)}/")
            folder = folder.folders[step]
        if name:
            folder.files[name] = member

    def _read(self, member: ZipInfo, where: str) -> bytes:
        from zipfile import BadZipFile

        if member.file_size > limits.max_inflate():
            raise limits.too_large(where, 0)
        hint = "unpack the archive with another tool, and name the folder"
        if member.flag_bits & _ENCRYPTED:
            raise FormatError(where, 0, "the member is encrypted", hint)
        # The game writes no other method, and zipfile puts no bound on what the others inflate to.
        if member.compress_type not in (_STORED, _DEFLATED):
            raise FormatError(where, 0, f"compression method {member.compress_type} is not supported", hint)
        try:
            with self._archive.open(member) as file:
                return file.read(member.file_size + 1)
        except (BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OverflowError) as error:
            cause = str(error) or "it is cut short"
            problem = f"the member, at {member.header_offset:#x} in the archive, is damaged ({cause})"
            raise FormatError(where, 0, problem) from None


class _Window:
    """A source as the file that zipfile wants."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._offset = 0

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._offset

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._offset = max(offset + (0, self._offset, self._source.size)[whence], 0)
        return self._offset

    def read(self, size: int = -1) -> bytes:
        left = self._source.size - self._offset
        data = self._source.read(self._offset, left if size < 0 else min(size, left)) if left > 0 else b""
        self._offset += len(data)
        return data


def open_archive(source: Source) -> Folder:
    """The top of a zip archive, named like the archive. Only its directory is read."""
    from zipfile import BadZipFile, ZipFile

    try:
        archive = ZipFile(_Window(source))
    except (BadZipFile, NotImplementedError, ValueError) as error:
        if source.head(4) != ZIP_MAGIC:
            problem = f"not a zip archive (it starts with {source.head(4).hex(' ') or 'nothing'})"
            raise FormatError(source.name, 0, problem) from None
        problem = "the zip archive is cut short, or the directory at its end is damaged"
        raise FormatError(source.name, source.size, problem, "download or export it again") from error
    top = ArchiveFolder(archive, Path(source.name).stem, f"{source.name}: ")
    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        # Windows PowerShell writes backslashes.
        *steps, name = member.filename.replace("\\", "/").split("/")
        if len(steps) > limits.max_depth():
            raise limits.too_deep(source.name, member.header_offset)
        if not any(map(_is_litter, [*steps, name])):
            top.add([step for step in steps if step not in ("", ".")], name, member)
    return top
