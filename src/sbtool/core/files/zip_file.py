"""Zip archives under the limits. Members are read into memory, and never unpacked to disk."""

from __future__ import annotations

import contextlib
import os
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from sbtool.core import limits
from sbtool.core.errors import FormatError
from sbtool.core.files.folder_view import Folder, is_litter
from sbtool.core.files.source import Source

if TYPE_CHECKING:
    from zipfile import ZipFile, ZipInfo

ZIP_MAGIC = b"PK\x03\x04"
_STORED, _DEFLATED = 0, 8
_OTHER_METHODS = {9: "Deflate64", 12: "bzip2", 14: "LZMA", 93: "Zstandard", 95: "xz", 98: "PPMd"}
_ENCRYPTED = 0x1
#: The advice for a member that may well be sound, and that sbtool does not unpack.
UNSUPPORTED_HINT = "unpack the archive with another tool, and name the folder"
_SAYS_UTF8 = 0x800
_UNICODE_PATH = 0x7075
_FIELD_HEADER = struct.Struct("<HH")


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
        if member.flag_bits & _ENCRYPTED:
            raise FormatError(
                where, None, "the member is encrypted, which is not supported", UNSUPPORTED_HINT
            )
        # No game writes another method, and zipfile puts no bound on what the others inflate to.
        if member.compress_type not in (_STORED, _DEFLATED):
            known = _OTHER_METHODS.get(member.compress_type)
            method = f"compression method {member.compress_type}" + (f" ({known})" if known else "")
            raise FormatError(where, None, f"{method} is not supported", UNSUPPORTED_HINT)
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
    named = [(_member_name(member), member) for member in archive.infolist()]
    for path, member in sorted(named, key=lambda pair: pair[0]):
        # Windows PowerShell writes backslashes.
        *steps, name = path.replace("\\", "/").split("/")
        if len(steps) > limits.max_depth():
            raise limits.too_deep(source.name, member.header_offset)
        if not any(map(is_litter, [*steps, name])):
            top.add([step for step in steps if step not in ("", ".")], name, member)
    return top


def _member_name(member: ZipInfo) -> str:
    """The Unicode Path field, else the name as UTF-8, which many tools write undeclared, else as CP437."""
    stored = member.orig_filename.encode("utf-8" if member.flag_bits & _SAYS_UTF8 else "cp437")
    for candidate in (*_unicode_paths(member.extra, stored), stored):
        with contextlib.suppress(UnicodeDecodeError):
            return candidate.decode("utf-8").partition("\0")[0]
    return member.filename


def _unicode_paths(extra: bytes, stored: bytes) -> Iterator[bytes]:
    # A field holds its version, and the checksum of the name that it was made for: a rename outdates it.
    start = struct.pack("<BI", 1, zlib.crc32(stored))
    offset = 0
    while offset + _FIELD_HEADER.size <= len(extra):
        kind, size = _FIELD_HEADER.unpack_from(extra, offset)
        offset += _FIELD_HEADER.size + size
        field = extra[offset - size : offset]
        if kind == _UNICODE_PATH and field.startswith(start) and field != start:
            yield field.removeprefix(start)
