import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.writing import Output, writes_file
from sbtool.commands.world._area import rect_option
from sbtool.commands.world._assets import Assets, assets_options
from sbtool.core.wording import position_text
from sbtool.games.starbound.documents.opening import open_world
from sbtool.games.starbound.formats.world.area import Rect


@click.command("export", cls=Command)
@click.argument("file", type=INPUT)
@writes_file
@rect_option
@assets_options
def command(file: str, output: Output, rect: Rect | None, assets: Assets) -> None:
    """Export a part of a world as a map for the Tiled editor.

    The map is XML if its name ends in .tmx, and else JSON (.tmj), with five tile layers and an object layer.
    The picture of its tile set goes beside it: area.tiles.png for area.tmj. Without --rect it holds what
    players have explored.

    \b
    Examples:
      sbtool world export garden.world --rect 40,90,96,54 -o area.tmj
      sbtool world export garden.world --assets assets.pak -o garden.tmx
    """
    from sbtool.games.starbound.pictures.palette import Palette
    from sbtool.games.starbound.pictures.scene import Scene
    from sbtool.games.starbound.pictures.tiled import tile_set_path, write_tiled

    if output.is_stdout:
        raise click.UsageError("a map and its tile set are two files, so they cannot go to standard output")
    with reading(open_world(file)) as document:
        world = document.world
        destination = output.apart_from(world.tree.source)
        tile_set = output._replace(path=str(tile_set_path(destination.path))).apart_from(world.tree.source)
        scene = Scene(world, Palette(world, assets.load(world)), rect, document.skipped.append)
        written, picture = write_tiled(destination, tile_set, scene)
        output.report(written, f"tiles {position_text(scene.rect)}")
        output.report(picture)
