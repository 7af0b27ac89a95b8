from collections.abc import Iterable, Sequence
from functools import partial

import click

from sbtool.commands._batch import reading, require_match
from sbtool.commands._command import Command
from sbtool.commands._options import Choices, count_option, listing_options
from sbtool.commands._paths import INPUT
from sbtool.commands.world._area import rect_option, region_option
from sbtool.commands.world._assets import Assets, assets_options
from sbtool.core.values import Value
from sbtool.games.starbound.documents.opening import open_world
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.tile_layouts import ALL_FIELDS
from sbtool.games.starbound.formats.world.tile_names import ASSET_KINDS, TileNames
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


@click.command("tiles", cls=Command)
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
@count_option("tiles", "foreground_material", shell_complete=Choices(ALL_FIELDS).shell_complete)
@assets_options
@listing_options
def command(
    file: str,
    region: Region | None,
    rect: Rect | None,
    conditions: tuple[str, ...],
    fields: tuple[str, ...] | None,
    counted: str | None,
    assets: Assets,
    style: str | None,
) -> None:
    """List or count tiles.

    The fields are foreground_material, foreground_hue_shift, foreground_color, foreground_mod and
    foreground_mod_hue_shift; the same five for background; liquid, liquid_level, liquid_pressure,
    liquid_source, collision, dungeon_id, block_biome, environment_biome, biome_transition, rooted, root_x and
    root_y; and in older versions liquid_amount and obsolete. A table shows the main ones.

    With assets, --where takes the names of materials, mods and liquids, a table shows them, and the other
    formats add a column FIELD_name for each at the end. If the filters leave no tile, the exit code is 1.

    \b
    Examples:
      sbtool world tiles garden.world --count foreground_material
      sbtool world tiles garden.world --rect 60,100,8,4 --format csv
      sbtool world tiles garden.world --where 'liquid!=0' --fields liquid,liquid_level
      sbtool world tiles garden.world --assets assets.pak --where foreground_mod=gold
    """
    from sbtool.games.starbound.formats.world import tile_query

    if fields and counted is not None:
        raise click.UsageError("--fields is for a list of tiles; --count takes the field to count")
    with reading(open_world(file)) as document:
        table = assets.load(document.world)
        names = TileNames(document.world, table)
        where = [tile_query.Condition.parse(text, names) for text in conditions]
        selection = tile_query.select_tiles(document.world, region, rect, where)
        if counted is not None:
            field = tile_query.check_field(counted)
            counts = tile_query.count_values(tracked(selection, "Counting", "regions"), field)
            shown = _print_counts(counts, field, names, style)
        else:
            fields = fields or (_TABLE_FIELDS if is_table(style) else ALL_FIELDS)
            named = [field for field in fields if table and field in ASSET_KINDS]
            rows = tile_query.tile_rows(selection, fields)
            shown = _print_tiles(rows, ("x", "y", *fields), named, names, style)
        require_match(document, shown, "tile", region, rect, where)


def _print_counts(
    counts: Iterable[tuple[Value, int]], field: str, names: TileNames, style: str | None
) -> int:
    rows = ({"value": value, "count": count, "name": names.name(field, value)} for value, count in counts)
    return print_rows(rows, ("value", "count", "name"), style)


def _print_tiles(
    rows: Iterable[dict[str, Value]],
    columns: Sequence[str],
    named: Sequence[str],
    names: TileNames,
    style: str | None,
) -> int:
    def name_or_id(field: str, value: int) -> str:
        return names.name(field, value) or str(value)

    if is_table(style) or not named:
        return print_rows(rows, columns, style, {field: partial(name_or_id, field) for field in named})
    added = {f"{field}_name": field for field in named}
    rows = (row | {column: names.name(field, row[field]) for column, field in added.items()} for row in rows)
    return print_rows(rows, (*columns, *added), style)
