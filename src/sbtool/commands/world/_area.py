"""Naming a part of a world on the command line."""

import click

from sbtool.commands.options.common import Callback, integers
from sbtool.games.starbound.formats.world.area import Rect


def _rect_option(description: str, required: bool) -> Callback:
    """Add `--rect`, passed as a `Rect` or None."""
    return click.option(
        "--rect",
        type=integers("X,Y,WIDTH,HEIGHT"),
        callback=lambda ctx, param, numbers: numbers and Rect.of(numbers),
        required=required,
        help=description,
    )


def required_rect_option(meaning: str) -> Callback:
    return _rect_option(f"{meaning}; X,Y is its bottom left corner, in tiles.", True)


rect_option = _rect_option("Only this rectangle of tiles; X,Y is its bottom left corner.", False)
region_option = click.option("--region", type=integers("X,Y"), help="Only this region.")
where_option = click.option(
    "--where",
    "conditions",
    multiple=True,
    metavar="FIELD=VALUE",
    help="Only such tiles. Also != < <= > >=, several values between commas, and names. Repeatable.",
)
