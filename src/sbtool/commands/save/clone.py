from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import TEXT, change_options, dir_option
from sbtool.ops.result import Result
from sbtool.ops.saves.characters import clone


@subcommand("clone")
@click.argument("character")
@click.option("--name", required=True, type=TEXT, metavar="NEW", help="The name of the copy.")
@dir_option
@change_options
def command(**arguments: Any) -> Result:
    """Copy a Starbound character, with its ship, as a new one.

    CHARACTER is a name, a uuid or the start of one. The copy has a uuid of its own, so both can play on one
    server.

    \b
    Examples:
      sbtool save clone Hero --name 'Hero II' --dir storage
      sbtool save clone 01234567 --name Spare --dir storage --json
    """
    return clone(**arguments)
