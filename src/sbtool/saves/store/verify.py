"""Reading a store through, to learn whether its snapshots can be restored."""

from __future__ import annotations

import contextlib
import os
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from sbtool.core.errors import FormatError, RefusedError
from sbtool.saves.entries import Entry
from sbtool.saves.store.listings import Listing
from sbtool.saves.store.snapshots import Snapshot
from sbtool.saves.store.store import Store


class Fault(NamedTuple):
    #: The damaged file of the store.
    file: str
    problem: str
    #: The path in the save folder that cannot be restored; None for a manifest or a listing.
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
        errors = store.objects.faults_in(list(objects.values()), advance)
    culprits = {sha256: error.where for sha256, error in zip(objects, errors, strict=True) if error}
    faults += _mend_listings(store, readable) + _affected(store, readable, culprits)
    return Verified(len(snapshots), len(objects), size, faults)


def _affected(store: Store, snapshots: Sequence[Snapshot], culprits: dict[str, str]) -> list[Fault]:
    """The faults of the paths whose content is lost. `culprits` has the file at fault for each."""
    users = defaultdict(list)
    for snapshot in snapshots if culprits else ():
        for entry in store.entries(snapshot).values():
            if entry.sha256 in culprits:
                users[entry.path, entry.sha256].append(snapshot.id)
    faults = []
    for (path, sha256), ids in sorted(users.items()):
        file = culprits[sha256]
        store.objects.distrust(file)
        what = (
            "the stored copy" if os.path.basename(file).startswith(sha256) else "what the stored copy needs"
        )
        faults.append(Fault(file, f"{what} is {'damaged' if os.path.exists(file) else 'missing'}", path, ids))
    return faults


def _mend_listings(store: Store, snapshots: Sequence[Snapshot]) -> list[Fault]:
    """Mend the damaged copy of each listing from its sound one. No backup would renew an old one."""
    users: defaultdict[Listing, list[str]] = defaultdict(list)
    for snapshot in snapshots:
        if listing := store.listing_of(snapshot):
            users[listing].append(snapshot.id)
    faults = []
    for listing, ids in users.items():
        for error in list(store.listings.faults_in(listing)):
            outcome = "the other is sound"
            with contextlib.suppress(RefusedError, OSError):
                if store.writable:
                    store.listings.add(store.listings.read(listing, error.where))
                    outcome = "it is now mended from the other"
            faults.append(Fault(error.where, f"one copy of a listing {error.problem}; {outcome}", None, ids))
    return faults
