"""The small file by which a folder knows its profile, wherever it is moved and whichever store is named.

A folder has one only while it holds another profile than the first. While the profile changes it has none,
so a mark that is there is always true.
"""

from __future__ import annotations

import contextlib
import os
import sys
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import FormatError, RefusedError
from sbtool.core.files.own_names import PROFILE_MARK, TEMPORARY_SUFFIX
from sbtool.core.files.safe_write import sync_folder
from sbtool.core.json.fields import expect
from sbtool.saves.entries import from_system, is_name_of, on_disk, to_system
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.store import manifest
from sbtool.saves.store.profile_notes import ProfileNote
from sbtool.saves.store.snapshots import DEFAULT_PROFILE, SWAP, heads
from sbtool.saves.store.store import Store

_KIND = "sbtool-profile-mark"


class Mark(NamedTuple):
    profile: str
    #: Where the folder and its store were when the profile came in.
    folder: str
    store: str


def switch_profile(store: Store, folder: SaveFolder, profile: str) -> None:
    """Note that the folder holds `profile` from now on. `renew_mark` follows, once nothing is half done."""
    if not store.dry_run:
        leftovers = folder.path.glob(f".{PROFILE_MARK}.*{TEMPORARY_SUFFIX}")
        for path in (folder.path / PROFILE_MARK, *leftovers):
            path.unlink(missing_ok=True)
        sync_folder(folder.path)
    note = store.stored_note(folder.path)
    snapshot = next((each for each in reversed(store.history(folder.path)) if each.reason == SWAP), None)
    swaps = [(store.time_ns(snapshot), note.profile)] if snapshot and profile != note.profile else []
    store.set_profile_note(folder.path, ProfileNote(profile, (*note.swaps, *swaps)))


def renew_mark(store: Store, folder: SaveFolder) -> None:
    """Give the folder the mark that it should have, unless it has one that the store knows nothing of."""
    if not store.writable or store.has_unfinished_change(folder.path) or not folder.path.is_dir():
        return
    profile = store.stored_note(folder.path).profile
    mark = Mark(profile, from_system(str(folder.path)), from_system(str(store.path)))
    # The store's own note is what counts, so a full disk or a damaged mark must not fail the command.
    with contextlib.suppress(FormatError, RefusedError):
        found = _read(folder)
        if mark.profile != DEFAULT_PROFILE and found != mark and (not found or found.profile == mark.profile):
            _write(folder, mark)


def unknown_profile(store: Store, folder: SaveFolder) -> RefusedError | None:
    """The error to give if the folder holds another profile than the store takes it to."""
    mark = _read(folder) or _mark_of_old_place(store, folder)
    if mark is None or mark.profile == (noted := store.stored_note(folder.path).profile):
        return None
    if not store.history(Path(to_system(mark.folder))):
        cause = f"the store {store.path} {'knows nothing of that' if store.exists else 'is not there'}"
        hint = f"name the store with --store; it was at {mark.store}"
    elif not is_name_of(folder.path, mark.folder):
        cause = f"the store knows it as {mark.folder}"
        hint = f"run `sbtool save backup` once with --moved-from {mark.folder}"
    else:
        cause = f"the store {store.path} has it holding {noted}"
        hint = (
            "if the store is a copy from before the last swap, `sbtool save backup` brings it up to date"
            if _takes_the_place(store, folder, mark)
            else f"name the store that was used last with --store; it was at {mark.store}"
        )
    if (folder.path / PROFILE_MARK).exists():
        hint += f"; or, to start this folder's profiles anew, remove its {PROFILE_MARK}"
    return RefusedError(f"{folder.path}: holds the profile {mark.profile}, but {cause}", hint)


def warn_of_unknown_profile(store: Store, folder: SaveFolder) -> None:
    """Only warn of an unknown profile, since a backup is worth having whatever it is filed under."""
    with contextlib.suppress(FormatError):
        if error := unknown_profile(store, folder):
            store.feedback.warn(f"{error}; the snapshot is filed under {store.profile_of(folder.path)}")


def catch_up_with_mark(store: Store, folder: SaveFolder) -> None:
    """Note the folder's profile in a store that was put back from a copy, and so has missed a swap."""
    with contextlib.suppress(FormatError):
        mark, note = _read(folder), store.stored_note(folder.path)
        if mark and mark.profile != note.profile and _takes_the_place(store, folder, mark):
            store.set_profile_note(folder.path, note._replace(profile=mark.profile))
            store.feedback.warn(
                f"{store.path}: is from before {folder.path} was swapped to {mark.profile}, "
                f"so it may lack what was last played in {note.profile}"
            )


def warn_of_missing_mark(store: Store, folder: SaveFolder) -> None:
    """Warn if the store may have missed a swap to the first profile. Earlier releases noted no swaps."""
    note = store.stored_note(folder.path)
    head = heads(store.history(folder.path)).get(note.profile)
    is_due = note.profile != DEFAULT_PROFILE and note.swaps and not store.has_unfinished_change(folder.path)
    if head and is_due and not (folder.path / PROFILE_MARK).exists():
        store.feedback.warn(
            f"{folder.path}: is taken to hold the profile {note.profile}, but has no {PROFILE_MARK}; if the "
            f"store is a copy from before a swap to {DEFAULT_PROFILE}, the real {note.profile} is snapshot "
            f"{head.id}, so restore that with --to before you prune"
        )


def _takes_the_place(store: Store, folder: SaveFolder, mark: Mark) -> bool:
    """Whether the store stands for the one that made the mark, and is no second store beside that."""
    is_heir = store.profile_file(folder.path).exists() and not os.path.exists(to_system(mark.store))
    is_known = is_name_of(folder.path, mark.folder) and bool(store.history(folder.path))
    return is_known and (is_heir or is_name_of(store.path, mark.store))


def _read(folder: SaveFolder) -> Mark | None:
    path = folder.path / PROFILE_MARK
    if not path.exists():
        return None
    try:
        with manifest.damage_in(str(path)):
            facts = manifest.parse_versioned(path.read_bytes(), str(path), _KIND)
            return Mark(*(expect(facts[name], str).replace("\0", "") for name in Mark._fields))
    except FormatError as error:
        error.hint = error.hint or "if the store knows which profile the folder holds, remove the file"
        raise


def _write(folder: SaveFolder, mark: Mark) -> None:
    path = folder.path / PROFILE_MARK
    manifest.write_facts(path, _KIND, manifest.VERSION, **mark._asdict())
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            status = folder.path.stat()
            os.chown(path, status.st_uid, status.st_gid, follow_symlinks=False)


def _mark_of_old_place(store: Store, folder: SaveFolder) -> Mark | None:
    """The mark that a moved folder lacks, found by the inodes that its files have kept."""
    if store.profile_file(folder.path).exists():
        return None
    for name in {snapshot.folder for snapshot in store.snapshots if snapshot.game == folder.game}:
        old = Path(to_system(name))
        if old.exists() or (profile := store.profile_of(old)) == DEFAULT_PROFILE:
            continue
        for head in heads(store.history(old)).values():
            for entry in store.entries(head).values():
                with contextlib.suppress(OSError):
                    status = os.stat(on_disk(folder.path, entry.path))
                    is_same = (status.st_size, status.st_mtime_ns) == (entry.size, entry.mtime_ns)
                    if is_same and entry.size and entry.stamp.startswith(f"{status.st_ino}:"):
                        return Mark(profile, name, from_system(str(store.path)))
    return None
