"""`--scale`, for the maps of any game."""

from collections.abc import Callable

import click

from sbtool.commands.options.common import Callback

_SCALES = (1 / 16, 1 / 8, 1 / 4, 1 / 2, *range(1, 65))


def scale_option(unit: str) -> Callable[[Callback], Callback]:
    choices = "1 to 64, or 1/2, 1/4, 1/8 or 1/16"
    description = f"Pixels per {unit} of a PNG: {choices}. Default: what about fills a screen."
    return click.option("--scale", metavar="N", callback=_to_scale, help=description)


def _to_scale(ctx: click.Context, param: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    try:
        above, _, below = text.partition("/")
        scale = float(above) / float(below or 1)
    except (ValueError, ZeroDivisionError):
        scale = 0
    if scale not in _SCALES:
        raise click.BadParameter(
            f"expected a whole number from 1 to 64, or 1/2, 1/4, 1/8 or 1/16, not {text!r}"
        )
    return scale
