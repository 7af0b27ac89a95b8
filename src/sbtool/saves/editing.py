"""One edit in many files of a folder, with one snapshot to undo it."""

from __future__ import annotations

import contextlib
import os
import posixpath
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import UsageError
from sbtool.core.files.canonical_paths import real_path
from sbtool.core.files.own_names import is_ours
from sbtool.core.files.source import Source
from sbtool.documents.editing.requests import Request
from sbtool.documents.editing.staging import StagedEdit, Staging
from sbtool.documents.walk import Target
from sbtool.saves.commit.change import Changed
from sbtool.saves.entries import from_system, is_within
from sbtool.saves.folder.recognising import enclosing_folders
from sbtool.saves.folder.save_folder import SaveFolder
from sbtool.saves.no_game import NO_GAME
from sbtool.saves.opening import lock_store
from sbtool.saves.store.store import Store
from sbtool.saves.transaction import Transaction


class FolderEdit(NamedTuple):
    request: Request
    #: The command, and its words for the snapshot's note.
    action: str
    note: str
    unchecked: bool = False
    jobs: int | None = None
    #: Each outcome is to list its changes.
    with_rows: bool = False
    #: It would fit any file, as a new key does, so files of several kinds are taken for a mistake.
    needs_one_kind: bool = False


def edit_files(
    store: Store, top: str, targets: list[Target], edit: FolderEdit, on_outcome: Callable[[StagedEdit], None]
) -> Changed:
    """Change those of `targets`, all below `top`, that the edit fits: all of them, or none."""
    folder, inside = _home_of(store, Path(top))

    def place_of(path: str) -> str:
        below = from_system(Path(os.path.relpath(path, top)).as_posix())
        return posixpath.normpath(posixpath.join(inside, below))

    saves = []
    for target in targets:
        if folder.only and not is_within(place_of(target.path), folder.only):
            on_outcome(StagedEdit(target.path))
        else:
            saves.append(target)
    sizes = {path: os.path.getsize(path) if os.path.isfile(path) else 0 for path, _ in saves}
    kinds: set[str] = set()
    with (
        lock_store(store, folder),
        Transaction(store, folder) as changes,
        tempfile.TemporaryDirectory(prefix="sbtool-each-", ignore_cleanup_errors=True) as room,
        store.feedback.progress("Editing", sum(sizes.values())) as advance,
        contextlib.closing(
            Staging(edit.request, Path(room), edit.unchecked, edit.with_rows).outcomes(saves, edit.jobs)
        ) as outcomes,
    ):
        for outcome in outcomes:
            if outcome.folder:
                kinds.add(os.path.splitext(outcome.path)[1].lower() or os.path.basename(outcome.path))
                if edit.needs_one_kind and len(kinds) > 1:
                    problem = f"--create would change files of several kinds: {' and '.join(sorted(kinds))}"
                    raise UsageError(f"{top}: {problem}", "choose them with --only")
                _take(changes, outcome.folder, posixpath.dirname(place_of(outcome.path)))
            on_outcome(outcome)
            advance(sizes[outcome.path])
        return changes.commit(edit.action, edit.note)


def _home_of(store: Store, top: Path) -> tuple[SaveFolder, str]:
    """The folder whose snapshot it is to be, and where `top` is in that."""
    choices = list(enclosing_folders(top)) or [(SaveFolder(real_path(top), NO_GAME), ".")]
    # A world or a universe is a save folder itself, but its snapshots may be those of the folder above.
    return next((choice for choice in choices if store.history(choice[0].path)), choices[0])


def _take(changes: Transaction, staged: Path, parent: str) -> None:
    for name in os.listdir(staged):
        if not is_ours(name):
            with Source.open(staged / name) as source:
                changes.put(posixpath.join(parent, from_system(name)), source.chunks())
    shutil.rmtree(staged)
