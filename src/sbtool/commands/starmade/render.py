import click

from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.views import require_png_name, view_options, write_views
from sbtool.commands.options.writing import Output, writes_file
from sbtool.commands.starmade._drawing import docks_option, looks_for, no_blocks, title_of
from sbtool.commands.starmade._shared import config_option, open_starmade
from sbtool.core.wording import count_text
from sbtool.games.starmade.formats.config import BlockConfig
from sbtool.output import streams


@click.command("render", cls=Command)
@click.argument("path", type=INPUT_OR_FOLDER, metavar="FILE|FOLDER")
@writes_file
@view_options("the ship", default="all")
@docks_option
@click.option("--keep-strays", is_flag=True, help="Draw the few blocks that lie far from all others too.")
@config_option
def command(
    path: str,
    output: Output,
    view: str,
    size: int,
    docks: bool,
    keep_strays: bool,
    config: BlockConfig | None,
) -> None:
    """Draw a blueprint, region file or template as a PNG.

    The picture has a shaded isometric view and top, side and front views of the ship, with all that is docked
    to it. With --config, colours and shapes come from your copy of the game.

    \b
    Examples:
      sbtool starmade render Scout -o ship.png
      sbtool starmade render Scout.sment --no-docks --view side --size 800 -o side.png
    """
    from sbtool.games.starmade.pictures.model import model_of
    from sbtool.pictures.voxels.sheet import NOSE_LEFT

    require_png_name(output)
    with open_starmade(path) as document:
        destination = output.apart_from(document.source)
        model, strays = model_of(document.assembled(docks), looks_for(config), keep_strays)
        if model is None:
            raise no_blocks(document)
        if strays:
            left_out = count_text(strays, "stray block")
            streams.warn(f"{document.name}: left out {left_out} far from the rest; see --keep-strays")
        write_views(model, NOSE_LEFT, title_of(document), view, size, output, destination)
