from typing import Any

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import file_argument
from sbtool.commands.options.output import writes_file
from sbtool.commands.world._area import rect_option
from sbtool.commands.world._options import assets_options
from sbtool.ops.result import Result
from sbtool.ops.starbound.maps import export


@subcommand("export")
@file_argument
@writes_file
@rect_option
@assets_options
def command(**arguments: Any) -> Result:
    """Export a part of a world as a map for the Tiled editor.

    The map is XML if its name ends in .tmx, and else JSON (.tmj), with five tile layers and an object layer.
    The picture of its tile set goes beside it: area.tiles.png for area.tmj. Without --rect it holds what
    players have explored.

    \b
    Examples:
      sbtool world export garden.world --rect 40,90,96,54 -o area.tmj
      sbtool world export garden.world --assets assets.pak -o garden.tmx
    """
    return export(**arguments)
