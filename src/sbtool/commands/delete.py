import click

from sbtool.commands._command import Command
from sbtool.commands._editing import editing, finish
from sbtool.commands._options import unchecked_option
from sbtool.commands._paths import INPUT_OR_FOLDER
from sbtool.commands._writing import Output, writes_in_place


@click.command("delete", cls=Command)
@click.argument("file", type=INPUT_OR_FOLDER)
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@unchecked_option
@writes_in_place
def command(file: str, paths: tuple[str, ...], unchecked: bool, output: Output) -> None:
    """Remove keys and list items.

    Every path means what it meant before any was removed. If one selects nothing, nothing is removed and the
    exit code is 1. Without -o, FILE is changed and a backup is kept. `get --help` describes paths.

    \b
    Examples:
      sbtool delete garden.world 'metadata.content.protectedDungeonIds[]'
      sbtool delete hero.player 'inventory.itemBags.mainBag[-1]' --dry-run
    """
    with editing(file, output) as (editor, destination):
        editor.delete(paths)
        finish(editor, destination, output, unchecked)
