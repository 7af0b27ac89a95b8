from typing import Any

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import listing_options, path_argument
from sbtool.commands.universe import filter_options
from sbtool.ops.starbound.universe import systems
from sbtool.output.listing import print_rows


@subcommand("systems")
@path_argument
@filter_options("whitestar")
@listing_options
def command(style: str | None, **arguments: Any) -> None:
    """List star systems.

    x and y are what the navigation screen asks for. If the filters leave no system, the exit code is 1.

    \b
    Examples:
      sbtool universe systems universe.chunks
      sbtool universe systems universe.chunks --type whitestar --threat 1-3 --json
    """
    print_rows(systems(**arguments), ("name", "type", "threat", "planets", "x", "y", "z"), style)
