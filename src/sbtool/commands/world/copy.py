from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.common import integers
from sbtool.commands.world._area import required_rect_option
from sbtool.commands.world._options import area_options
from sbtool.ops.result import Result
from sbtool.ops.starbound.areas import copy


@subcommand("copy")
@click.argument("source", type=INPUT)
@click.argument("target", type=INPUT)
@required_rect_option("The area of SOURCE")
@click.option("--to", type=integers("X,Y"), help="Its new bottom left corner. Default: the same place.")
@click.option("--keep-ground", is_flag=True, help="Paste only what is not air.")
@click.option(
    "--hull", metavar="MATERIAL", help="Build a ship's hull of this material. Default: leave it out."
)
@area_options()
def command(**arguments: Any) -> Result:
    """Copy a base to another place, or roll an area back.

    Tiles, liquids, objects with their contents and wires, plants and creatures go along. The objects and
    plants that TARGET has in the area are removed. Take the background and a tile of margin too, or objects
    lose what they rest on. Without -o, TARGET is changed and a backup is kept.

    If SOURCE is another state of TARGET, and there is no --to, --keep-ground or --hull, this is a rollback:
    the area becomes exactly what it was.

    \b
    Examples:
      sbtool world copy garden.world moon.world --rect 56,114,38,22 --to 100,60 --dry-run --preview new.png
      sbtool world copy garden.world moon.world --rect 56,114,38,22 --to 100,60 --keep-ground
      sbtool world copy garden.world griefed.world --rect 56,114,38,22
    """
    return copy(**arguments)
