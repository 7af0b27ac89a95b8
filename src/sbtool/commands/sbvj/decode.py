import click

from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.writing import Output, writes_stdout
from sbtool.documents.detect import open_as
from sbtool.games.starbound.documents.record import RecordFile


@click.command("decode", cls=Command)
@click.argument("file", type=INPUT)
@writes_stdout
def command(file: str, output: Output) -> None:
    """Print a record as JSON.

    The form is that of the game's dump_versioned_json. Files from before SBVJ01 give what is known of them,
    and their payload in base64.

    \b
    Examples:
      sbtool sbvj decode hero.player
      sbtool sbvj decode hero.player -o hero.json
    """
    with open_as(file, RecordFile, "a Starbound record") as document:  # type: ignore[type-abstract]
        output.send_text(document.dump(), document.source)
