import click

from sbtool.commands._batch import Batch
from sbtool.commands._options import INPUT
from sbtool.documents.starbound.opening import open_pak
from sbtool.output import streams


@click.command("cat")
@click.argument("file", type=INPUT)
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
def command(file: str, paths: tuple[str, ...]) -> None:
    """Write files of a pak to standard output.

    Case and the leading / do not matter. A terminal gets text only.

    \b
    Examples:
      sbtool pak cat lantern.pak /objects/lantern/lantern.object
    """
    with Batch() as batch, open_pak(file) as document:
        for path in paths:
            with batch.item():
                streams.write_file_content(document.pak.chunks(document.require_entry(path)))
