import os
import sys
from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT, INPUT_OR_FOLDER
from sbtool.commands.general._editor import run_editor
from sbtool.commands.options.common import store_option, unchecked_option
from sbtool.commands.options.output import writes_in_place
from sbtool.core.errors import SbtoolError, UsageError
from sbtool.ops.general.editing import edit
from sbtool.ops.result import Result
from sbtool.output import streams
from sbtool.output.terminal import is_terminal


@subcommand("edit")
@click.argument("file", type=INPUT_OR_FOLDER)
@click.argument("path", required=False)
@click.option("--resume", type=INPUT, metavar="TEXT", help="Start from the text that an earlier edit kept.")
@store_option
@unchecked_option
@writes_in_place
def command(**arguments: Any) -> Result:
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
        hint = "set $EDITOR, or use `sbtool set --from-file`"
        raise UsageError("there is no terminal and no $EDITOR", hint)
    return edit(run_editor=run_editor, on_mistake=_offer_another_try, **arguments)


def _offer_another_try(error: SbtoolError) -> None:
    if not is_terminal(sys.stdin):
        raise error
    streams.report(error)
    if not click.confirm("Edit it again?", default=True, err=True):
        raise click.exceptions.Exit(error.exit_code)
