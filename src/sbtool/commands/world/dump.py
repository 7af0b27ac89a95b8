from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import Choices, file_argument, jobs_option
from sbtool.commands.options.output import writes_stdout
from sbtool.games.starbound.formats.world.dump import PARTS
from sbtool.ops.result import Result
from sbtool.ops.starbound.worlds import dump


@subcommand("dump")
@file_argument
@click.option(
    "--only",
    type=Choices(PARTS),
    metavar="PART,...",
    help=f"Leave the rest unread. Parts: {', '.join(PARTS)}.",
)
@jobs_option
@writes_stdout
def command(**arguments: Any) -> Result:
    """Print all of a world as JSON.

    \b
    Examples:
      sbtool world dump garden.world -o world.json
      sbtool world dump garden.world --only metadata,entities
    """
    return dump(**arguments)
