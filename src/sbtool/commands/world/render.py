from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import Choices, file_argument
from sbtool.commands.options.output import writes_file
from sbtool.commands.options.pictures import format_option, scale_option
from sbtool.commands.world._area import rect_option
from sbtool.commands.world._options import assets_options
from sbtool.games.starbound.pictures.layer_names import LAYERS, OVERLAYS, SMALL_THINGS, TERRAIN
from sbtool.ops.result import Result
from sbtool.ops.starbound.maps import render


@subcommand("render")
@file_argument
@writes_file
@format_option
@rect_option
@scale_option("tile")
@click.option(
    "--layers",
    type=Choices(LAYERS),
    metavar="LAYER,...",
    help=f"Draw only these. Default: {', '.join(TERRAIN)}; below scale 2, no {' or '.join(SMALL_THINGS)}.",
)
@click.option(
    "--overlay",
    "overlays",
    type=Choices(OVERLAYS),
    multiple=True,
    metavar="LAYER,...",
    help="Also mark these: dungeons, built (what players placed and dug), entities.",
)
@assets_options
def command(**arguments: Any) -> Result:
    """Draw a world or ship as a PNG, or as a web page to explore.

    The map shows what players have explored, unless --rect says otherwise. Without the sky layer, a PNG is
    transparent behind its tiles. The page is one file that works offline; it holds every layer, and --layers
    and --overlay say which are switched on at first. Dragging on it with Shift shows a --rect.

    \b
    Examples:
      sbtool world render garden.world -o map.png
      sbtool world render garden.world -o map.html --assets assets.pak
      sbtool world render garden.world -o home.png --rect 40,90,96,54 --scale 12 --overlay built,entities
      sbtool world render garden.world -o ores.png --layers ores,liquids
    """
    return render(**arguments)
