import contextlib
import os

import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.common import Integers
from sbtool.commands.world._area import required_rect_option
from sbtool.commands.world._changing import AreaOptions, change_options
from sbtool.core.errors import RefusedError
from sbtool.core.files.source import require_one_stdin
from sbtool.games.starbound.documents.opening import open_world
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tile_layouts import EMPTY_MATERIAL
from sbtool.games.starbound.formats.world.tile_names import TileNames


@click.command("copy", cls=Command)
@click.argument("source", type=INPUT)
@click.argument("target", type=INPUT)
@required_rect_option("The area of SOURCE")
@click.option("--to", type=Integers("X,Y"), help="Its new bottom left corner. Default: the same place.")
@click.option("--keep-ground", is_flag=True, help="Paste only what is not air.")
@click.option(
    "--hull", metavar="MATERIAL", help="Build a ship's hull of this material. Default: leave it out."
)
@change_options()
def command(
    source: str,
    target: str,
    rect: Rect,
    to: tuple[int, int] | None,
    keep_ground: bool,
    hull: str | None,
    change: AreaOptions,
) -> None:
    """Copy a base to another place, or roll an area back.

    Tiles, liquids, objects with their contents and wires, plants and creatures go along. The objects and
    plants that TARGET has in the area are removed. Take the background and a tile of margin too, or objects
    lose what they rest on. Without -o, TARGET is changed and a backup is kept.

    If SOURCE is another state of TARGET, and there is no --to, --keep-ground or --hull, this is a rollback:
    the area becomes exactly what it was.

    \b
    Examples:
      sbtool world copy garden.world moon.world --rect 56,114,38,22 --to 100,60 --dry-run --preview new.png
      sbtool world copy garden.world moon.world --rect 56,114,38,22 --to 100,60 --keep-ground
      sbtool world copy garden.world griefed.world --rect 56,114,38,22
    """
    from sbtool.games.starbound.bases.draft import WorldDraft
    from sbtool.games.starbound.bases.paste import PasteOptions, paste
    from sbtool.games.starbound.bases.rollback import are_one_world, roll_back

    require_one_stdin([source, target])
    with contextlib.ExitStack() as files:
        world = origin = files.enter_context(reading(open_world(target))).world
        # Windows cannot replace a file that is open twice.
        if not (os.path.exists(source) and os.path.exists(target) and os.path.samefile(source, target)):
            origin = files.enter_context(reading(open_world(source))).world
            if change.output.path:
                change.output.apart_from(origin.tree.source)
        if origin.is_beta:
            raise RefusedError(f"{source}: is from a beta, whose tiles and entities no released game reads")
        destinations = change.destinations(world)
        draft = files.enter_context(WorldDraft(world))
        if to is None and not keep_ground and hull is None and are_one_world(origin, world):
            report = roll_back(origin, draft, rect)
        else:
            options = PasteOptions(
                to, keep_ground, _material(hull, world, change), change.collision_kinds(world)
            )
            report = paste(origin, draft, rect, options)
        origin.tree.source.require_unchanged()
        change.finish(draft, report, destinations)


def _material(word: str | None, world: World, change: AreaOptions) -> int | None:
    from sbtool.games.starbound.bases.settings import parse_setting

    if word is None:
        return None
    material = int(parse_setting("foreground_material", word, TileNames(world, change.table(world))))
    return None if material == EMPTY_MATERIAL else material
