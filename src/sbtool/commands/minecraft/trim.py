from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import FILE_OR_FOLDER, OUTPUT
from sbtool.commands.minecraft._selecting import dimensions_option, selection_options
from sbtool.commands.options.common import change_options, jobs_option
from sbtool.ops.result import Result


@subcommand("trim")
@click.argument("path", type=FILE_OR_FOLDER, metavar="WORLD")
@dimensions_option
@selection_options
@click.option("--force-loaded", is_flag=True, help="Delete force-loaded chunks too.")
@click.option("--damaged", is_flag=True, help="Delete chunks that cannot be read too, where the boxes allow.")
@click.option(
    "--preview", type=OUTPUT, metavar="FILE", help="With --dry-run, draw what would go, as .png or .html."
)
@click.option("--force", is_flag=True, help="Let --preview replace its file.")
@jobs_option
@change_options
def command(**arguments: Any) -> Result:
    """Delete chunks and free their space.

    Terrain, entities and points of interest go together, and the game generates the land anew when a player
    comes near. --box takes every chunk that it touches, and --outside keeps every such chunk. A chunk goes
    only if all the options select it. If none is selected, the exit code is 1.

    \b
    Examples:
      sbtool minecraft trim valley --inhabited-below 30s --dry-run --preview trim.png
      sbtool minecraft trim valley --inhabited-below 30s --outside 0,0,15,15
      sbtool minecraft trim valley --dimension nether --box 0,0,511,511
    """
    from sbtool.ops.minecraft.trimming import trim

    return trim(**arguments)
