"""The options for the maps of any game, and for the views of its builds."""

import contextlib

import click

from sbtool.commands.options.common import Decorator, Parsed, stacked
from sbtool.core.errors import UsageError
from sbtool.ops.views import DEFAULT_SIZE, MAP_FORMATS, MAX_SIZE, MIN_SIZE, SCALES, SCALES_TEXT, VIEWS

format_option = click.option(
    "--format", type=click.Choice(MAP_FORMATS), help="Default: by the extension of the output."
)


def scale_option(unit: str) -> Decorator:
    description = f"Pixels per {unit} of a PNG: {SCALES_TEXT}. Default: what about fills a screen."
    return click.option("--scale", type=Parsed("N", _scale), help=description)


def _scale(text: str) -> float:
    above, _, below = text.partition("/")
    with contextlib.suppress(ValueError, ZeroDivisionError):
        if (scale := float(above) / float(below or 1)) in SCALES:
            return scale
    raise UsageError(f"expected a whole number from {SCALES_TEXT}, not {text!r}")


def view_options(subject: str, default: str | None = None) -> Decorator:
    view = click.option(
        "--view",
        type=click.Choice(VIEWS),
        default=default,
        show_default=True,
        help=f"The views of {subject}. One alone has no title, and a transparent background.",
    )
    size = click.option(
        "--size",
        type=click.IntRange(MIN_SIZE, MAX_SIZE),
        default=DEFAULT_SIZE,
        show_default=True,
        metavar="PIXELS",
        help="The most that a picture of views is wide or high.",
    )
    return stacked(view, size)
