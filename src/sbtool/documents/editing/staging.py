"""Making one edit in many files, on all cores. Each result is written and verified in a folder of its own."""

from __future__ import annotations

import os
from collections.abc import Generator, Sequence
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import FormatError, NotFoundError, RefusedError, SbtoolError
from sbtool.core.files.safe_write import Destination, check_destination
from sbtool.core.json.patch import PatchMiss, PatchTestFailed
from sbtool.core.parallel import parallel_map
from sbtool.documents.base import Document
from sbtool.documents.detect import UnknownFormatError, open_document
from sbtool.documents.diff.rows import Problem, Row
from sbtool.documents.editing.editor import Editor, ReadOnlyError
from sbtool.documents.editing.requests import Request
from sbtool.documents.walk import Target


class StagedEdit(NamedTuple):
    """What became of one file. Without a `folder` it was passed over."""

    path: str
    #: Holds the new file, and any that belong to it, under their own names.
    folder: Path | None = None
    changes: int = 0
    rows: Sequence[Row] = ()
    notes: Sequence[str] = ()
    #: Damage, or whatever else kept it from being read.
    problems: Sequence[Problem] = ()
    miss: NotFoundError | None = None
    #: It has what was to be changed, be that already as wanted.
    is_match: bool = False


class Staging(NamedTuple):
    request: Request
    #: An empty folder.
    scratch: Path
    unchecked: bool = False
    with_rows: bool = False

    def stage_all(self, targets: list[Target], jobs: int | None) -> Generator[StagedEdit, None, None]:
        """Edit each file. One that refuses the edit raises, since that is then not what the user meant."""
        yield from parallel_map(self._stage, list(enumerate(targets)), jobs)

    def _stage(self, numbered: tuple[int, Target]) -> StagedEdit:
        number, target = numbered
        is_open = False
        try:
            with open_document(target.path) as document:
                is_open = True
                return self._edit(document, target.path, self.scratch / str(number))
        except ReadOnlyError as error:
            return StagedEdit(target.path, notes=[f"passed over {error}"])
        except (SbtoolError, OSError) as error:
            if is_open and not isinstance(error, FormatError):
                raise
            is_no_save = isinstance(error, UnknownFormatError) and not target.named
            return StagedEdit(target.path, problems=[] if is_no_save else [error])

    def _edit(self, document: Document, path: str, folder: Path) -> StagedEdit:
        tree = document.value_tree()
        editor = Editor(tree, document.name, on_trial=True)
        try:
            self.request(editor)
        except (NotFoundError, PatchMiss, PatchTestFailed) as error:
            miss = NotFoundError(str(error), error.hint)
            return StagedEdit(path, problems=[*document.skipped, *editor.damage], miss=miss)
        rows = editor.changes()
        problems: list[Problem] = [*document.skipped, *editor.damage]
        if not rows:
            return StagedEdit(path, notes=editor.notes, problems=problems, is_match=True)
        if document.source is None:
            raise ReadOnlyError(f"{path}: this {document.description} is changed only when it alone is named")
        in_place = Destination.in_place(document.source)
        check_destination(in_place)
        caveats = list(tree.caveats(editor.root, in_place))
        try:
            folder.mkdir()
        except OSError as error:
            raise RefusedError(f"{folder}: cannot write: {error.strerror}") from error
        editor.save(Destination(folder / os.path.basename(path), original=document.source), self.unchecked)
        listed = [{"file": path, **row} for row in rows] if self.with_rows else []
        return StagedEdit(path, folder, len(rows), listed, [*editor.notes, *caveats], problems, is_match=True)
