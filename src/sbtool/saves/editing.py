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
from sbtool.documents.editing.requests import Request
from sbtool.documents.editing.staging import StagedEdit, Staging
from sbtool.documents.walk import Target
from sbtool.saves.commit.change import Changed
from sbtool.saves.entries import is_within, path_inside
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
    with Transaction(store, top) as transaction:
        only, saves = transaction.folder.only, []
        for target in targets:
            inside = posixpath.join(transaction.top, path_inside(Path(top), Path(target.path)))
            if only and not is_within(posixpath.normpath(inside), only):
                on_outcome(StagedEdit(target.path))
            else:
                saves.append(target)
        sizes = {path: os.path.getsize(path) if os.path.isfile(path) else 0 for path, _ in saves}
        kinds: set[str] = set()
        with (
            tempfile.TemporaryDirectory(prefix="sbtool-each-", ignore_cleanup_errors=True) as scratch,
            store.feedback.progress("Editing", sum(sizes.values())) as advance,
            contextlib.closing(
                Staging(edit.request, Path(scratch), edit.unchecked, edit.with_rows).outcomes(
                    saves, edit.jobs
                )
            ) as outcomes,
        ):
            for outcome in outcomes:
                if outcome.folder:
                    kinds.add(os.path.splitext(outcome.path)[1].lower() or os.path.basename(outcome.path))
                    if edit.needs_one_kind and len(kinds) > 1:
                        problem = (
                            f"--create would change files of several kinds: {' and '.join(sorted(kinds))}"
                        )
                        raise UsageError(f"{top}: {problem}", "choose them with --only")
                    transaction.put_folder(Path(outcome.path).parent, outcome.folder)
                    shutil.rmtree(outcome.folder)
                on_outcome(outcome)
                advance(sizes[outcome.path])
        return transaction.commit(edit.action, edit.note)
