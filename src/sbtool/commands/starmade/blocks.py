from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import count_option, integers, listing_options, path_argument
from sbtool.commands.starmade import config_option
from sbtool.ops.starmade.files import COUNTABLE, blocks
from sbtool.output.presenter import print_listing


@subcommand("blocks")
@path_argument
@click.option(
    "--id",
    "ids",
    multiple=True,
    metavar="ID|NAME",
    help="Only these blocks: ids with commas between them or, with --config, part of a name. Repeatable.",
)
@click.option(
    "--box",
    type=integers("X1,Y1,Z1,X2,Y2,Z2"),
    help="Only blocks between these two corners, both included.",
)
@click.option(
    "--orientation",
    "orientations",
    type=click.IntRange(0, 31),
    multiple=True,
    metavar="N",
    help="Only blocks turned this way. Repeatable.",
)
@click.option("--active/--inactive", default=None, help="Only blocks that are switched on, or off.")
@click.option("--docks", is_flag=True, help="Include docked entities, each in its own coordinates.")
@click.option("--placed", is_flag=True, help="Include docked entities, all in the main one's coordinates.")
@click.option(
    "--entity", metavar="NAME", help="One dock, such as ATTACHED_0/ATTACHED_1, or one entity of a sector."
)
@count_option("blocks", "id", type=click.Choice(COUNTABLE))
@config_option
@listing_options
def command(style: str | None, **arguments: Any) -> None:
    """List or count the blocks of a blueprint, region file, template or sector.

    A row has x, y, z, id, orientation, hit points and active; then the name with --config, and the entity
    with --docks, with --placed or for a sector. If the filters leave no block, the exit code is 1.

    \b
    Examples:
      sbtool starmade blocks Scout --count --docks --config StarMade
      sbtool starmade blocks Scout --placed --format csv
      sbtool starmade blocks Scout --id thruster --config StarMade
      sbtool starmade blocks Scout.sment --box 14,14,14,18,18,18 --format csv
    """
    print_listing(blocks(**arguments), style)
