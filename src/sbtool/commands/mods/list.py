import click

from sbtool.commands.base.command import Command
from sbtool.commands.mods._choosing import set_options
from sbtool.commands.options.common import listing_options
from sbtool.games.starbound.formats.assets.sources import Finder
from sbtool.games.starbound.mods.loading.mod_set import ModChoice, list_mods, open_mods
from sbtool.output import streams
from sbtool.output.listing import print_rows

_COLUMNS = ("order", "name", "title", "version", "priority", "status", "path")


@click.command("list", cls=Command)
@set_options
@listing_options
def command(choice: ModChoice, style: str | None) -> None:
    """List mods in the order in which the game loads them.

    Those that are not loaded come last: one is shadowed if another has the same name and a priority at least
    as high. `mods --help` describes PATH.

    \b
    Examples:
      sbtool mods list Starbound
      sbtool mods list Starbound/mods --json
    """
    mods = open_mods(choice, Finder(lambda path: False))
    print_rows(list_mods(mods), _COLUMNS, style)
    for _, cause in mods.unopened:
        streams.warn(cause)
