import os

import click

from sbtool.commands._batch import reading, require_match
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.common import Choices, count_option, jobs_option, listing_options
from sbtool.commands.options.each import skip_backups_option
from sbtool.commands.world._area import rect_option, region_option, where_option
from sbtool.commands.world._assets import Assets, assets_options
from sbtool.commands.world._listing import paged
from sbtool.games.starbound.documents.opening import open_world
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.slices import map_slices
from sbtool.games.starbound.formats.world.tile_layouts import ALL_FIELDS
from sbtool.output.listing import Pager, is_table, print_rows
from sbtool.output.progress import progress

_TABLE_FIELDS = (
    "foreground_material",
    "foreground_mod",
    "background_material",
    "liquid",
    "collision",
    "dungeon_id",
)


@click.command("tiles", cls=Command)
@click.argument("file", type=INPUT_OR_FOLDER, metavar="FILE|FOLDER")
@region_option
@rect_option
@where_option
@click.option("--fields", type=Choices(ALL_FIELDS), metavar="FIELD,...", help="The columns after x and y.")
@count_option("tiles", "foreground_material", shell_complete=Choices(ALL_FIELDS).shell_complete)
@assets_options
@skip_backups_option
@jobs_option
@listing_options
def command(
    file: str,
    region: Region | None,
    rect: Rect | None,
    conditions: tuple[str, ...],
    fields: tuple[str, ...] | None,
    counted: str | None,
    assets: Assets,
    skip_backups: bool,
    jobs: int | None,
    style: str | None,
) -> None:
    """List or count tiles, in one world or a folder of them.

    The fields are foreground_material, foreground_hue_shift, foreground_color, foreground_mod and
    foreground_mod_hue_shift; the same five for background; liquid, liquid_level, liquid_pressure,
    liquid_source, collision, dungeon_id, block_biome, environment_biome, biome_transition, rooted, root_x and
    root_y; and in older versions liquid_amount and obsolete. A table shows the main ones.

    With assets, --where takes the names of materials, mods and liquids, a table shows them, and the other
    formats add a column FIELD_name for each at the end. If the filters leave no tile, the exit code is 1.
    For a folder, each row starts with its file and world, and --count counts in each world.

    \b
    Examples:
      sbtool world tiles garden.world --count foreground_material
      sbtool world tiles garden.world --rect 60,100,8,4 --format csv
      sbtool world tiles garden.world --where 'liquid!=0' --fields liquid,liquid_level
      sbtool world tiles garden.world --assets assets.pak --where foreground_mod=gold
      sbtool world tiles storage --where dungeon_id=player-built --count dungeon_id
    """
    from sbtool.games.starbound.formats.world.tile_listing import TileListing

    if fields and counted is not None:
        raise click.UsageError("--fields is for a list of tiles; --count takes the field to count")
    fields = fields or (_TABLE_FIELDS if is_table(style) else ALL_FIELDS)
    listing = TileListing(region, rect, conditions, fields, counted, names_in_place=is_table(style))
    if os.path.isdir(file):
        from sbtool.commands.world._folder import WorldFolder

        folder = WorldFolder(file, jobs, skip_backups)
        with folder.sample() as world:
            listing = listing._replace(assets=assets.load(world))
            listing.check(world)
        folder.print(
            listing.rows, listing.columns, style, {}, "tile" if region or rect or conditions else None
        )
        return
    with reading(open_world(file)) as document:
        world = document.world
        listing = listing._replace(assets=assets.load(world))
        listing.check(world)
        if counted is None:
            pager = Pager.for_stdout(listing.columns, style)
            start = paged(listing.start, pager)
            shown = pager.print(map_slices(world, start, listing.pairs(world), jobs, listing.slicing))
        else:
            with progress("Counting", None, " regions") as advance:
                rows = listing.rows(world, jobs, advance)
            shown = print_rows(rows, listing.columns, style)
        require_match(document, shown, "tile", region, rect, conditions)
