from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.common import (
    Choices,
    count_option,
    jobs_option,
    listing_options,
    skip_backups_option,
)
from sbtool.commands.world._area import rect_option, region_option, where_option
from sbtool.commands.world._options import assets_options
from sbtool.games.starbound.formats.world.tile_layouts import ALL_FIELDS
from sbtool.ops.starbound.world_listings import tiles
from sbtool.output.listing import is_table
from sbtool.output.presenter import print_listing


@subcommand("tiles")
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
def command(style: str | None, **arguments: Any) -> None:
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
    print_listing(tiles(**arguments, for_table=is_table(style)), style)
