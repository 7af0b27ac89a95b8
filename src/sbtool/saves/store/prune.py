"""Removing snapshots, and then the objects that no snapshot needs."""

from __future__ import annotations

import os
from collections.abc import Sequence

from sbtool.core.errors import FormatError
from sbtool.core.files import retry
from sbtool.core.files.safe_write import sync_folder
from sbtool.saves.store.manifest import JOURNAL, read_entries
from sbtool.saves.store.objects import Objects
from sbtool.saves.store.snapshots import Snapshot
from sbtool.saves.store.store import Store


def remove_snapshots(store: Store, snapshots: Sequence[Snapshot]) -> int:
    """Remove snapshots and what only they need, and give the bytes that this frees."""
    unused = _unused_files(store, {snapshot.id for snapshot in snapshots})
    freed_size = sum(os.lstat(path).st_size for path in unused)
    if not store.dry_run:
        for snapshot in snapshots:
            retry.remove(store.manifest_of(snapshot))
        # No manifest may come back after a power cut to find its objects gone.
        sync_folder(store.path / "snapshots")
        for path in unused:
            retry.remove(path)
        for objects in (store.objects, *store.listings.copies):
            objects.files.forget()
    return freed_size


def _unused_files(store: Store, removed: set[str]) -> list[str]:
    contents: set[str] = set()
    listings: set[str] = set()
    for snapshot in store.snapshots:
        if snapshot.id not in removed:
            contents.update(entry.sha256 for entry in store.entries(snapshot).values())
            if listing := store.listing_of(snapshot):
                listings.add(listing.sha256)
    for path in store.journal_files():
        contents.update(entry.sha256 for entry in read_entries(path, JOURNAL).values())
    unused = _all_but(store.objects, contents - {""})
    return unused + [path for copy in store.listings.copies for path in _all_but(copy, listings)]


def _all_but(objects: Objects, wanted: set[str]) -> list[str]:
    """The files that nothing wanted needs, each before its base, so that a kill strands no patch."""
    try:
        needed = objects.needed_for(wanted)
    except FormatError as error:
        error.hint = "`sbtool save verify` names the snapshots that need it, and --drop gives them up"
        raise
    unused = [file for file in objects.files if file.sha256 not in needed]
    unused.sort(key=lambda file: (file.kind != "pieces", file.stands_alone))
    return list(map(objects.files.path_of, unused))
