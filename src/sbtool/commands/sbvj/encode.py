import click

from sbtool.commands._options import INPUT
from sbtool.commands._writing import Output, writes_file
from sbtool.documents.detect import open_text
from sbtool.documents.starbound.record import encode_record_file


@click.command("encode")
@click.argument("file", type=INPUT, metavar="JSON")
@writes_file
def command(file: str, output: Output) -> None:
    """Write a record from its JSON.

    This is the exact inverse of `sbvj decode`, and takes what the game's make_versioned_json takes, comments
    too. A number with a dot or an exponent is a float, and any other is an integer.

    \b
    Examples:
      sbtool sbvj decode hero.player | sbtool sbvj encode - -o copy.player
    """
    with open_text(file) as text:
        output.report(encode_record_file(text, output.destination(text)))
