"""`--view` and `--size`, for the builds of any game."""

from __future__ import annotations

from collections.abc import Callable

import click

from sbtool.commands.options.common import Callback
from sbtool.ops.views import DEFAULT_SIZE, MAX_SIZE, MIN_SIZE, VIEWS


def view_options(subject: str, default: str | None = None) -> Callable[[Callback], Callback]:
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
    return lambda command: view(size(command))
