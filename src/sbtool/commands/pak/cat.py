import click

from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.writing import Output, writes_stdout
from sbtool.games.starbound.documents.opening import open_pak
from sbtool.output import streams


@click.command("cat", cls=Command)
@click.argument("file", type=INPUT)
@click.argument("paths", nargs=-1, required=True, metavar="ENTRY...")
@writes_stdout
def command(file: str, paths: tuple[str, ...], output: Output) -> None:
    """Write files of a pak to standard output.

    ENTRY is a path from `pak list`; case and the leading / do not matter. A terminal gets text only. If one
    is missing, nothing is written and the exit code is 1.

    \b
    Examples:
      sbtool pak cat lantern.pak /objects/lantern/lantern.object
    """
    with open_pak(file) as document:
        entries = list(map(document.require_entry, paths))
        pieces = (piece for entry in entries for piece in document.pak.chunks(entry))
        output.send(pieces, document.source, streams.write_file_content)
