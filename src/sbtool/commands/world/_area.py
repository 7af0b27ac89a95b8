"""Naming a part of a world on the command line."""

import click

from sbtool.commands.options.common import Callback, Integers
from sbtool.games.starbound.formats.world.area import Rect


def rect_option(function: Callback) -> Callback:
    """Add `--rect`, passed as a `Rect` or None."""
    description = "Only this rectangle of tiles; X,Y is its bottom left corner."
    option = click.option("--rect", type=Integers("X,Y,WIDTH,HEIGHT"), callback=_to_rect, help=description)
    return option(function)


def required_rect_option(meaning: str) -> Callback:
    description = f"{meaning}; X,Y is its bottom left corner, in tiles."
    return click.option(
        "--rect", type=Integers("X,Y,WIDTH,HEIGHT"), callback=_to_rect, required=True, help=description
    )


def where_option(function: Callback) -> Callback:
    """Add `--where`, passed as `conditions`."""
    description = "Only such tiles. Also != < <= > >=, several values between commas, and names. Repeatable."
    return click.option("--where", "conditions", multiple=True, metavar="FIELD=VALUE", help=description)(
        function
    )


def region_option(function: Callback) -> Callback:
    return click.option("--region", type=Integers("X,Y"), help="Only this region.")(function)


def _to_rect(ctx: click.Context, param: click.Parameter, numbers: tuple[int, ...] | None) -> Rect | None:
    return None if numbers is None else Rect.of(numbers)
