"""Taking back any change, whichever way it was kept."""

from __future__ import annotations

import os
import re
from pathlib import Path

from sbtool.core.errors import NotFoundError, UsageError
from sbtool.ops.context import Context
from sbtool.ops.result import Result
from sbtool.ops.saves.profiles import swap
from sbtool.saves.folder.layout import layouts
from sbtool.saves.opening import folder_of, lock_store
from sbtool.saves.store.snapshots import INTERRUPTED, SWAP, Snapshot, by_id
from sbtool.saves.undo.backups import edits_of, undo_edit
from sbtool.saves.undo.edit_log import edited_file
from sbtool.saves.undo.snapshots import changes_of, undo_change


def undo(ctx: Context, target: str, discard_changes: bool) -> Result:
    """`target` is a snapshot's id, a backup that an edit left, or a file or folder with its newest change."""
    path = Path(target)
    if edited_file(path):
        return _undo_edit(ctx, path, discard_changes)
    with lock_store(store := ctx.store):
        if re.fullmatch("[0-9a-fA-F]+", target) and not os.path.lexists(path):
            return _undo_change(ctx, by_id(store.snapshots, target), discard_changes)
        places = [
            path,
            *(part for layout in layouts() for part in layout.parts_beside(Path(os.path.abspath(path)))),
        ]
        backups = filter(None, (next(edits_of(place), None) for place in places))
        snapshots = filter(None, (next(changes_of(store, place), None) for place in places))
        backup = max(backups, key=os.path.getmtime, default=None)
        snapshot = max(snapshots, key=store.time_ns, default=None)
        if snapshot and (backup is None or backup.stat().st_mtime_ns < store.time_ns(snapshot)):
            return _undo_change(ctx, snapshot, discard_changes)
    if backup is None:
        os.stat(path)  # If it is missing, that is the thing to say.
        hint = (
            f"no backup beside it, and no snapshot in {store.path}, is of one; `save swap` takes back a swap"
        )
        raise NotFoundError(f"{target}: there is no change to undo", hint)
    return _undo_edit(ctx, backup, discard_changes)


def target_of(result: Result) -> tuple[list[str], str | None]:
    """What `undo` is to be given for a result, the newest first, and the store if that is unusual."""
    if not result.undo_commands:
        raise UsageError("this result has nothing to undo: it replaced no file, or was a dry run")
    commands = result.undo_commands[::-1]
    return [words[2] for words in commands], next((words[-1] for words in commands if words[3:]), None)


def _undo_change(ctx: Context, snapshot: Snapshot, discard_changes: bool) -> Result:
    if snapshot.reason == SWAP:
        result = swap(ctx, snapshot.profile, folder_of(snapshot).path)
    else:
        changed = undo_change(ctx.store, snapshot, discard_changes)
        what = f"the {'change' if snapshot.reason == INTERRUPTED else snapshot.reason} in {changed.folder}"
        result = ctx.result(f"{ctx.did('Undid', 'undo')} {what}", changed)
        if not result.files:
            result.lines = [f"Nothing to undo: the files of {what} are as they were before it"]
    result.facts |= {"id": snapshot.id, "folder": str(folder_of(snapshot).path)}
    return result


def _undo_edit(ctx: Context, backup: Path, discard_changes: bool) -> Result:
    written = undo_edit(backup, discard_changes, ctx.dry_run)
    file = str(written.path if written else edited_file(backup))
    done = (
        f"{ctx.did('Undid', 'undo')} the edit of {file}"
        if written
        else f"Nothing to undo: {file} is as it was"
    )
    facts = {"file": file, "undone": str(backup)} | ({} if written else {"size": None, "backup": None})
    return ctx.result(done, written, facts, undoes=backup.name)
