from collections.abc import Iterable
from pathlib import Path

import click

from sbtool.commands._batch import Batch, reading, require_match
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.common import jobs_option, listing_options
from sbtool.commands.universe._filters import Row, Span, filter_options, filtered
from sbtool.core.errors import NotFoundError
from sbtool.games.starbound.documents.opening import open_universe
from sbtool.output import streams
from sbtool.output.listing import print_rows

_COLUMNS = ("name", "type", "threat", "x", "y", "file")


@click.command("planets", cls=Command)
@click.argument("path", type=INPUT_OR_FOLDER, metavar="FILE|FOLDER")
@filter_options("garden or ocean")
@click.option("--visited", is_flag=True, help="Only planets whose world file lies beside universe.chunks.")
@click.option("--built", is_flag=True, help="Add the number of tiles that players placed. Reads each world.")
@jobs_option
@listing_options
def command(
    path: str,
    names: tuple[str, ...],
    types: tuple[str, ...],
    threat: Span | None,
    visited: bool,
    built: bool,
    jobs: int | None,
    style: str | None,
) -> None:
    """List planets and moons, with their world files.

    A world file exists once someone has been there. Gas giants never have one. If the filters leave no
    planet, the exit code is 1. Where universe.chunks is missing, the world files are listed.

    \b
    Examples:
      sbtool universe planets universe.chunks
      sbtool universe planets universe.chunks --name Larch --threat 1 --format csv
      sbtool universe planets storage --visited --built
    """
    from sbtool.games.starbound.documents import planets

    def show(found: Iterable[Row], folder: Path | None, batch: Batch) -> int:
        rows: Iterable[Row] = (
            row for row in filtered(found, names, types, threat) if row["visited"] or not visited
        )
        if built:
            if folder is None:
                raise click.UsageError("--built needs the world files, so it cannot read standard input")
            rows = planets.with_built_tiles(list(rows), folder, jobs, batch.fail)
        return print_rows(rows, (*_COLUMNS, "built") if built else _COLUMNS, style)

    with Batch() as batch:
        if worlds := planets.worlds_without_star_map(path):
            folder = Path(worlds[0]).parent
            streams.warn(
                f"{folder}: there is no universe.chunks, so these are the planets that have a world file"
            )
            if not show(planets.planets_of_files(worlds, jobs, batch.fail), folder, batch):
                batch.fail(NotFoundError(f"{folder}: no planet matches"))
            return
        with reading(open_universe(path)) as universe:
            file = universe.tree.source.path
            shown = show(universe.planets(), file and file.parent, batch)
            require_match(universe, shown, "planet", names, types, threat, visited)
