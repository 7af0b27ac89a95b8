from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import (
    Decorator,
    jobs_option,
    listing_options,
    name_option,
    path_argument,
    stacked,
    type_option,
)
from sbtool.ops.starbound.universe import planets, systems
from sbtool.output.listing import print_rows

command = click.Group(
    "universe",
    help="""List the systems and planets of a Starbound universe.

    These read universe.chunks, or find it in the universe, storage or game folder. It holds what players have
    seen on the navigation screen.

    \b
    Examples:
      sbtool universe planets universe.chunks --type garden
    """,
)


def filter_options(some_types: str) -> Decorator:
    threat = click.option("--threat", metavar="LEVEL", help="Only this threat level, or range: 3, 2-4, 5-.")
    return stacked(name_option, type_option(some_types), threat)


_COLUMNS = ("name", "type", "threat", "x", "y", "file")


@subcommand("planets", command)
@path_argument
@filter_options("garden or ocean")
@click.option("--visited", is_flag=True, help="Only planets whose world file lies beside universe.chunks.")
@click.option("--built", is_flag=True, help="Add the number of tiles that players placed. Reads each world.")
@jobs_option
@listing_options
def planets_command(style: str | None, **arguments: Any) -> None:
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


@subcommand("systems", command)
@path_argument
@filter_options("whitestar")
@listing_options
def systems_command(style: str | None, **arguments: Any) -> None:
    """List star systems.

    x and y are what the navigation screen asks for. If the filters leave no system, the exit code is 1.

    \b
    Examples:
      sbtool universe systems universe.chunks
      sbtool universe systems universe.chunks --type whitestar --threat 1-3 --json
    """
    print_rows(systems(**arguments), ("name", "type", "threat", "planets", "x", "y", "z"), style)
