from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import jobs_option, listing_options, path_argument
from sbtool.commands.universe import filter_options
from sbtool.ops.starbound.universe import planets
from sbtool.output.listing import print_rows

_COLUMNS = ("name", "type", "threat", "x", "y", "file")


@subcommand("planets")
@path_argument
@filter_options("garden or ocean")
@click.option("--visited", is_flag=True, help="Only planets whose world file lies beside universe.chunks.")
@click.option("--built", is_flag=True, help="Add the number of tiles that players placed. Reads each world.")
@jobs_option
@listing_options
def command(style: str | None, **arguments: Any) -> None:
    """List planets and moons, with their world files.

    A world file exists once someone has been there. Gas giants never have one. If the filters leave no
    planet, the exit code is 1. Where universe.chunks is missing, the world files are listed.

    \b
    Examples:
      sbtool universe planets universe.chunks
      sbtool universe planets universe.chunks --name Larch --threat 1 --format csv
      sbtool universe planets storage --visited --built
    """
    print_rows(planets(**arguments), (*_COLUMNS, "built") if arguments["built"] else _COLUMNS, style)
