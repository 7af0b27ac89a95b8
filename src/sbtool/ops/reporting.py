"""Putting a change into its result: the files, the JSON fields, the words, and the command that undoes it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from sbtool.core.wording import count_text, join_present, size_text
from sbtool.ops.result import STDOUT_NAME, Result

if TYPE_CHECKING:
    from sbtool.core.files.safe_write import Written
    from sbtool.saves.commit.change import Changed
    from sbtool.saves.store.store import Store


def describe_written(result: Result, written: Written, detail: str | None, undoes: str) -> None:
    result.is_streamed = written.path == STDOUT_NAME and not result.dry_run
    backup = written.backup and str(written.backup)
    result.facts = {"file": str(written.path), "size": written.size, "backup": backup} | result.facts
    for each in () if result.is_streamed else (written, *written.companions):
        kept = f"; the original is kept as {each.backup}" if each.backup else ""
        if each.is_removed:
            result.lines.append(f"{'Would remove' if result.dry_run else 'Removed'} {each.path}{kept}")
        else:
            facts = join_present(", ", size_text(each.size), detail if each is written else None)
            result.lines.append(f"{'Would write' if result.dry_run else 'Wrote'} {each.path} ({facts}){kept}")
        result.files += [each.path] if each.path != STDOUT_NAME else []
    if written.backup:
        from sbtool.saves.undo.edit_log import log_edit

        log_edit(written, undoes)
        result.undo_commands = [["sbtool", "undo", str(written.backup.absolute())]]


def describe_changed(result: Result, changed: Changed, store: Store) -> None:
    from sbtool.saves.entries import on_disk
    from sbtool.saves.store.snapshots import SWAP

    result.facts |= changed.to_json() | result.facts
    result.files += [
        Path(on_disk(changed.folder, path)) for paths in changed.groups.values() for path in paths
    ]
    counts = [f"{count_text(len(paths), 'file')} {word}" for word, paths in changed.groups.items() if paths]
    if result.lines:
        result.lines[-1] += f" ({', '.join(counts) or 'no file differs'})"
    if result.dry_run:
        result.lines += [f"  {word:8}  {path}" for word, paths in changed.groups.items() for path in paths]
    elif changed.undo and (counts or changed.undo.reason == SWAP):
        result.undo_commands = [store.undo_command(changed.undo.id)]
