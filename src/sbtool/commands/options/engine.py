"""`--engine`: whose rules Starbound's assets are read by."""

import click

from sbtool.commands.options.common import Callback
from sbtool.games.starbound.formats.assets.engine import ENGINES


def engine_option(function: Callback) -> Callback:
    """Add `--engine`, passed as an `Engine` or None."""
    return click.option(
        "--engine",
        type=click.Choice(list(ENGINES), case_sensitive=False),
        callback=lambda ctx, param, name: ENGINES.get(name),
        help="Read assets as Starbound 1.4.4 or as OpenStarbound does. Default: the one that is installed.",
    )(function)
