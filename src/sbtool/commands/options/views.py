"""`--view` and `--size`, and the picture that they ask for, for the builds of any game."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from sbtool.commands.options.common import Callback
from sbtool.commands.options.writing import Output
from sbtool.core.files.safe_write import Destination
from sbtool.ops.views import DEFAULT_SIZE, MAX_SIZE, MIN_SIZE, VIEWS

if TYPE_CHECKING:
    from sbtool.pictures.voxels.model import Model
    from sbtool.pictures.voxels.sheet import Views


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


def require_png_name(output: Output) -> None:
    if Path(output.path or "").suffix.lower() not in ("", ".png"):
        raise click.UsageError(f"the picture is a PNG, so it cannot be named {output.path}")


def write_views(
    model: Model, views: Views, title: str, view: str, size: int, output: Output, destination: Destination
) -> None:
    from sbtool.pictures.png import write_png
    from sbtool.pictures.voxels.sheet import sheet, single_view

    picture = sheet(model, views, title, size) if view == "all" else single_view(model, views, view, size)
    written = write_png(destination, picture.size, [picture], {"Title": title})
    output.report(written, "{} by {} pixels".format(*picture.size))
