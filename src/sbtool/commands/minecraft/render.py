from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click
from click.core import ParameterSource

from sbtool.commands._batch import Batch
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.minecraft._builds import open_schematic, world_at
from sbtool.commands.minecraft._selecting import dimension_option, selection_options
from sbtool.commands.minecraft._shared import sweep_of
from sbtool.commands.options.common import jobs_option
from sbtool.commands.options.scale import scale_option
from sbtool.commands.options.views import require_png_name, view_options, write_views
from sbtool.commands.options.writing import Output, writes_file
from sbtool.core.errors import NotFoundError
from sbtool.core.files.safe_write import Destination
from sbtool.games.minecraft.blocks.selection import Selection
from sbtool.output.escape import printable
from sbtool.output.progress import progress

if TYPE_CHECKING:
    from collections.abc import Mapping

    from sbtool.games.minecraft.blocks.sweep import Sweep
    from sbtool.games.minecraft.blocks.world import World
    from sbtool.games.minecraft.schematics.model import Build


class _Map(NamedTuple):
    style: str | None
    overlay: str | None
    below: int | None
    scale: float | None
    bare: bool


class _Views(NamedTuple):
    view: str | None
    size: int
    turn: str


@click.command("render", cls=Command)
@click.argument("path", type=INPUT_OR_FOLDER, metavar="WORLD|SCHEMATIC")
@writes_file
@click.option(
    "--format", "style", type=click.Choice(["png", "html"]), help="Default: by the extension of the output."
)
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
def command(
    path: str, output: Output, dimension: str | None, selection: Selection, jobs: int | None, **look: Any
) -> None:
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
    from sbtool.games.minecraft.blocks.cutting import cut_out

    views = _Views(**{name: look.pop(name) for name in _Views._fields})
    world = world_at(path)
    title = printable(Path(path).stem if world is None else Path(path).resolve().name)
    with Batch() as batch:
        if world and not views.view:
            _refuse(_Views._fields, "a schematic, or for a world with --view and --box")
            sweep = sweep_of([world.dimension(dimension)], selection, batch, jobs)
            _draw_map(world, sweep, title, _Map(**look), output)
            return
        _refuse(_Map._fields, "the map of a world")
        if selection != Selection(selection.boxes[:1]) or (world and not selection.boxes):
            raise click.UsageError(
                "views are drawn of a schematic or of one --box, and take no other selection"
            )
        box = selection.boxes[0] if selection.boxes else None
        if world and box:
            destination, chosen = output.destination(), world.dimension(dimension)
            build = cut_out(chosen, box, batch.fail).build
            _draw_views(build, chosen.numeric_names, title, views, output, destination)
        else:
            with open_schematic(path, box, dimension, with_things=False) as (source, schematic):
                _draw_views(schematic.build, {}, title, views, output, output.apart_from(source))


def _refuse(names: tuple[str, ...], purpose: str) -> None:
    context = click.get_current_context()
    for option in context.command.params:
        if option.name in names and context.get_parameter_source(option.name) != ParameterSource.DEFAULT:
            raise click.UsageError(f"{option.opts[0]} is for {purpose}")


def _draw_map(world: World, sweep: Sweep, title: str, chart: _Map, output: Output) -> None:
    from sbtool.games.minecraft.pictures import drawing
    from sbtool.games.minecraft.pictures.atlas import INHABITED, TERRAIN
    from sbtool.games.minecraft.pictures.landmarks import people_and_spawn
    from sbtool.games.minecraft.pictures.page import write_page
    from sbtool.games.minecraft.pictures.picture import Picture

    destination = output.destination()
    style = chart.style or drawing.style_of(destination)
    if style == "html":
        _refuse(("scale", "bare"), "a PNG; a page has its own zoom")
    layers = [TERRAIN, INHABITED] if chart.overlay else [TERRAIN]
    landmarks = list(people_and_spawn(world, sweep.dimensions[0])) if style == "html" else []
    with (
        drawing.open_atlas(sweep, title, style, chart.below, landmarks=landmarks) as atlas,
        progress("Drawing", len(atlas.sheets), " regions") as advance,
    ):
        detail = "x {} to {}, z {} to {}".format(*atlas.across.extent, *atlas.down.extent)
        if style == "html":
            written = write_page(destination, atlas, layers, sweep.jobs, advance)
        else:
            picture = Picture(atlas, layers, chart.scale, has_frame=not chart.bare)
            written = picture.write(destination, sweep.jobs, advance)
            detail = "{} by {} pixels, {}".format(*picture.size, detail)
    output.report(written, detail)


def _draw_views(
    build: Build,
    modded: Mapping[int, str],
    title: str,
    views: _Views,
    output: Output,
    destination: Destination,
) -> None:
    from sbtool.games.minecraft.pictures.models import model_of
    from sbtool.pictures.voxels.sheet import NORTH_UP

    require_png_name(output)
    # Litematica calls a build "Unnamed" until it is given a name.
    title = title if build.name in ("", "Unnamed") else printable(build.name)
    model = model_of(build.parts, int(views.turn) // 90, modded)
    if model is None:
        raise NotFoundError(f"{title}: has no blocks to draw")
    write_views(model, NORTH_UP, title, views.view or "all", views.size, output, destination)
