"""One edit in many files of a folder, with one snapshot to undo it."""

from __future__ import annotations

import contextlib
import os
import posixpath
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from sbtool.core.errors import UsageError
from sbtool.core.wording import count_text, join_present
from sbtool.documents.editing.requests import Edit
from sbtool.documents.editing.staging import StagedEdit, Staging
from sbtool.documents.file_filter import choose_targets
from sbtool.documents.walk import Target
from sbtool.ops.context import Context
from sbtool.ops.general.reading import none_has
from sbtool.ops.result import CHANGE_COLUMNS, Result
from sbtool.saves.entries import is_within, path_inside
from sbtool.saves.transaction import Transaction

_NOTES_SHOWN = 5


def edit_each(ctx: Context, folder: str, edit: Edit, only: Sequence[str]) -> Result:
    result, edits = edit_folder(ctx, folder, choose_targets([folder], only), edit, with_rows=True)
    if not any(each.is_match for each in edits):
        files = count_text(result["passed_over"], "file")
        problem = f"{folder}: passed over {files}, as none has what is to be changed"
        raise none_has(problem, [each.miss for each in edits])
    return result


def edit_folder(
    ctx: Context, top: str, targets: list[Target], edit: Edit, with_rows: bool, named: Sequence[str] = ()
) -> tuple[Result, list[StagedEdit]]:
    """Change those of `targets`, all below `top`, that the edit fits: all of them, or none.

    `named` are the files in `top` that are meant, if not all are.
    """
    try:
        with ctx.transaction(*named or [top]) as transaction:
            saves = [target for target in targets if _is_save(transaction, top, target)]
            edits = list(_put_edited(ctx, transaction, top, saves, edit, with_rows))
            changed = transaction.commit(edit.action, edit.note)
    except UsageError as error:
        error.hint = join_present("; ", "no file was changed", error.hint or "--only chooses among them")
        raise
    notes = list(dict.fromkeys(note for each in edits for note in each.notes))
    ctx.warn(*notes[:_NOTES_SHOWN])
    if len(notes) > _NOTES_SHOWN:
        ctx.warn(f"and {len(notes) - _NOTES_SHOWN:,} more like these")
    ctx.fail(*(problem for each in edits for problem in each.problems))
    rows, count = [row for each in edits for row in each.rows], sum(bool(each.folder) for each in edits)
    files, others = count_text(count, "file"), len(targets) - count
    changes = count_text(sum(each.changes for each in edits), "change")
    facts = {"folder": str(changed.folder), "passed_over": others, "changes": rows}
    done = f"Changed {files} in {top}, and passed over {others:,}: {changes}" if count else None
    result = ctx.result(done, changed, facts, rows=rows, columns=("file", *CHANGE_COLUMNS))
    if count and ctx.dry_run:
        result.lines = [f"Would change {files} in {top} ({changes}), and pass over {others:,}"]
    elif not count and any(each.is_match for each in edits):
        result.lines = [f"Nothing to change in {top}; passed over {count_text(others, 'file')}"]
    return result, edits


def _is_save(transaction: Transaction, top: str, target: Target) -> bool:
    inside = posixpath.join(transaction.top, path_inside(Path(top), Path(target.path)))
    return not transaction.folder.only or is_within(posixpath.normpath(inside), transaction.folder.only)


def _put_edited(
    ctx: Context, transaction: Transaction, top: str, saves: list[Target], edit: Edit, with_rows: bool
) -> Iterator[StagedEdit]:
    sizes = {path: os.path.getsize(path) if os.path.isfile(path) else 0 for path, _ in saves}
    kinds: set[str] = set()
    with (
        tempfile.TemporaryDirectory(prefix="sbtool-each-", ignore_cleanup_errors=True) as scratch,
        ctx.progress("Editing", sum(sizes.values())) as advance,
        contextlib.closing(
            Staging(edit.request, Path(scratch), ctx.unchecked, with_rows).stage_all(saves, ctx.jobs)
        ) as edits,
    ):
        for staged in edits:
            if staged.folder:
                kinds.add(os.path.splitext(staged.path)[1].lower() or os.path.basename(staged.path))
                if edit.needs_one_kind and len(kinds) > 1:
                    problem = f"--create would change files of several kinds: {' and '.join(sorted(kinds))}"
                    raise UsageError(f"{top}: {problem}", "choose them with --only")
                transaction.put_folder(Path(staged.path).parent, staged.folder)
                shutil.rmtree(staged.folder)
            yield staged
            advance(sizes[staged.path])
