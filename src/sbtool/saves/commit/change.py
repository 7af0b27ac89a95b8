"""The one way that a save folder is changed: snapshot it, write aside, note the goal, then rename.

Until the goal is noted, the folder is as it was. From then on, any later run can reach the goal from the
store alone, wherever this one stopped.
"""

from __future__ import annotations

import contextlib
import os
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import RefusedError, SbtoolError, describe_error
from sbtool.core.files import locks
from sbtool.core.files.links import is_link
from sbtool.core.interrupts import interrupts_held
from sbtool.core.values import Value
from sbtool.saves.backup.snapshot import State, take_snapshot
from sbtool.saves.commit.journal import Journal, remove_journal
from sbtool.saves.commit.plan import Goal, Plan
from sbtool.saves.commit.profile_mark import renew_mark, switch_profile
from sbtool.saves.commit.steps import Steps, require_feasible
from sbtool.saves.entries import ROOT, Entries, Entry, is_within, on_disk
from sbtool.saves.folder.save_folder import SaveFolder, is_vacant
from sbtool.saves.folder.scan import Scan
from sbtool.saves.store.snapshots import RESTORE, Snapshot
from sbtool.saves.store.store import Store


class Changed(NamedTuple):
    #: The snapshot of the folder as it was. None in a dry run, and if there was nothing to keep.
    undo: Snapshot | None
    added: list[str]
    replaced: list[str]
    removed: list[str]

    def to_json(self) -> dict[str, Value]:
        return {**self._asdict(), "undo": self.undo and self.undo.id}


def change_folder(
    store: Store, folder: SaveFolder, goal: Goal, note: str, is_partial: bool = False
) -> Changed:
    """Bring `folder` to `goal`, whose objects must be in the store.

    With `is_partial`, the snapshot that undoes it holds only the goal's scope.
    """
    require_changeable(store, folder, supersedes=goal.action == RESTORE and ROOT in goal.scope)
    return _change(store, folder, goal, note, is_partial)


def require_changeable(store: Store, folder: SaveFolder, supersedes: bool = False) -> None:
    store.require_apart_from(folder.path)
    locks.require_unlocked(folder.path, below=True)
    if not supersedes:
        require_finished(store, folder)


def require_finished(store: Store, folder: SaveFolder) -> None:
    if store.has_unfinished_change(folder.path):
        hint = "remove what keeps it from being finished, or restore a whole snapshot"
        raise RefusedError(f"{folder.path}: an interrupted change is not finished", hint)


def recover(store: Store) -> None:
    """Finish or roll back what was interrupted. Where that fails, warn, so that backups go on."""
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
        _sweep(Scan(folder))
        remove_journal(path)
        store.feedback.warn(f"{what} was rolled back; it had changed nothing")
    elif not folder.path.exists():
        raise RefusedError(f"{folder.path} is missing")
    else:
        locks.require_unlocked(folder.path, below=True)
        undo = _change(store, folder, goal, f"before finishing an interrupted {goal.action}").undo
        kept = f"; what the folder held until now is in snapshot {undo.id}" if undo else ""
        store.feedback.warn(f"{what} is now finished{kept}")


def _change(store: Store, folder: SaveFolder, goal: Goal, note: str, is_partial: bool = False) -> Changed:
    # An empty folder is a state of a profile like any other, but nothing that a restore need keep.
    has_state = goal.profile is not None or not is_vacant(folder.path)
    before = _keep_present(store, folder, goal, note, is_partial) if has_state else None
    present = before.entries if before else Scan(folder).entries
    plan = Plan(folder, present, goal)
    require_feasible(folder.path, plan)
    for warning in plan.warnings:
        store.feedback.warn(warning)
    if not store.dry_run:
        _carry_out(store, Journal(folder, goal, is_committed=False), plan, present)
    else:
        for entry in plan.writes:
            is_stored = entry.type == "file" and entry.sha256 not in store.objects.pretended
            if is_stored and (fault := store.objects.fault_in(entry)):
                raise fault
    return Changed(before.snapshot if before and not store.dry_run else None, **plan.changes())


def _keep_present(store: Store, folder: SaveFolder, goal: Goal, note: str, is_partial: bool) -> State:
    def is_at_stake(entry: Entry) -> bool:
        """Neither the times nor the store are trusted with a file that is about to go."""
        wanted = goal.entries.get(entry.path)
        return goal.covers(entry.path) and (wanted is None or wanted.sha256 != entry.sha256)

    if not (store.writable or store.dry_run):
        raise RefusedError(f"{store.path}: is read-only, so it cannot keep what {folder.path} holds now")
    before = take_snapshot(store, folder, note, goal.action, is_at_stake, goal.scope if is_partial else ())
    troubles = {**dict.fromkeys(before.snapshot.unstable, "it keeps changing"), **before.snapshot.unread}
    for path, cause in troubles.items():
        # A link that leads to nothing is what a restore is needed for, and has nothing to lose.
        if goal.action == RESTORE and path in before.entries and _leads_nowhere(folder, path):
            continue
        if goal.covers(path) or any(is_within(top, [path]) for top in goal.scope):
            raise RefusedError(f"{on_disk(folder.path, path)}: cannot be backed up first: {cause}")
    return before


def _leads_nowhere(folder: SaveFolder, path: str) -> bool:
    place = on_disk(folder.path, path)
    try:
        return is_link(place) and not os.listdir(place)
    except OSError as error:
        return isinstance(error, FileNotFoundError)


def _carry_out(store: Store, journal: Journal, plan: Plan, present: Entries) -> None:
    folder, goal = journal.folder, journal.goal
    path = store.journal_file(folder.path)
    # An earlier journal stands until this change commits. A read-only store still gives copies elsewhere.
    is_first = store.writable and not path.exists()
    with contextlib.ExitStack() as rollback, Steps(store, folder.path, plan) as steps:
        rollback.push(lambda kind, *_: _tell_if_interrupted(store, folder, kind))
        if is_first:
            rollback.callback(remove_journal, path)
            journal.write(store)
        _sweep(Scan(folder))
        if not folder.path.exists():
            folder.path.mkdir(parents=True)
            rollback.callback(_remove_if_empty, folder.path)
        steps.prepare()
        steps.lock_folders()
        _require_as_it_was(folder, goal, present)
        with interrupts_held() as interrupts:
            if store.writable:
                journal._replace(is_committed=True).write(store)
            rollback.pop_all()
            _commit(store, journal, steps)
            if interrupts:
                store.feedback.warn(
                    f"{folder.path}: the {goal.action} was too far on to stop, and is finished"
                )


def _commit(store: Store, journal: Journal, steps: Steps) -> None:
    folder, goal = journal.folder, journal.goal
    stopped = f"{folder.path}: the {goal.action} stopped halfway"
    try:
        steps.commit()
        if goal.profile is not None:
            switch_profile(store, folder, goal.profile)
        if store.writable:
            remove_journal(store.journal_file(folder.path))
    except (OSError, RefusedError) as error:
        hint = "nothing is lost; remove the cause, and the next save command finishes it"
        raise RefusedError(f"{stopped}: {describe_error(error)}", hint) from error
    except KeyboardInterrupt:
        store.feedback.warn(
            f"{stopped}; nothing is lost, but run any save command to finish it before you play"
        )
        raise
    if goal.in_place:
        renew_mark(store, folder)


def _require_as_it_was(folder: SaveFolder, goal: Goal, present: Entries) -> None:
    """Writing aside takes time, in which the game may have been started."""

    def files(entries: Entries) -> set[tuple[str, int, int]]:
        at_stake = (entry for entry in entries.values() if entry.type == "file" and goal.covers(entry.path))
        return {(entry.path, entry.size, entry.mtime_ns) for entry in at_stake}

    locks.require_unlocked(folder.path, below=True)
    for path, _, _ in sorted(files(Scan(folder).entries) - files(present)):
        hint = "quit the game and try again"
        raise RefusedError(f"{on_disk(folder.path, path)}: changed meanwhile; nothing was replaced", hint)


def _tell_if_interrupted(store: Store, folder: SaveFolder, kind: type[BaseException] | None) -> None:
    if kind is KeyboardInterrupt:
        store.feedback.say(f"Stopped; nothing in {folder.path} was changed")


def _sweep(scan: Scan) -> None:
    for leftover in scan.leftovers:
        with contextlib.suppress(OSError):
            os.unlink(leftover)


def _remove_if_empty(folder: Path) -> None:
    with contextlib.suppress(OSError):
        folder.rmdir()
