from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import TEXT, change_options, dir_option, file_argument, unchecked_option
from sbtool.ops.result import Result
from sbtool.ops.saves.characters import import_


@subcommand("import")
@file_argument
@click.option("--name", type=TEXT, metavar="NEW", help="Add it as a copy, with this name and a new uuid.")
@click.option("--force", is_flag=True, help="Replace the character with the same uuid.")
@unchecked_option
@dir_option
@change_options
def command(**arguments: Any) -> Result:
    """Add a Starbound character from a zip file.

    The zip comes from `sbtool save export`, or was made by hand of one character's .player and .shipworld.

    \b
    Examples:
      sbtool save export Hero -o hero.zip --dir storage
      sbtool save import hero.zip --dir storage --name 'Hero again'
      sbtool save import hero.zip --dir storage --force
    """
    return import_(**arguments)
