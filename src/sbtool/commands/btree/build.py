import click

from sbtool.commands._options import INPUT
from sbtool.commands._writing import Output, writes_file
from sbtool.documents.detect import open_text
from sbtool.formats.starbound.btree.json_form import build_database
from sbtool.output.units import count_text


@click.command("build")
@click.argument("file", type=INPUT, metavar="JSON")
@writes_file
def command(file: str, output: Output) -> None:
    """Build a BTreeDB5 file from `btree dump` JSON.

    The pairs may be in any order.

    \b
    Examples:
      sbtool btree dump garden.world | sbtool btree build - -o copy.world
    """
    with open_text(file) as text:
        written, count = build_database(text, output.destination(text))
    output.report(written, count_text(count, "pair"))
