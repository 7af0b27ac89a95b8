"""Telling whether a save folder is one that the store knows at a path that is gone."""

from __future__ import annotations

import contextlib
import os
from pathlib import Path

from sbtool.core.errors import SbtoolError
from sbtool.saves.entries import Entries, Entry, is_no_save, name_of, on_disk, to_system
from sbtool.saves.folder.layout import layout_of
from sbtool.saves.folder.save_folder import SaveFolder, is_vacant
from sbtool.saves.folder.view import FolderView
from sbtool.saves.store.objects import Digest, read_chunks
from sbtool.saves.store.store import Store

_MOST_COMPARED = 40


def moved_hint(store: Store, folder: SaveFolder) -> str | None:
    """Name the place from which `folder` seems to have come."""
    # The newest that is whole, of each folder.
    ordered = sorted(store.snapshots, key=lambda each: not each.scope)
    newest = {each.folder: each for each in ordered if each.game == folder.game}
    for old, snapshot in sorted(newest.items(), key=lambda item: -item[1].sequence):
        with contextlib.suppress(SbtoolError, OSError):
            if not Path(to_system(old)).exists() and _is_same(store, store.entries(snapshot), folder):
                way = "run `sbtool save backup` with --moved-from and that path"
                return f"{old} is gone; if it moved here, {way}"
    return None


def _is_same(store: Store, stored: Entries, folder: SaveFolder) -> bool:
    """Whether a world or a character is in both, or else most of the larger files are the same."""
    if is_vacant(folder.path):
        return False
    files = [entry for entry in stored.values() if entry.size and not is_no_save(entry.path)]
    layout, present = layout_of(folder), [e for e in files if os.path.isfile(on_disk(folder.path, e.path))]
    views = (
        FolderView(folder, stored, store.objects.open),
        FolderView(folder, stored, lambda entry: on_disk(folder.path, entry.path)),
    )
    naming = [entry.path for entry in present if name_of(entry.path).endswith(layout.identifying)]
    pairs = ([_identity(view, path) for view in views] for path in naming[:_MOST_COMPARED])
    if known := [old == new for old, new in pairs if old and new]:
        return any(known)
    largest = sorted(files, key=lambda entry: -entry.size)[:_MOST_COMPARED]
    return 2 * sum(_is_unchanged(folder, entry) for entry in largest) >= len(largest) > 0


def _identity(view: FolderView, path: str) -> object:
    facts = view.facts(path)
    return next((str(facts[name]) for name in ("uuid", "seed") if facts.get(name) is not None), None)


def _is_unchanged(folder: SaveFolder, entry: Entry) -> bool:
    place = on_disk(folder.path, entry.path)
    is_as_large = os.path.isfile(place) and os.path.getsize(place) == entry.size
    return is_as_large and Digest.of(read_chunks(place)).sha256 == entry.sha256
