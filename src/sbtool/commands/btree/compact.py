import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.writing import Output, writes_in_place
from sbtool.core.wording import size_text
from sbtool.games.starbound.documents.opening import open_database
from sbtool.games.starbound.formats.btree.edit import rebuild


@click.command("compact", cls=Command)
@click.argument("file", type=INPUT)
@writes_in_place
def command(file: str, output: Output) -> None:
    """Rewrite a database without its free blocks.

    Every pair stays as it is. Without -o, FILE is changed and a backup is kept.

    \b
    Examples:
      sbtool btree compact garden.world
      sbtool btree compact garden.world -o small.world --dry-run
    """
    with reading(open_database(file)) as database:
        written = rebuild(database.tree, {}, output.destination(database.source))
        output.report(written, f"was {size_text(database.tree.source.size)}")
