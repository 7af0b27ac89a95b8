from pathlib import PurePath

import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.common import Choices
from sbtool.commands.options.scale import scale_option
from sbtool.commands.options.writing import Output, writes_file
from sbtool.commands.world._area import rect_option
from sbtool.commands.world._assets import Assets, assets_options
from sbtool.core.wording import position_text
from sbtool.games.starbound.documents.opening import open_world
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.pictures.layer_names import LAYERS, OVERLAYS, SMALL_THINGS, TERRAIN
from sbtool.output.progress import progress

_STYLE_OF_SUFFIX = {".png": "png", "": "png", ".html": "html", ".htm": "html"}


@click.command("render", cls=Command)
@click.argument("file", type=INPUT)
@writes_file
@click.option(
    "--format", "style", type=click.Choice(["png", "html"]), help="Default: by the extension of the output."
)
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
def command(
    file: str,
    output: Output,
    style: str | None,
    rect: Rect | None,
    scale: float | None,
    layers: tuple[str, ...] | None,
    overlays: tuple[tuple[str, ...], ...],
    assets: Assets,
) -> None:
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
    from sbtool.games.starbound.pictures import picture
    from sbtool.games.starbound.pictures.palette import Palette
    from sbtool.games.starbound.pictures.scene import Scene

    style = style or _style_of(output)
    if style == "html" and scale:
        raise click.UsageError("--scale is for a PNG; a page has its own zoom")
    shown = set(layers or TERRAIN).union(*overlays)
    with reading(open_world(file)) as document:
        world = document.world
        destination = output.apart_from(world.tree.source)
        scene = Scene(world, Palette(world, assets.load(world)), rect, document.skipped.append)
        detail = f"tiles {position_text(scene.rect)}"
        with progress("Drawing", scene.rect.height, " rows") as advance:
            if style == "html":
                from sbtool.games.starbound.pictures.page import write_page

                written = write_page(destination, scene, shown, advance)
            else:
                scale = scale or picture.default_scale(scene)
                if scale < 2 and not layers:
                    shown.difference_update(SMALL_THINGS)
                written = picture.write_picture(destination, scene, shown, scale, advance)
                detail = "{} by {} pixels, {}".format(*picture.picture_size(scene, scale), detail)
        output.report(written, detail)


def _style_of(output: Output) -> str:
    suffix = PurePath(output.path or "").suffix.lower()
    if suffix not in _STYLE_OF_SUFFIX:
        raise click.UsageError(f"a map is a .png or an .html file, not {suffix}; --format overrides the name")
    return _STYLE_OF_SUFFIX[suffix]
