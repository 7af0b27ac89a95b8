"""Finishing or rolling back a change that was interrupted."""

from __future__ import annotations

import contextlib
from pathlib import Path

from sbtool.core.errors import FormatError, RefusedError, SbtoolError, describe_error
from sbtool.core.shell import command_line
from sbtool.core.wording import first_few
from sbtool.saves.commit.change import finish_change, sweep
from sbtool.saves.commit.checks import require_unlocked
from sbtool.saves.commit.journal import Journal, remove_journal
from sbtool.saves.commit.progress import Progress, progress_of
from sbtool.saves.store.snapshots import INTERRUPTED, Snapshot
from sbtool.saves.store.store import Store

_PATHS_SHOWN = 3


def recover(store: Store) -> None:
    """Deal with each journal of the store. Where that fails, warn, so that backups go on."""
    for path in store.journal_files():
        if not store.has_written(path):
            with contextlib.suppress(SbtoolError, OSError):
                _warn_of_copied(store, path, Journal.read(path))
            continue
        try:
            _recover(store, path, _read(path))
        except (SbtoolError, OSError) as error:
            store.feedback.warn(f"an interrupted change cannot be finished yet: {describe_error(error)}")


def _read(path: Path) -> Journal:
    try:
        return Journal.read(path)
    except FormatError as error:
        way = "restore a whole snapshot, or move the file out of the store if the saves are as they should be"
        raise FormatError(error.where, None, f"{error.problem}; {error.hint or way}") from None


def _recover(store: Store, path: Path, journal: Journal) -> None:
    folder, goal = journal.folder, journal.goal
    if not store.writable:
        store.feedback.warn(
            f"{_name(journal)} is not finished; the next save command that may write deals with it"
        )
    elif not journal.is_committed or not (goal.in_place or folder.path.exists()):
        sweep(folder, goal)
        remove_journal(path)
        store.feedback.warn(f"{_name(journal)} was rolled back; it had changed nothing")
    elif not folder.path.exists():
        raise RefusedError(f"{folder.path} is missing")
    else:
        before = _snapshot_before(store, journal)
        progress = _progress(store, journal, before)
        if progress and (progress.is_unfinished or _lacks_only_its_end(journal, progress)):
            _finish(store, journal, before, progress)
        else:
            sweep(folder, goal)
            remove_journal(path)
            store.feedback.warn(
                f"{_name(journal)} is given up: the folder has changed since, and is left as it is"
            )


def _lacks_only_its_end(journal: Journal, progress: Progress) -> bool:
    """Whether no file is left to write. A swap must still note its profile, whatever was played since."""
    return not progress.waiting and (not progress.changed or journal.goal.profile is not None)


def _finish(store: Store, journal: Journal, before: Snapshot | None, progress: Progress) -> None:
    folder, goal = journal.folder, journal.goal
    require_unlocked(folder, goal.scope)
    goal = goal._replace(spared=goal.spared.union(progress.changed))
    finish_change(store, journal._replace(goal=goal, undo=before.id if before else ""))
    undo = f"; to undo it: {command_line(store.undo_command(before.id))}" if before else ""
    store.feedback.warn(f"{_name(journal)} is now finished{undo}")
    if changed := progress.changed:
        store.feedback.warn(
            f"{folder.path}: {first_few(changed, _PATHS_SHOWN)} changed after the {goal.action} stopped, and "
            f"{'were left as they are' if changed[1:] else 'was left as it is'}; "
            "`sbtool save restore` brings back any one state as a whole"
        )


def _warn_of_copied(store: Store, path: Path, journal: Journal) -> None:
    """Say so if the change that another store began is in fact unfinished."""
    before = _snapshot_before(store, journal)
    progress = _progress(store, journal, before) if journal.is_committed else None
    if progress and progress.is_unfinished and journal.folder.path.exists():
        back = ""
        if before:
            restore = store.command("save", "restore", before.id)
            back = f"; if that store is lost or was moved here, take it back with: {command_line(restore)}"
        if before and not before.scope:
            # Half of one profile and half of another must not be filed as either.
            store.unfinished_elsewhere.add(path)
        store.feedback.warn(
            f"{_name(journal)} is not finished, and {store.path} is only a copy: "
            f"any save command with the store {journal.store} finishes it{back}"
        )


def _progress(store: Store, journal: Journal, before: Snapshot | None) -> Progress | None:
    """None if the store has gone on since: while a change is unfinished, each snapshot says so."""
    later = (
        each for each in store.history(journal.folder.path) if before and each.sequence > before.sequence
    )
    if any(each.reason != INTERRUPTED for each in later):
        return None
    return progress_of(journal.folder, journal.goal, store.entries(before) if before else {})


def _snapshot_before(store: Store, journal: Journal) -> Snapshot | None:
    history = store.history(journal.folder.path)
    if journal.undo is not None:
        return next((each for each in history if each.id == journal.undo), None)
    # An earlier release did not name it. Each snapshot since bears the reason `interrupted`.
    last = next((each for each in reversed(history) if each.reason != INTERRUPTED), None)
    return last if last and last.reason == journal.goal.action else None


def _name(journal: Journal) -> str:
    return f"the interrupted {journal.goal.action} of {journal.folder.path}"
