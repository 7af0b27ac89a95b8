import click

from sbtool.commands._command import Command
from sbtool.commands._dumps import open_dump
from sbtool.commands._paths import INPUT
from sbtool.commands._writing import Output, writes_file
from sbtool.core.wording import count_text
from sbtool.games.starbound.formats.btree.json_form import build_database


@click.command("build", cls=Command)
@click.argument("file", type=INPUT, metavar="JSON")
@writes_file
def command(file: str, output: Output) -> None:
    """Build a BTreeDB5 file from `btree dump` JSON.

    The pairs may be in any order.

    \b
    Examples:
      sbtool btree dump garden.world | sbtool btree build - -o copy.world
    """
    with open_dump(file) as text:
        written, count = build_database(text, output.apart_from(text))
    output.report(written, count_text(count, "pair"))
