from typing import Any

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import file_argument
from sbtool.commands.world._area import required_rect_option
from sbtool.commands.world._options import area_options
from sbtool.ops.result import Result
from sbtool.ops.starbound.areas import reset


@subcommand("reset")
@file_argument
@required_rect_option("Delete every region that this touches")
@area_options("Also delete dungeons and what was built, and replace output that already exists.")
def command(**arguments: Any) -> Result:
    """Delete regions, so that the game generates them anew.

    Terrain, ore, plants and chests come back from the world's seed. Dungeons, villages, stations and what
    players built do not, so those need --force. A ship is refused. Without -o, FILE is changed and a backup
    is kept.

    \b
    Examples:
      sbtool world reset garden.world --rect 160,32,64,64 --dry-run --preview reset.png
      sbtool world reset garden.world --rect 64,96,32,32 --force
    """
    return reset(**arguments)
