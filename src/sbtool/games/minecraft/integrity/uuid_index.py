"""The UUIDs met so far in each dimension. They are kept on disk, since a server can have tens of millions."""

from __future__ import annotations

import errno
import functools
import sqlite3
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sbtool.games.minecraft.formats.region import SLOTS

_CACHE_KB = 32_000


class Repeat(NamedTuple):
    uuid: bytes
    slot: int
    first_file: Path
    first_slot: int


class UuidIndex:
    def __init__(self) -> None:
        self._files: list[Path] = []
        self._dimensions: dict[Path, bytes] = {}
        self._known: set[Path] = set()

    @functools.cached_property
    def _database(self) -> sqlite3.Connection:
        # Without a name, it lies in a temporary file as far as it outgrows its cache.
        database = sqlite3.connect("", check_same_thread=False)
        database.executescript(
            f"PRAGMA cache_size = -{_CACHE_KB}; PRAGMA journal_mode = OFF;"
            "CREATE TABLE seen (uuid BLOB PRIMARY KEY, place INTEGER) WITHOUT ROWID"
        )
        return database

    def add(self, file: Path, entities: Sequence[tuple[bytes, int]]) -> list[Repeat]:
        """Note the UUID and slot of each entity of a region, and give those met before in its dimension."""
        if not entities or file in self._known:
            return []
        dimension = self._dimensions.setdefault(file.parents[1], len(self._dimensions).to_bytes(4))
        start = len(self._files) * SLOTS
        self._files.append(file)
        self._known.add(file)
        # In order, neighbours share pages, and of two in one region the earlier slot is stored.
        rows = sorted((dimension + uuid, start + slot) for uuid, slot in entities)
        repeats = []
        try:
            added = self._database.executemany("INSERT OR IGNORE INTO seen VALUES (?, ?)", rows).rowcount
            for index, (key, own) in enumerate(rows if added < len(rows) else ()):
                (first,) = self._database.execute("SELECT place FROM seen WHERE uuid = ?", (key,)).fetchone()
                if first != own or (index and rows[index - 1][0] == key):
                    uuid = key.removeprefix(dimension)
                    repeats.append(Repeat(uuid, own - start, self._files[first // SLOTS], first % SLOTS))
        except sqlite3.OperationalError as error:
            raise OSError(errno.EIO, f"the temporary index of UUIDs cannot be written: {error}") from None
        return repeats

    def close(self) -> None:
        if self._files:
            self._database.close()
