from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.output import writes_stdout
from sbtool.ops.general.reading import dump
from sbtool.ops.result import Result


@subcommand("dump")
@click.argument("file", type=INPUT_OR_FOLDER)
@writes_stdout
def command(**arguments: Any) -> Result:
    """Print all of a file as JSON.

    The shape is that of the format's own dump or decode command.

    \b
    Examples:
      sbtool dump hero.player
      sbtool dump - < garden.world -o world.json
    """
    return dump(**arguments)
