from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.mods import set_options
from sbtool.commands.options.common import Choices, jobs_option, listing_options, name_option
from sbtool.games.starbound.mods.loading.kinds import KINDS
from sbtool.ops.starbound.mods import list_names
from sbtool.output.listing import print_rows


@subcommand("names")
@set_options
@click.option(
    "--kind",
    "kinds",
    type=Choices(sorted(KINDS)),
    multiple=True,
    metavar="KIND,...",
    help="Only these kinds, such as item, object, material or species. Repeatable.",
)
@name_option
@click.option("--mod", "owners", multiple=True, metavar="MOD", help="Only mods that fit, as for --name.")
@click.option(
    "--id", "ids", type=int, multiple=True, metavar="N", help="Only this material, matmod or liquid id."
)
@click.option("--implied", is_flag=True, help="Also the items that come with objects, recipes and codexes.")
@jobs_option
@listing_options
def command(style: str | None, **arguments: Any) -> None:
    """List which mod defines which name.

    The kind is the extension of the defining file, or item for all kinds of item. If the filters leave
    nothing, the exit code is 1. `mods --help` describes PATH.

    \b
    Examples:
      sbtool mods names Starbound --mod Glowworms
      sbtool mods names Starbound --kind material,liquid --name 'd*' --json
    """
    print_rows(list_names(**arguments), ("kind", "name", "id", "mod", "asset"), style)
