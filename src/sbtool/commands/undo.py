from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.common import change_options
from sbtool.ops.result import Result
from sbtool.ops.saves.undoing import undo


@subcommand("undo")
@click.argument("target", type=INPUT_OR_FOLDER, metavar="FILE|ID")
@click.option("--discard-changes", is_flag=True, help="Undo even if the files have changed since.")
@change_options
def command(**arguments: Any) -> Result:
    """Take back a change.

    Every change prints its own undo, which names a snapshot's ID or the backup beside a FILE. Given the
    changed file or world itself, this takes back its newest change, and the next time the one before.

    It refuses if the files have changed since, if another world lies at their path, or if the world was
    moved. An undo can be undone too.

    \b
    Examples:
      sbtool set hero.player identity.name Wren
      sbtool undo hero.player
      sbtool minecraft player move valley Alex --to spawn
      sbtool undo valley --dry-run
    """
    return undo(**arguments)
