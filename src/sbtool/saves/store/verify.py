"""Reading a store through, to learn whether its snapshots can be restored."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from sbtool.core.errors import FormatError
from sbtool.core.files.safe_batch import map_in_threads
from sbtool.saves.entries import Entry
from sbtool.saves.store.snapshots import Snapshot
from sbtool.saves.store.store import Store


class Fault(NamedTuple):
    #: The damaged file of the store.
    file: str
    problem: str
    #: The path in the save folder that cannot be restored; None if a manifest is damaged.
    path: str | None
    snapshots: list[str]


class Verified(NamedTuple):
    snapshots: int
    objects: int
    size: int
    faults: list[Fault]


def verify(store: Store, snapshots: Sequence[Snapshot]) -> Verified:
    """Hash every object that `snapshots` need. A damaged one is marked, for the next backup to replace."""
    faults = [Fault(error.where, error.problem, None, []) for error in store.faults]
    readable = []
    objects: dict[str, Entry] = {}
    for snapshot in snapshots:
        try:
            objects |= {
                entry.sha256: entry for entry in store.entries(snapshot).values() if entry.type == "file"
            }
            readable.append(snapshot)
        except FormatError as error:
            faults.append(Fault(error.where, error.problem, None, [snapshot.id]))
    size = sum(entry.size for entry in objects.values())
    with store.feedback.progress("Verifying", size) as advance:
        errors = map_in_threads(lambda entry: store.objects.fault_in(entry, advance), list(objects.values()))
    damaged = {sha256 for sha256, error in zip(objects, errors, strict=True) if error}
    return Verified(len(snapshots), len(objects), size, faults + _affected(store, readable, damaged))


def _affected(store: Store, snapshots: Sequence[Snapshot], damaged: set[str]) -> list[Fault]:
    users = defaultdict(list)
    for snapshot in snapshots if damaged else ():
        for entry in store.entries(snapshot).values():
            if entry.sha256 in damaged:
                users[entry.path, entry.sha256].append(snapshot.id)
    faults = []
    for (path, sha256), ids in sorted(users.items()):
        file = store.objects.path_of(sha256)
        store.objects.distrust(sha256)
        problem = f"the stored copy is {'damaged' if os.path.exists(file) else 'missing'}"
        faults.append(Fault(file, problem, path, ids))
    return faults
