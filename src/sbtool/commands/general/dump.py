import click

from sbtool.commands._batch import reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.writing import Output, writes_stdout
from sbtool.documents.detect import open_document


@click.command("dump", cls=Command)
@click.argument("file", type=INPUT_OR_FOLDER)
@writes_stdout
def command(file: str, output: Output) -> None:
    """Print all of a file as JSON.

    The shape is that of the format's own dump or decode command.

    \b
    Examples:
      sbtool dump hero.player
      sbtool dump - < garden.world -o world.json
    """
    with reading(open_document(file)) as document:
        output.send_text(document.dump(), document.source)
