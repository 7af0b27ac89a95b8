"""What must hold before a save folder is changed."""

from __future__ import annotations

import contextlib
import os
import stat
from collections.abc import Collection
from pathlib import Path

from sbtool.core.errors import FormatError, RefusedError
from sbtool.core.files import locks
from sbtool.saves.commit.plan import Goal, Plan
from sbtool.saves.entries import ROOT, Entries, Entry, is_no_save, is_within, on_disk, parent_of
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.store.store import Store

_WRITE_BITS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


def require_changeable(
    store: Store, folder: SaveFolder, scope: Collection[str] = (ROOT,), supersedes: bool = False
) -> None:
    """Refuse a change that is not safe now. One that `supersedes` may replace an unfinished one."""
    store.require_apart_from(folder.path, scope)
    require_unlocked(folder, scope)
    if not supersedes:
        require_finished(store, folder.path)


def require_unlocked(folder: SaveFolder, scope: Collection[str]) -> None:
    """Refuse while the game holds these paths. It may well have another world of the folder open."""
    folders = {path for path in scope if path == ROOT or os.path.isdir(on_disk(folder.path, path))}
    for path in sorted(folders | {parent_of(path) for path in scope if path not in folders}):
        locks.require_unlocked(Path(on_disk(folder.path, path)), below=path in folders)


def require_finished(store: Store, folder: Path) -> None:
    if unfinished := store.unfinished_near(folder):
        hint = "remove what keeps it from being finished, or restore a whole snapshot"
        if store.journal_file(unfinished) in store.unfinished_elsewhere:
            hint = "let the store that began it finish it, or restore a whole snapshot"
        elif store.dry_run:
            hint = "a dry run does not finish it, and `sbtool save history` does"
        raise RefusedError(f"{unfinished}: an interrupted change is not finished", hint)


def require_untouched(folder: SaveFolder, goal: Goal, was: Entries, now: Entries) -> None:
    """Refuse if a file that `goal` covers was written, made or removed in between."""
    for path in sorted(path for path in {*was, *now} if goal.covers(path) and not is_no_save(path)):
        old, new = (each if (each := side.get(path)) and each.type == "file" else None for side in (was, now))
        if old and new and not (old.stamp and new.stamp):
            old, new = old._replace(stamp=""), new._replace(stamp="")
        if not (new.is_untouched_since(old) if old and new else old is new):
            hint = "quit the game and try again"
            raise RefusedError(f"{on_disk(folder.path, path)}: changed meanwhile; nothing was replaced", hint)


def require_writable(
    store: Store, folder: SaveFolder, goal: Goal, plan: Plan, present: Entries, joint: Collection[str]
) -> None:
    """Refuse to replace or remove what is read-only, or to add to a `joint` folder that has such a file."""
    paths = {entry.path for entry in (*plan.writes, *plan.removals)}
    if paths and joint:
        paths.update(path for path in present if is_within(path, joint) and not is_no_save(path))
    guarded = [
        present[path] for path in sorted(paths & present.keys()) if _is_read_only(folder, present[path])
    ]
    # What a backup has as it is, read-only and all, must not stand in the way of every other state.
    for snapshot in reversed(store.history(folder.path)) if ROOT in goal.scope or goal.profile else ():
        if guarded and not snapshot.is_for_undo:
            with contextlib.suppress(FormatError):
                stored = store.entries(snapshot)
                guarded = [entry for entry in guarded if not _is_same(entry, stored.get(entry.path))]
    for entry in guarded:
        raise RefusedError(f"{on_disk(folder.path, entry.path)}: is read-only", "make it writable")


def _is_read_only(folder: SaveFolder, entry: Entry) -> bool:
    if entry.type != "file":
        return False
    # A rename would get past both the bits, which do not bind root, and another user's rights.
    place = on_disk(folder.path, entry.path)
    return not entry.mode & _WRITE_BITS or (os.path.exists(place) and not os.access(place, os.W_OK))


def _is_same(entry: Entry, stored: Entry | None) -> bool:
    return stored is not None and (entry.sha256, entry.mode) == (stored.sha256, stored.mode)
