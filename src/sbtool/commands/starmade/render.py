from pathlib import Path

import click

from sbtool.commands._command import Command
from sbtool.commands._paths import INPUT_OR_FOLDER
from sbtool.commands._writing import Output, writes_file
from sbtool.commands.starmade._shared import config_option, open_starmade
from sbtool.core.errors import NotFoundError
from sbtool.games.starmade.documents.base import StarMadeDocument
from sbtool.games.starmade.documents.blueprint import BlueprintDocument
from sbtool.games.starmade.formats.config import BlockConfig
from sbtool.output import streams
from sbtool.output.escape import printable


@click.command("render", cls=Command)
@click.argument("path", type=INPUT_OR_FOLDER, metavar="FILE|FOLDER")
@writes_file
@click.option(
    "--view",
    type=click.Choice(["all", "isometric", "top", "side", "front"]),
    default="all",
    show_default=True,
    help="One view alone comes without a title, on a transparent background.",
)
@click.option(
    "--size",
    type=click.IntRange(320, 4096),
    default=1920,
    show_default=True,
    metavar="PIXELS",
    help="The most that the picture is wide or high.",
)
@config_option
def command(path: str, output: Output, view: str, size: int, config: BlockConfig | None) -> None:
    """Draw a blueprint, region file or template as a PNG.

    The picture has a shaded isometric view and top, side and front views of the main entity, without what is
    docked to it. With --config, colours and shapes come from your copy of the game.

    \b
    Examples:
      sbtool starmade render Scout -o ship.png
      sbtool starmade render Scout.sment --view side --size 800 -o side.png
    """
    from sbtool.games.starmade.pictures.looks import block_looks, texture_sheets
    from sbtool.games.starmade.pictures.model import model_of
    from sbtool.pictures.png import write_png
    from sbtool.pictures.voxels import sheet

    if Path(output.path or "").suffix.lower() not in ("", ".png"):
        raise click.UsageError(f"the picture is a PNG, so it cannot be named {output.path}")
    with open_starmade(path) as document:
        destination = output.apart_from(document.source)
        if config and not texture_sheets(config):
            streams.warn(f"{config.path}: found no data/textures/block/Default, so colours are sbtool's own")
        main = next(document.structures(), None)
        model = model_of(main, block_looks(config)) if main else None
        if model is None:
            raise next(iter(document.skipped), NotFoundError(f"{document.name}: has no blocks"))
        title = printable(_title(document))
        if view == "all":
            picture = sheet.sheet(model, sheet.NOSE_LEFT, title, size)
        else:
            picture = sheet.single_view(model, sheet.NOSE_LEFT, view, size)
        written = write_png(destination, picture.size, [picture], {"Title": title})
        output.report(written, "{} by {} pixels".format(*picture.size))


def _title(document: StarMadeDocument) -> str:
    in_file = document.main.folder.name if isinstance(document, BlueprintDocument) else None
    return in_file or Path(document.name).stem
