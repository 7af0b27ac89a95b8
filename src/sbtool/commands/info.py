import click

from sbtool.commands._batch import Batch
from sbtool.commands._command import Command
from sbtool.commands._options import json_option, many_paths
from sbtool.documents.detect import open_document
from sbtool.output.listing import print_json_line
from sbtool.output.summary import print_summary


@click.command("info", cls=Command)
@many_paths
@json_option
def command(paths: tuple[str, ...], as_json: bool) -> None:
    """Summarise files of any known format.

    With --json, each file is one object on a line of its own.

    \b
    Examples:
      sbtool info garden.world hero.player
      sbtool info lantern.pak --json
    """
    with Batch() as batch:
        for path in paths:
            with batch.item(), open_document(path) as document:
                facts = {"format": document.format, **document.summary()}
                if as_json:
                    print_json_line({"file": document.name, **facts})
                else:
                    print_summary(f"{document.name}: {document.description}", facts)
                batch.take_problems(document)
