from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.minecraft._selecting import selection_options
from sbtool.commands.options.boxes import dimension_option
from sbtool.commands.options.common import jobs_option
from sbtool.commands.options.output import writes_file
from sbtool.commands.options.pictures import format_option, scale_option, view_options
from sbtool.ops.result import Result


@subcommand("render")
@click.argument("path", type=INPUT_OR_FOLDER, metavar="WORLD|SCHEMATIC")
@writes_file
@format_option
@dimension_option
@selection_options
@click.option(
    "--overlay",
    type=click.Choice(["inhabited"]),
    help="Colour each chunk by the time that players spent near.",
)
@click.option("--below", type=int, metavar="Y", help="Leave out all from this height up, to see into caves.")
@scale_option("block")
@click.option("--bare", is_flag=True, help="The map alone, with no title, coordinates or background.")
@view_options("a schematic, or of the --box of a world")
@click.option(
    "--turn",
    type=click.Choice(["0", "90", "180", "270"]),
    default="0",
    help="Turn it clockwise for its views.",
)
@jobs_option
def command(**arguments: Any) -> Result:
    """Draw a world as a map from above, or a schematic from four sides.

    A map is a PNG, or one web page to explore, which works offline. The Nether is drawn below its roof,
    and long empty stretches are left out. Colours are sbtool's own, and go by the names of blocks.

    \b
    Examples:
      sbtool minecraft render survival -o world.png
      sbtool minecraft render survival -o world.html
      sbtool minecraft render survival --overlay inhabited -o visited.png
      sbtool minecraft render survival --box 0,56,0,31,70,15 --view isometric -o base.png
      sbtool minecraft render cottage.litematic --turn 90 -o cottage.png
    """
    from sbtool.ops.minecraft.rendering import RenderOptions, render

    source, flags = (
        click.get_current_context().get_parameter_source,
        {name: arguments.pop(name) for name in RenderOptions._fields},
    )
    given = {
        name: value for name, value in flags.items() if source(name) != click.core.ParameterSource.DEFAULT
    }
    return render(look=RenderOptions(**given), **arguments)
