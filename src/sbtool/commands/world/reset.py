import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.world._area import required_rect_option
from sbtool.commands.world._changing import AreaOptions, change_options
from sbtool.games.starbound.documents.opening import open_world
from sbtool.games.starbound.formats.world.area import Rect


@click.command("reset", cls=Command)
@click.argument("file", type=INPUT)
@required_rect_option("Delete every region that this touches")
@change_options("Also delete dungeons and what was built, and replace output that already exists.")
def command(file: str, rect: Rect, change: AreaOptions) -> None:
    """Delete regions, so that the game generates them anew.

    Terrain, ore, plants and chests come back from the world's seed. Dungeons, villages, stations and what
    players built do not, so those need --force. A ship is refused. Without -o, FILE is changed and a backup
    is kept.

    \b
    Examples:
      sbtool world reset garden.world --rect 160,32,64,64 --dry-run --preview reset.png
      sbtool world reset garden.world --rect 64,96,32,32 --force
    """
    from sbtool.games.starbound.bases.draft import WorldDraft
    from sbtool.games.starbound.bases.reset import reset

    with reading(open_world(file)) as document, WorldDraft(document.world) as draft:
        destinations = change.destinations(document.world)
        change.finish(draft, reset(draft, rect, change.output.force), destinations)
