from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.common import jobs_option, unchecked_option
from sbtool.commands.options.output import writes_file
from sbtool.ops.result import Result
from sbtool.ops.starbound.worlds import build


@subcommand("build")
@click.argument("file", type=INPUT, metavar="JSON")
@unchecked_option
@jobs_option
@writes_file
def command(**arguments: Any) -> Result:
    """Build a world from `world dump` JSON.

    Each entity is stored in the region where it stands, and the indexes of unique ids follow. A dump made
    with --only, or of a beta world, is refused. So is a world that breaks a rule of the game, unless the file
    that it replaces does too.

    \b
    Examples:
      sbtool world dump garden.world -o world.json
      sbtool world build world.json -o copy.world
    """
    return build(**arguments)
