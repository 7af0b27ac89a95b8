"""Finishing or rolling back a change that was interrupted."""

from __future__ import annotations

from pathlib import Path

from sbtool.core.errors import RefusedError, SbtoolError, describe_error
from sbtool.core.shell import command_line
from sbtool.saves.commit.change import finish_change, sweep
from sbtool.saves.commit.checks import require_unlocked
from sbtool.saves.commit.journal import Journal, remove_journal
from sbtool.saves.store.snapshots import INTERRUPTED, Snapshot
from sbtool.saves.store.store import Store


def recover(store: Store) -> None:
    """Deal with each journal of the store. Where that fails, warn, so that backups go on."""
    for path in store.journal_files():
        try:
            _recover(store, path, Journal.read(path))
        except (SbtoolError, OSError) as error:
            store.feedback.warn(f"an interrupted change cannot be finished yet: {describe_error(error)}")


def _recover(store: Store, path: Path, journal: Journal) -> None:
    folder, goal = journal.folder, journal.goal
    what = f"the interrupted {goal.action} of {folder.path}"
    if not store.writable:
        store.feedback.warn(f"{what} is not finished; the next save command that may write deals with it")
    elif not journal.is_committed or not (goal.in_place or folder.path.exists()):
        sweep(folder, goal)
        remove_journal(path)
        store.feedback.warn(f"{what} was rolled back; it had changed nothing")
    elif not folder.path.exists():
        raise RefusedError(f"{folder.path} is missing")
    else:
        require_unlocked(folder, goal.scope)
        before = _snapshot_before(store, journal)
        meanwhile = finish_change(store, journal._replace(undo=before.id if before else ""))
        undo = f"; to undo it: {command_line(store.undo_command(before.id))}" if before else ""
        store.feedback.warn(f"{what} is now finished{undo}")
        if meanwhile and _has_new_content(store, meanwhile, before, journal):
            store.feedback.warn(f"what was saved in {folder.path} meanwhile is in snapshot {meanwhile.id}")


def _snapshot_before(store: Store, journal: Journal) -> Snapshot | None:
    history = store.history(journal.folder.path)
    if journal.undo is not None:
        return next((each for each in history if each.id == journal.undo), None)
    # An earlier release did not name it. Each snapshot since bears the reason `interrupted`.
    last = next((each for each in reversed(history) if each.reason != INTERRUPTED), None)
    return last if last and last.reason == journal.goal.action else None


def _has_new_content(store: Store, meanwhile: Snapshot, before: Snapshot | None, journal: Journal) -> bool:
    """Whether the change has replaced a file that was neither its old version nor its new one."""
    states = [journal.goal.entries, *([store.entries(before)] if before else [])]
    known = {(path, entry.sha256) for entries in states for path, entry in entries.items()}
    files = (entry for entry in store.entries(meanwhile).values() if entry.type == "file")
    return any(journal.goal.covers(entry.path) and (entry.path, entry.sha256) not in known for entry in files)
