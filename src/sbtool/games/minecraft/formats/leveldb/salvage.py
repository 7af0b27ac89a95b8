"""All that survives of a database, with or without its manifest."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterable, Iterator, Sequence

from sbtool.core.errors import FormatError
from sbtool.games.minecraft.formats.leveldb import coding
from sbtool.games.minecraft.formats.leveldb.coding import VALUE, Entry
from sbtool.games.minecraft.formats.leveldb.database import Database
from sbtool.games.minecraft.formats.leveldb.files import Files, table_name
from sbtool.games.minecraft.formats.leveldb.logs import Logs
from sbtool.games.minecraft.formats.leveldb.manifest import (
    ListedTable,
    Manifest,
    current_manifest,
    read_manifest,
)
from sbtool.games.minecraft.formats.leveldb.merging import SortedRun, newest_entries
from sbtool.games.minecraft.formats.leveldb.table import Table
from sbtool.games.minecraft.formats.leveldb.table_scan import Gap, TableScan, forgotten_tables, scan_table


class DatabaseSalvage:
    """What survives of a database. `backups` are earlier copies of it, the newest first."""

    def __init__(self, files: Files, backups: Sequence[Database] = ()) -> None:
        self._files = files
        self._backups = backups
        #: The tables that a backup gave back as they were, each with the index of that backup.
        self.restored: list[tuple[ListedTable, int]] = []
        #: The same for logs, by name.
        self.restored_logs: dict[str, int] = {}
        #: None if none can be trusted. Every table and log is then read, and deleted data may return.
        self.manifest = _trusted_manifest(files, backups)
        if self.manifest is None:
            self.logs = self._best_logs(files.logs.values())
            self._scans = list(self._unlisted())
        else:
            self.logs = self._best_logs(self.manifest.live_logs(files))
            self._scans = [self._best_copy(listed) for listed in self.manifest.tables]
        self.losses = [flaw for scan in self._scans for flaw in scan.flaws if flaw.gap]
        self.gaps = [flaw.gap for flaw in self.losses if flaw.gap]

    def entries(self) -> Iterator[Entry]:
        """The newest value of each key. One from backup `n` has the sequence `-1 - n`."""
        runs = [SortedRun(b"", self.logs.blocks())]
        runs += (SortedRun(each.first_key, each.blocks()) for each in self._scans)
        if self.manifest and self.gaps:
            # Elsewhere, a file that is no longer in use could only bring back what was deleted.
            runs += (SortedRun(each.first_key, self._in_gaps(each.blocks())) for each in self._unlisted())
        for gap, (number, backup) in itertools.product(self.gaps, enumerate(self._backups)):
            runs.append(SortedRun(gap.low, _filling(gap, backup, coding.rank_of(-1 - number, VALUE))))
        return (entry for entries in newest_entries(runs) for entry in entries if entry[1] & VALUE)

    def is_from_log(self, entry: Entry) -> bool:
        """Whether an entry is from a log, so that no table can have had a newer value."""
        return coding.sequence_of(entry[1]) >= self.logs.first_sequence

    def _unlisted(self) -> Iterator[TableScan]:
        listed = {table.number for table in self.manifest.tables} if self.manifest else set()
        for number, name in self._files.tables.items():
            if number not in listed:
                yield scan_table(Table(self._files, name, _size_of(self._files, name)))

    def _best_logs(self, names: Iterable[str]) -> Logs:
        """Read the logs. One only grows, so a backup's of the same name and size can replace it."""
        sources = dict.fromkeys(names, self._files)
        logs = Logs(sources, thorough=True)
        damaged = {error.where for error in logs.damage}
        for name, (number, backup) in itertools.product(sources, enumerate(self._backups)):
            is_wanted = self._files.where(name) in damaged and name not in self.restored_logs
            is_sound = name in backup.logs.names and not backup.logs.damage
            if is_wanted and is_sound and backup.files.size_of(name) == self._files.size_of(name):
                sources[name], self.restored_logs[name] = backup.files, number
        return Logs(sources, thorough=True) if self.restored_logs else logs

    def _best_copy(self, listed: ListedTable) -> TableScan:
        """Scan a table, or if it is damaged a backup's copy of it, since a table never changes."""
        name = self._files.tables.get(listed.number) or table_name(listed.number)
        own = scan_table(Table(self._files, name, listed.size), listed)
        for number, backup in enumerate(self._backups if any(flaw.gap for flaw in own.flaws) else ()):
            if any(table._replace(level=listed.level) == listed for table in backup.manifest.tables):
                spare = scan_table(backup.table(listed), listed)
                if not any(flaw.gap for flaw in spare.flaws):
                    self.restored.append((listed, number))
                    return spare
        return own

    def _in_gaps(self, blocks: Iterable[list[Entry]]) -> Iterator[list[Entry]]:
        for block in blocks:
            yield [entry for entry in block if any(gap.touches(entry[0], entry[0]) for gap in self.gaps)]


def _filling(gap: Gap, backup: Database, rank: int) -> Iterator[list[Entry]]:
    stop = None if gap.high is None else gap.high + b"\0"
    return ([(key, rank, value)] for key, value in backup.pairs(gap.low, stop, lambda error: None))


def _size_of(files: Files, name: str) -> int:
    try:
        return files.size_of(name)
    except FormatError:
        return 0  # A damaged member of an archive: the scan meets that again, and reports it.


def _trusted_manifest(files: Files, backups: Sequence[Database]) -> Manifest | None:
    """The manifest that CURRENT names, or else the newest, or a backup's; but none that is out of date."""
    try:
        names = [current_manifest(files)]
    except FormatError:
        names = list(files.manifests.values())[-1:]
    for name in names:
        with contextlib.suppress(FormatError):
            manifest = read_manifest(files, name)
            # A compaction that the manifest does not know has put new tables in place of listed ones.
            was_compacted = (
                _lacks_tables(files, manifest) and max(files.tables, default=0) >= manifest.next_file
            )
            if not was_compacted and _knows_all(files, manifest):
                return manifest
    for manifest in (backup.manifest for backup in backups):
        sizes = {number: _size_of(files, name) for number, name in files.tables.items()}
        if sizes == {table.number: table.size for table in manifest.tables} and _knows_all(files, manifest):
            return manifest
    return None


def _lacks_tables(files: Files, manifest: Manifest) -> bool:
    return any(table.number not in files.tables for table in manifest.tables)


def _knows_all(files: Files, manifest: Manifest) -> bool:
    logs = Logs(manifest.live_logs(files), thorough=True)
    return not any(forgotten_tables(files, manifest, logs.first_sequence))
