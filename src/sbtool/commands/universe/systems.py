import click

from sbtool.commands._batch import reading
from sbtool.commands._options import INPUT, listing_options
from sbtool.commands.universe._filters import Span, filter_options, filtered
from sbtool.documents.starbound.opening import open_universe
from sbtool.output.listing import print_rows


@click.command("systems")
@click.argument("path", type=INPUT)
@filter_options
@listing_options
def command(
    path: str, names: tuple[str, ...], types: tuple[str, ...], threat: Span | None, style: str | None
) -> None:
    """List star systems.

    x and y are what the navigation screen asks for.

    \b
    Examples:
      sbtool universe systems universe.chunks
      sbtool universe systems universe.chunks --type whitestar --threat 1-3 --json
    """
    with reading(open_universe(path)) as universe:
        rows = filtered(universe.systems(), names, types, threat)
        print_rows(rows, ("name", "type", "threat", "planets", "x", "y", "z"), style)
