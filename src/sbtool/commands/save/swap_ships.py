from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import change_options, dir_option, unchecked_option
from sbtool.ops.result import Result
from sbtool.ops.saves.characters import swap_ships


@subcommand("swap-ships")
@click.argument("names", nargs=2, metavar="CHARACTER CHARACTER")
@unchecked_option
@dir_option
@change_options
def command(**arguments: Any) -> Result:
    """Exchange the ships of two Starbound characters.

    The upgrades go with the hull, and so does all that is on board. That includes crew members, though each
    character keeps its list of crew. A character who was aboard arrives at the new ship's spawn.

    \b
    Examples:
      sbtool save swap-ships Hero Nova --dir storage
    """
    return swap_ships(**arguments)
