from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import path_argument
from sbtool.commands.options.output import writes_file
from sbtool.commands.options.pictures import view_options
from sbtool.commands.starmade import config_option, docks_option
from sbtool.ops.result import Result
from sbtool.ops.starmade.drawing import render


@subcommand("render")
@path_argument
@writes_file
@view_options("the ship", default="all")
@docks_option
@click.option("--keep-strays", is_flag=True, help="Draw the few blocks that lie far from all others too.")
@config_option
def command(**arguments: Any) -> Result:
    """Draw a blueprint, region file or template as a PNG.

    The picture has a shaded isometric view and top, side and front views of the ship, with all that is docked
    to it. With --config, colours and shapes come from your copy of the game.

    \b
    Examples:
      sbtool starmade render Scout -o ship.png
      sbtool starmade render Scout.sment --no-docks --view side --size 800 -o side.png
    """
    return render(**arguments)
