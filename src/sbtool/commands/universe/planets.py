import click

from sbtool.commands._batch import reading, require_match
from sbtool.commands._command import Command
from sbtool.commands._options import listing_options
from sbtool.commands._paths import INPUT_OR_FOLDER
from sbtool.commands.universe._filters import Span, filter_options, filtered
from sbtool.games.starbound.documents.opening import open_universe
from sbtool.output.listing import print_rows


@click.command("planets", cls=Command)
@click.argument("path", type=INPUT_OR_FOLDER, metavar="FILE|FOLDER")
@filter_options("garden or ocean")
@click.option("--visited", is_flag=True, help="Only planets whose world file lies beside universe.chunks.")
@listing_options
def command(
    path: str,
    names: tuple[str, ...],
    types: tuple[str, ...],
    threat: Span | None,
    visited: bool,
    style: str | None,
) -> None:
    """List planets and moons, with their world files.

    A world file exists once someone has been there. Gas giants never have one. If the filters leave no
    planet, the exit code is 1.

    \b
    Examples:
      sbtool universe planets universe.chunks
      sbtool universe planets universe.chunks --name Larch --threat 1 --format csv
    """
    with reading(open_universe(path)) as universe:
        rows = (
            row for row in filtered(universe.planets(), names, types, threat) if row["visited"] or not visited
        )
        shown = print_rows(rows, ("name", "type", "threat", "x", "y", "file"), style)
        require_match(universe, shown, "planet", names, types, threat, visited)
