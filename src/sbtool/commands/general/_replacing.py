"""`find --replace`."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Sequence

from sbtool.commands._batch import Batch
from sbtool.commands.general._editing import editing, finish
from sbtool.commands.general._editing_each import edit_folder
from sbtool.commands.options.each import Each
from sbtool.commands.options.writing import Output
from sbtool.core.errors import NotFoundError
from sbtool.documents.diff.files import is_plain_folder
from sbtool.documents.file_filter import choose_targets
from sbtool.saves.editing import FolderEdit


def replace_in(
    paths: Sequence[str], edit: FolderEdit, each: Each, dry_run: bool, style: str | None, batch: Batch
) -> bool:
    """Whether anything matched. Each folder gets a snapshot, and a file that is named alone a backup."""
    is_found = False
    folders: defaultdict[str, list[str]] = defaultdict(list)
    for path in paths:
        if is_plain_folder(path):
            folders[os.path.normpath(path)].append(path)
        elif len(paths) > 1 and os.path.isfile(path):
            folders[os.path.dirname(os.path.normpath(path)) or os.curdir].append(path)
        else:
            with batch.item():
                is_found |= _replace_in_one(path, edit, Output(None, False, dry_run), style, batch)
    # A folder inside another is part of that, and must not be gone through twice.
    done: set[str] = set()
    for top, named in sorted(folders.items(), key=lambda item: len(os.path.abspath(item[0]))):
        targets = [
            target for target in choose_targets(named, each.only) if os.path.realpath(target.path) not in done
        ]
        done.update(os.path.realpath(target.path) for target in targets)
        tally = edit_folder(top, targets, edit, each, dry_run, style)
        is_found |= tally.matches > 0
        for problem in tally.problems:
            batch.fail(problem)
    return is_found


def _replace_in_one(file: str, edit: FolderEdit, output: Output, style: str | None, batch: Batch) -> bool:
    with editing(file, output) as (editor, destination):
        try:
            edit.request(editor)
        except NotFoundError:
            return False
        finally:
            for error in editor.damage:
                batch.fail(error)
        finish(editor, destination, output, edit.unchecked, style)
    return True
