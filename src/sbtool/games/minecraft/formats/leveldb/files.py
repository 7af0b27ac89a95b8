"""The files of a database's folder: their names, and reading them without keeping any open."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator
from contextlib import contextmanager

from sbtool.core.errors import RefusedError
from sbtool.core.files.folder_view import Folder
from sbtool.core.files.source import Source

CURRENT = "CURRENT"
_NUMBERED = re.compile(r"MANIFEST-([0-9]{6,18})|([0-9]{6,18})\.(log|ldb|sst)")
# A member of an archive is inflated whole, so the last few are kept.
_HELD_BYTES = 48 << 20
_READ_AHEAD = 256 << 10
_MOST_WINDOWS = 16


def is_database_file(name: str) -> bool:
    return name == CURRENT or _NUMBERED.fullmatch(name) is not None


def log_name(number: int) -> str:
    return f"{number:06}.log"


def table_name(number: int) -> str:
    return f"{number:06}.ldb"


def manifest_name(number: int) -> str:
    return f"MANIFEST-{number:06}"


class Files:
    """A database's folder, with the names of its manifests, logs and tables by number, the lowest first."""

    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self.manifests: dict[int, str] = {}
        self.logs: dict[int, str] = {}
        self.tables: dict[int, str] = {}
        kinds = {None: self.manifests, "log": self.logs, "ldb": self.tables, "sst": self.tables}
        matches = filter(None, map(_NUMBERED.fullmatch, folder.files))
        for number, name, suffix in sorted((int(each[1] or each[2]), each[0], each[3]) for each in matches):
            kinds[suffix].setdefault(number, name)
        self._held: dict[str, Source] = {}
        #: What was last read of each file, with its offset.
        self._windows: dict[str, tuple[int, bytes]] = {}
        self.where = functools.cache(folder.where)

    @property
    def highest_number(self) -> int:
        return max([*self.manifests, *self.logs, *self.tables], default=0)

    @contextmanager
    def open(self, name: str) -> Iterator[Source]:
        try:
            source = self._held.pop(name, None) or self.folder.open(name)
        except FileNotFoundError:
            hint = "close the game and try again, or work on a copy"
            raise RefusedError(f"{self.where(name)}: was removed while the world was read", hint) from None
        if source.path is not None:
            with source:
                yield source
            return
        while self._held and sum(held.size for held in self._held.values()) + source.size > _HELD_BYTES:
            del self._held[next(iter(self._held))]
        self._held[name] = source
        yield source

    def read(self, name: str, offset: int, size: int, what: str) -> bytes:
        """Read bytes, and ahead once reads follow each other: some tools write very small blocks."""
        start, data = self._windows.pop(name, (-1, b""))
        end = start + len(data)
        if not start <= offset <= offset + size <= end:
            with self.open(name) as source:
                ahead = min(_READ_AHEAD, source.size - offset) if start <= offset <= end else 0
                start, data = offset, source.read(offset, max(size, ahead), what)
        if len(self._windows) >= _MOST_WINDOWS:
            del self._windows[next(iter(self._windows))]
        self._windows[name] = start, data
        return data[offset - start : offset - start + size]

    def size_of(self, name: str) -> int:
        with self.open(name) as source:
            return source.size
