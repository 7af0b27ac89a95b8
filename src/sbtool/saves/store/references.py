"""Which files of a store its snapshots need, which of those are not there, and which belong to none.

A store that a sync tool is filling has any part of its files, in any order.
"""

from __future__ import annotations

import bisect
import contextlib
import os
import time
from collections.abc import Iterable
from typing import NamedTuple, Self

from sbtool.core.errors import FormatError
from sbtool.saves.store.manifest import JOURNAL, read_entries
from sbtool.saves.store.objects import Objects, UnsoundError
from sbtool.saves.store.snapshots import HASH_KEPT, Snapshot
from sbtool.saves.store.store import Store

#: An empty file that is there while a prune runs, and so explains what an interrupted one has left.
PRUNE_MARK = ".pruning"
_LONGEST_SYNC_NS = 7 * 24 * 3600 * 10**9


class References:
    """Hashes that are wanted, for each folder of objects of a store."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self.hashes: dict[Objects, set[str]] = {
            objects: set() for objects in (store.objects, *store.listings.copies)
        }

    @classmethod
    def of(cls, store: Store, snapshots: Iterable[Snapshot]) -> Self:
        references = cls(store)
        for snapshot in snapshots:
            references.add(snapshot)
        return references

    def add(self, snapshot: Snapshot) -> None:
        store = self._store
        if listing := store.listing_of(snapshot):
            for copy in store.listings.copies:
                self.hashes[copy].add(listing.sha256)
        self.hashes[store.objects].update(e.sha256 for e in store.entries(snapshot).values() if e.sha256)

    def add_journals(self) -> None:
        for path in filter(self._store.has_written, self._store.journal_files()):
            entries = read_entries(path, JOURNAL).values()
            self.hashes[self._store.objects].update(entry.sha256 for entry in entries if entry.sha256)

    def update(self, other: References) -> None:
        for objects, hashes in other.hashes.items():
            self.hashes[objects] |= hashes

    def unaccounted(self) -> list[UnsoundError]:
        return [error for objects, hashes in self.hashes.items() for error in objects.needed_for(hashes)[1]]

    def unused_files(self) -> list[str]:
        """The files that nothing wanted needs, each before its base, so that a kill strands no patch."""
        paths: list[str] = []
        for objects, hashes in self.hashes.items():
            needed, _ = objects.needed_for(hashes)
            unused = [file for file in objects.files if file.sha256 not in needed]
            unused.sort(key=lambda file: (file.kind != "pieces", file.stands_alone))
            paths += map(objects.files.path_of, unused)
        return paths


class Awaited(NamedTuple):
    """The signs of snapshots whose manifests may be on their way."""

    #: New objects that no manifest names.
    references: References
    #: The sequence numbers after which they belong.
    after: set[int]


def awaited_in(store: Store) -> Awaited:
    """Find the objects of the last week that came where a snapshot may be missing, and that none explains."""
    awaited = Awaited(References(store), set())
    timeline = _Timeline(store)
    recent = {
        (objects, file.sha256): sequence
        for objects in (() if (store.path / PRUNE_MARK).exists() else awaited.references.hashes)
        for file in objects.files
        if (sequence := timeline.around(os.lstat(objects.files.path_of(file)))) is not None
    }
    if not recent:
        return awaited
    named = References(store)
    for snapshot in store.snapshots:
        with contextlib.suppress(FormatError):
            named.add(snapshot)
    # What a change wrote went through the store, and is in no snapshot until the next backup.
    written = {start for each in store.snapshots if each.change for start in each.change.after.values()}
    named.hashes[store.objects].update(sha256 for _, sha256 in recent if sha256[:HASH_KEPT] in written)
    explained = {objects: objects.needed_for(hashes)[0] for objects, hashes in named.hashes.items()}
    for (objects, sha256), sequence in recent.items():
        if sha256 not in explained[objects]:
            awaited.references.hashes[objects].add(sha256)
            awaited.after.add(sequence)
    return awaited


def has_just_come(status: os.stat_result) -> bool:
    """Whether a file was written or copied here in the last week. A copy keeps the modification time."""
    times = status.st_mtime_ns, status.st_ctime_ns
    return any(abs(time.time_ns() - each) <= _LONGEST_SYNC_NS for each in times)


class _Timeline:
    """The times in which a snapshot may have been taken that the store does not have."""

    def __init__(self, store: Store) -> None:
        taken = sorted((store.time_ns(snapshot), snapshot.sequence) for snapshot in store.snapshots)
        self._times = [time_ns for time_ns, _ in taken]
        self._sequences = [0, *(sequence for _, sequence in taken)]

    def around(self, status: os.stat_result) -> int | None:
        """The sequence number before a new file was written, unless the next one follows right after."""
        if not has_just_come(status):
            return None
        index = bisect.bisect_left(self._times, status.st_mtime_ns)
        before, *later = self._sequences[index : index + 2]
        return None if later == [before + 1] else before
