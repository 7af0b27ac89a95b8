import click

from sbtool.commands._batch import reading, require_match
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.common import listing_options
from sbtool.commands.universe._filters import Span, filter_options, filtered
from sbtool.games.starbound.documents.opening import open_universe
from sbtool.output.listing import print_rows


@click.command("systems", cls=Command)
@click.argument("path", type=INPUT_OR_FOLDER, metavar="FILE|FOLDER")
@filter_options("whitestar")
@listing_options
def command(
    path: str, names: tuple[str, ...], types: tuple[str, ...], threat: Span | None, style: str | None
) -> None:
    """List star systems.

    x and y are what the navigation screen asks for. If the filters leave no system, the exit code is 1.

    \b
    Examples:
      sbtool universe systems universe.chunks
      sbtool universe systems universe.chunks --type whitestar --threat 1-3 --json
    """
    with reading(open_universe(path)) as universe:
        rows = filtered(universe.systems(), names, types, threat)
        shown = print_rows(rows, ("name", "type", "threat", "planets", "x", "y", "z"), style)
        require_match(universe, shown, "system", names, types, threat)
