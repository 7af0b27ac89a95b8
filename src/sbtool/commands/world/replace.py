from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import file_argument
from sbtool.commands.world._area import rect_option, where_option
from sbtool.commands.world._options import area_options
from sbtool.ops.result import Result
from sbtool.ops.starbound.areas import replace


@subcommand("replace")
@file_argument
@rect_option
@where_option
@click.option(
    "--set",
    "assignments",
    multiple=True,
    required=True,
    metavar="FIELD=VALUE",
    help="Give the tiles this value. Repeatable.",
)
@area_options()
def command(**arguments: Any) -> Result:
    """Swap a material, clear an area, drain it or unprotect it.

    The fields are those of `sbtool world tiles`. Collision, paint, hue, liquid and dungeon id follow as when
    a player places or removes a block, unless they are set too. A ship's hull stays. Without -o, FILE is
    changed and a backup is kept. If no tile matches, the exit code is 1.

    \b
    Examples:
      sbtool world replace garden.world --assets assets.pak --where liquid=corelava --set liquid=water
      sbtool world replace garden.world --rect 140,100,20,20 --set foreground_material=empty
      sbtool world replace garden.world --where liquid=1 --set liquid=none --dry-run --preview dry.png
      sbtool world replace garden.world --where dungeon_id=0 --set dungeon_id=none
    """
    return replace(**arguments)
