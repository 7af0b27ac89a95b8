from typing import Any

import click

from sbtool.commands.base.command import subcommand
from sbtool.commands.options.common import Choices, file_argument, integers, json_option
from sbtool.commands.world._options import assets_options
from sbtool.core.values import Value
from sbtool.games.starbound.formats.world.tile_layouts import ALL_FIELDS
from sbtool.games.starbound.formats.world.tile_names import ASSET_KINDS
from sbtool.ops.starbound.regions import read_field, read_region
from sbtool.output.grid import Look, print_grid
from sbtool.output.listing import print_json_line


def _to_region(ctx: click.Context, param: click.Parameter, words: tuple[str, ...]) -> tuple[int, ...] | None:
    """Also take `X,Y` as one word, which is how listings and `--region` spell it."""
    return integers("X,Y").convert(",".join(words), param, ctx) if words else None


@subcommand("region")
@file_argument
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
def command(field: str, as_json: bool, **arguments: Any) -> None:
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
    if as_json:
        print_json_line(read_region(**arguments))
        return
    title, values, corner, palette = read_field(field=field, **arguments)

    def look(value: Value) -> Look:
        name = palette.names.name(field, value)
        color = palette.color(ASSET_KINDS[field], value) if field in ASSET_KINDS else None
        return Look(name, name in ("empty", "none"), color)

    print_grid(title, values, corner, look)
