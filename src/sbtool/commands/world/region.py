import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.common import Choices, Integers, json_option
from sbtool.commands.world._assets import Assets, assets_options
from sbtool.core.errors import NotFoundError
from sbtool.core.values import Value
from sbtool.core.wording import position_text
from sbtool.games.starbound.documents.opening import open_world
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.dump import region_to_json
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tile_layouts import ALL_FIELDS
from sbtool.games.starbound.formats.world.tile_names import ASSET_KINDS, TileNames
from sbtool.games.starbound.pictures.palette import Palette
from sbtool.output.grid import Look, print_grid
from sbtool.output.listing import print_json_line

_UNEXPLORED = (
    "the game stores only regions near where someone has been; `sbtool btree ls --prefix 01` lists them"
)


def _to_region(ctx: click.Context, param: click.Parameter, words: tuple[str, ...]) -> tuple[int, ...] | None:
    """Also `X,Y` as one word, which is how listings and `--region` spell it."""
    return Integers("X,Y").convert(",".join(words), param, ctx) if words else None


@click.command("region", cls=Command)
@click.argument("file", type=INPUT)
@click.argument("region", nargs=-1, metavar="[X Y]", callback=_to_region)
@click.option(
    "--field",
    default="foreground_material",
    show_default=True,
    metavar="FIELD",
    shell_complete=Choices(ALL_FIELDS).shell_complete,
    help="What to show.",
)
@assets_options
@json_option
def command(file: str, region: Region | None, field: str, assets: Assets, as_json: bool) -> None:
    """Show a region as a coloured grid.

    X and Y count regions; the default is the region of the spawn. --json gives all of the region, as it is in
    `world dump`, and with assets the `names` of its ids. `world tiles --help` names the fields.

    \b
    Examples:
      sbtool world region garden.world
      sbtool world region garden.world 2 3 --field liquid
      sbtool world region garden.world 2 3 --json
      sbtool world region garden.world --assets assets.pak
    """
    with reading(open_world(file)) as document:
        world = document.world
        x, y = region or world.spawn_region()
        table = assets.load(world)
        palette = Palette(world, table)
        if not as_json:
            _print_field(world, (x, y), field, palette)
        elif stored := region_to_json(world, (x, y)):
            extra = {"names": _names_in(world, (x, y), palette.names)} if table else {}
            print_json_line(stored | extra)
        else:
            raise NotFoundError(f"{document.name}: region {x},{y} is not stored", _UNEXPLORED)


def _names_in(world: World, region: Region, names: TileNames) -> dict[str, dict[str, str | None]]:
    sector = world.tile_sector(region)
    ids = {field: sorted(set(sector.tiles[field].tolist())) for field in ASSET_KINDS} if sector else {}
    return {field: {str(value): names.name(field, value) for value in ids[field]} for field in ids}


def _print_field(world: World, region: Region, field: str, palette: Palette) -> None:
    from sbtool.games.starbound.formats.world.tile_query import check_field
    from sbtool.games.starbound.formats.world.tiles import column_values

    def look(value: Value) -> Look:
        name = palette.names.name(field, value)
        color = palette.color(ASSET_KINDS[field], value) if field in ASSET_KINDS else None
        return Look(name, name in ("empty", "none"), color)

    check_field(field)
    place = f"{world.tree.source.name}: region {position_text(region)}"
    sector = world.tile_sector(region)
    if sector is None:
        raise NotFoundError(f"{place} has no tiles", _UNEXPLORED)
    column = sector.column(field)
    if column is None:
        raise NotFoundError(f"{place}: tiles of version {sector.version} have no {field}")
    print_grid(f"{place}, {field}", column_values(column), Rect.of_region(region)[:2], look)
