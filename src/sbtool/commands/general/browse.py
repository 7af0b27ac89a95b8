import os
import sys

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.common import store_option, unchecked_option
from sbtool.commands.options.output import IN_PLACE_HELP, output_options
from sbtool.core.errors import UsageError
from sbtool.core.files.source import STDIN
from sbtool.documents.detect import is_plain_folder
from sbtool.ops.context import Context
from sbtool.ops.output import STDOUT, Output
from sbtool.output import streams
from sbtool.output.presenter import Presenter
from sbtool.output.terminal import is_terminal, takes_ansi


@subcommand("browse")
@click.argument("file", type=INPUT_OR_FOLDER, metavar="FILE|FOLDER")
@click.argument("path", required=False)
@store_option
@unchecked_option
@output_options(IN_PLACE_HELP, with_json=False)
def command(ctx: Context, file: str, path: str | None, output: Output) -> None:
    """Look around in a file or folder, and edit it.

    Shows a tree in the terminal, starting at PATH if that is given. The arrow keys and the mouse move, and ?
    lists the other keys. Edits keep their types as with `set`. Nothing is written until you have seen the
    list of changes and agreed; without -o, FILE is then changed and a backup is kept. The command that undoes
    each write is printed at the end.

    \b
    Examples:
      sbtool browse hero.player
      sbtool browse level.dat Data.GameRules
      sbtool browse storage
    """
    if file == STDIN or output.path == STDOUT:
        raise UsageError("browse needs standard input and output for the terminal", "name a file")
    os.stat(file)
    if not _has_terminal():
        hint = "in a script, use `sbtool get`, `find` and `set`; over ssh, add -t"
        raise UsageError("browse needs a terminal, and there is none", hint)
    if (path or output.path) and is_plain_folder(file):
        raise UsageError(f"{file}: is a folder, and PATH and -o are for one file")
    from sbtool.output.browser.app import Browser
    from sbtool.output.browser.session import Writing

    writing = Writing(ctx, output, [])
    if not streams.wants_color():
        # That is all that Textual heeds.
        os.environ["NO_COLOR"] = "1"
    browser = Browser(file, writing, path)
    browser.run()
    for result in writing.results:
        ctx.warn(*result.warnings)
        Presenter().present(result)
    if browser.clipboard:
        # Not every terminal lets a program fill the clipboard.
        streams.say(f"Copied: {browser.clipboard}")
    browser.raise_failure()


def _has_terminal() -> bool:
    return is_terminal(sys.stdin) and takes_ansi(sys.stdout)
