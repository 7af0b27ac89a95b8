import os
import sys
from collections.abc import Callable
from pathlib import Path

import click

from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT, INPUT_OR_FOLDER
from sbtool.commands.general._editing import editing, finish
from sbtool.commands.general._editor import run_editor
from sbtool.commands.options.common import unchecked_option
from sbtool.commands.options.writing import Output, writes_in_place
from sbtool.core.errors import FormatError, UsageError
from sbtool.documents.editing.as_text import TextEdit, discard_draft
from sbtool.output import streams
from sbtool.output.terminal import is_terminal


@click.command("edit", cls=Command)
@click.argument("file", type=INPUT_OR_FOLDER)
@click.argument("path", required=False)
@click.option("--resume", type=INPUT, metavar="TEXT", help="Start from the text that an earlier edit kept.")
@unchecked_option
@writes_in_place
def command(file: str, path: str | None, resume: str | None, unchecked: bool, output: Output) -> None:
    """Change a file in your text editor.

    Opens $VISUAL or $EDITOR on the lossless JSON of the value at PATH: by default the whole file, or the
    metadata of a world or pak. After a mistake you can go back to your text, and it is kept in a file
    whenever it was not written. Without -o, FILE is changed and a backup is kept.

    \b
    Examples:
      sbtool edit hero.player identity
      sbtool edit level.dat Data.GameRules
    """
    if not (is_terminal(sys.stdin) or os.environ.get("VISUAL") or os.environ.get("EDITOR")):
        raise UsageError(
            "there is no terminal and no $EDITOR", "set $EDITOR, or use `sbtool set --from-file`"
        )
    with editing(file, output) as (editor, destination):
        edit = TextEdit(editor, path)
        draft = edit.new_draft(resume)
        is_stored = False
        try:
            _edit_until_stored(draft, edit, lambda: finish(editor, destination, output, unchecked))
            is_stored = not output.dry_run
        finally:
            if not is_stored and edit.holds_work(draft):
                streams.say(f"Your text is kept in {draft}; to go on with it, add --resume {draft}")
            else:
                discard_draft(draft)


def _edit_until_stored(draft: Path, edit: TextEdit, store: Callable[[], None]) -> None:
    while True:
        run_editor(draft)
        try:
            edit.accept(draft)
            store()
            return
        except (FormatError, UsageError) as error:
            if not is_terminal(sys.stdin):
                raise
            streams.report(error)
            if not click.confirm("Edit it again?", default=True, err=True):
                raise click.exceptions.Exit(error.exit_code) from None
