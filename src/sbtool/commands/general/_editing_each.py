"""Changing many files with one snapshot, and counting what became of them."""

from __future__ import annotations

from collections.abc import Sequence

from sbtool.commands._batch import Batch
from sbtool.commands.general._editing import DIFF_COLUMNS
from sbtool.commands.options.each import Each, Misses
from sbtool.commands.save._shared import open_store, report_change
from sbtool.core.errors import UsageError
from sbtool.core.wording import count_text, join_present
from sbtool.documents.diff.files import Problem, Row
from sbtool.documents.editing.staging import StagedEdit
from sbtool.documents.file_filter import choose_targets
from sbtool.documents.walk import Target
from sbtool.output import streams
from sbtool.output.listing import print_rows
from sbtool.saves.editing import FolderEdit, edit_files

_NOTES_SHOWN = 5


class Tally:
    def __init__(self) -> None:
        self.changed = self.passed_over = self.changes = self.matches = 0
        self.rows: list[Row] = []
        self.notes: dict[str, None] = {}
        self.problems: list[Problem] = []
        self.misses = Misses()

    def add(self, outcome: StagedEdit) -> None:
        self.changed += outcome.folder is not None
        self.passed_over += outcome.folder is None
        self.matches += outcome.is_match
        self.changes += outcome.changes
        self.rows += outcome.rows
        self.notes |= dict.fromkeys(outcome.notes)
        self.problems += outcome.problems
        self.misses.add(outcome.miss)


def edit_folder(
    top: str, targets: list[Target], edit: FolderEdit, each: Each, dry_run: bool, style: str | None = None
) -> Tally:
    """Change the files, and say what was done. What went wrong is left in the tally."""
    tally = Tally()
    with open_store(each.store, dry_run) as store:
        try:
            changed = edit_files(
                store,
                top,
                targets,
                edit._replace(jobs=each.jobs, with_rows=dry_run or bool(style)),
                tally.add,
            )
        except UsageError as error:
            error.hint = join_present("; ", "no file was changed", error.hint or "--only chooses among them")
            raise
        if tally.rows or style:
            print_rows(tally.rows, ("file", *DIFF_COLUMNS), style)
        _tell_notes(list(tally.notes))
        files, changes = count_text(tally.changed, "file"), count_text(tally.changes, "change")
        if dry_run and tally.changed:
            streams.say(f"Would change {files} in {top} ({changes}), and pass over {tally.passed_over:,}")
        elif tally.changed:
            done = f"Changed {files} in {top}, and passed over {tally.passed_over:,}: {changes}"
            report_change(store, changed, done, "")
        elif tally.matches:
            streams.say(f"Nothing to change in {top}; passed over {count_text(tally.passed_over, 'file')}")
    return tally


def edit_each(folder: str, edit: FolderEdit, each: Each, dry_run: bool) -> None:
    tally = edit_folder(folder, choose_targets([folder], each.only), edit, each, dry_run)
    with Batch() as batch:
        for problem in tally.problems:
            batch.fail(problem)
        if not tally.matches:
            files = count_text(tally.passed_over, "file")
            batch.fail(
                tally.misses.error(f"{folder}: passed over {files}, as none has what is to be changed")
            )


def _tell_notes(notes: Sequence[str]) -> None:
    for note in notes[:_NOTES_SHOWN]:
        streams.warn(note)
    if len(notes) > _NOTES_SHOWN:
        streams.warn(f"and {len(notes) - _NOTES_SHOWN:,} more like these")
