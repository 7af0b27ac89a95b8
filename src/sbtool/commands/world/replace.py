import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.world._area import rect_option, where_option
from sbtool.commands.world._changing import AreaOptions, change_options
from sbtool.games.starbound.documents.opening import open_world
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.tile_names import TileNames


@click.command("replace", cls=Command)
@click.argument("file", type=INPUT)
@rect_option
@where_option
@click.option(
    "--set",
    "assignments",
    multiple=True,
    required=True,
    metavar="FIELD=VALUE",
    help="Give the tiles this value. Repeatable.",
)
@change_options()
def command(
    file: str,
    rect: Rect | None,
    conditions: tuple[str, ...],
    assignments: tuple[str, ...],
    change: AreaOptions,
) -> None:
    """Swap a material, clear an area, drain it or unprotect it.

    The fields are those of `sbtool world tiles`. Collision, paint, hue, liquid and dungeon id follow as when
    a player places or removes a block, unless they are set too. A ship's hull stays. Without -o, FILE is
    changed and a backup is kept. If no tile matches, the exit code is 1.

    \b
    Examples:
      sbtool world replace garden.world --assets assets.pak --where liquid=corelava --set liquid=water
      sbtool world replace garden.world --rect 140,100,20,20 --set foreground_material=empty
      sbtool world replace garden.world --where liquid=1 --set liquid=none --dry-run --preview dry.png
      sbtool world replace garden.world --where dungeon_id=0 --set dungeon_id=none
    """
    from sbtool.games.starbound.bases.draft import WorldDraft
    from sbtool.games.starbound.bases.replace import replace
    from sbtool.games.starbound.bases.settings import parse_settings
    from sbtool.games.starbound.formats.world.tile_query import Condition

    if not (rect or conditions):
        raise click.UsageError("say which tiles, with --where or --rect")
    with reading(open_world(file)) as document, WorldDraft(document.world) as draft:
        world = document.world
        destinations = change.destinations(world)
        names = TileNames(world, change.table(world))
        where = [Condition.parse(text, names) for text in conditions]
        settings = parse_settings(assignments, names)
        kinds = change.collision_kinds(world) if settings.keys() & {"foreground_material", "liquid"} else {}
        change.finish(draft, replace(draft, rect, where, settings, kinds), destinations)
