"""What `set`, `delete` and `edit` share: opening a file to change, and showing and writing the result."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from sbtool.commands._batch import reading
from sbtool.commands._whole import destination_for
from sbtool.commands.options.writing import Output
from sbtool.core.errors import UsageError
from sbtool.core.files.safe_write import Destination
from sbtool.core.wording import count_text
from sbtool.documents.detect import open_document
from sbtool.documents.diff.files import diff_roots, is_plain_folder
from sbtool.documents.editing.editor import Editor
from sbtool.documents.editing.requests import Request
from sbtool.output import streams
from sbtool.output.listing import print_rows

DIFF_COLUMNS = ("change", "path", "summary")


@contextmanager
def editing(file: str, output: Output) -> Iterator[tuple[Editor, Destination]]:
    """Open a file, having made sure that it can be changed and that the result can be written."""
    with reading(open_document(file)) as document:
        editor = Editor(document.value_tree(), document.name)
        yield editor, destination_for(document, output)


def finish(
    editor: Editor, destination: Destination, output: Output, unchecked: bool, style: str | None = None
) -> None:
    """The changes are listed in a dry run, and whenever a `style` is asked for."""
    editor.settle()
    changes = list(diff_roots(editor.tree, editor.tree.root, editor.root, []))
    if not changes and output.path is None:
        streams.say(f"Nothing to change in {editor.name}")
        return
    caveats = list(editor.tree.caveats(editor.root, destination))
    written = editor.save(destination, unchecked)
    for note in editor.notes:
        streams.say(note)
    if output.dry_run or style:
        print_rows(changes, DIFF_COLUMNS, style)
    output.report(written, count_text(len(changes), "change"))
    for caveat in caveats:
        streams.warn(caveat)


def apply(file: str, request: Request, output: Output, unchecked: bool) -> None:
    with editing(file, output) as (editor, destination):
        request(editor)
        finish(editor, destination, output, unchecked)


def is_for_many(file: str, output: Output) -> bool:
    """`--each` with one file, or with a folder that is one thing, is an edit like any other."""
    if not is_plain_folder(file):
        return False
    if output.path is not None:
        raise UsageError("--each changes files in place, and takes no -o", "try it on a copy of the folder")
    return True
