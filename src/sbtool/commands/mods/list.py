from typing import Any

from sbtool.commands.base.command import subcommand
from sbtool.commands.mods import set_options
from sbtool.commands.options.common import listing_options
from sbtool.ops.starbound.mods import list_mods
from sbtool.output.listing import print_rows

_COLUMNS = ("order", "name", "title", "version", "priority", "status", "path")


@subcommand("list")
@set_options
@listing_options
def command(style: str | None, **arguments: Any) -> None:
    """List mods in the order in which the game loads them.

    Those that are not loaded come last: one is shadowed if another has the same name and a priority at least
    as high. `mods --help` describes PATH.

    \b
    Examples:
      sbtool mods list Starbound
      sbtool mods list Starbound/mods --json
    """
    print_rows(list_mods(**arguments), _COLUMNS, style)
