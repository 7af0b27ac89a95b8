import click

from sbtool.commands._batch import reading
from sbtool.commands._options import INPUT, Choices, listing_options
from sbtool.commands.world._area import rect_option, region_option
from sbtool.documents.starbound.opening import open_world
from sbtool.formats.starbound.world.area import Rect
from sbtool.formats.starbound.world.keys import Region
from sbtool.formats.starbound.world.tile_layouts import ALL_FIELDS
from sbtool.formats.starbound.world.tile_names import TileNames
from sbtool.output.listing import is_table, print_rows
from sbtool.output.progress import tracked

_TABLE_FIELDS = (
    "foreground_material",
    "foreground_mod",
    "background_material",
    "liquid",
    "collision",
    "dungeon_id",
)


@click.command("tiles")
@click.argument("file", type=INPUT)
@region_option
@rect_option
@click.option(
    "--where",
    "conditions",
    multiple=True,
    metavar="FIELD=VALUE",
    help="Only such tiles. Also != < <= > >=, several values between commas, and names. Repeatable.",
)
@click.option("--fields", type=Choices(ALL_FIELDS), metavar="FIELD,...", help="The columns after x and y.")
@click.option("--count", "counted", metavar="FIELD", help="Count the tiles by this field's value.")
@listing_options
def command(
    file: str,
    region: Region | None,
    rect: Rect | None,
    conditions: tuple[str, ...],
    fields: tuple[str, ...] | None,
    counted: str | None,
    style: str | None,
) -> None:
    """List or count tiles.

    The fields are foreground_material, foreground_hue_shift, foreground_color, foreground_mod and
    foreground_mod_hue_shift; the same five for background; liquid, liquid_level, liquid_pressure,
    liquid_source, collision, dungeon_id, block_biome, environment_biome, biome_transition, rooted, root_x and
    root_y; and in older versions liquid_amount and obsolete. A table shows the main ones.

    \b
    Examples:
      sbtool world tiles garden.world --count foreground_material
      sbtool world tiles garden.world --rect 60,100,8,4 --format csv
      sbtool world tiles garden.world --where 'liquid!=0' --fields liquid,liquid_level
    """
    from sbtool.formats.starbound.world import tile_query

    with reading(open_world(file)) as document:
        names = TileNames(document.world.is_beta)
        where = [tile_query.Condition.parse(text, names) for text in conditions]
        selection = tile_query.select_tiles(document.world, region, rect, where)
        if counted is not None:
            counts = tile_query.count_values(
                tracked(selection, "Counting", "regions"), tile_query.check_field(counted)
            )
            rows = (
                {"value": value, "count": count, "name": names.name(counted, value)}
                for value, count in counts
            )
            print_rows(rows, ("value", "count", "name"), style)
        else:
            fields = fields or (_TABLE_FIELDS if is_table(style) else ALL_FIELDS)
            print_rows(tile_query.tile_rows(selection, fields), ("x", "y", *fields), style)
