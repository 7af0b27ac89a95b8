from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import dir_option, store_option
from sbtool.commands.options.output import writes_file
from sbtool.ops.result import Result
from sbtool.ops.saves.characters import export


@subcommand("export")
@click.argument("character")
@writes_file
@dir_option
@store_option
def command(**arguments: Any) -> Result:
    """Pack a Starbound character and its ship into a zip file.

    `sbtool save import` takes it in on another machine. It never holds starbound.config, which can have
    passwords in it.

    \b
    Examples:
      sbtool save export Hero -o hero.zip --dir storage
    """
    return export(**arguments)
