import click

from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.general._editing import apply, is_for_many
from sbtool.commands.options.common import unchecked_option
from sbtool.commands.options.each import Each, each_options, snapshot_option
from sbtool.commands.options.writing import Output, writes_in_place
from sbtool.documents.editing.requests import Deleting


@click.command("delete", cls=Command)
@click.argument("file", type=INPUT_OR_FOLDER)
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@each_options
@snapshot_option
@unchecked_option
@writes_in_place
def command(file: str, paths: tuple[str, ...], each: Each | None, unchecked: bool, output: Output) -> None:
    """Remove keys and list items.

    Every path means what it meant before any was removed. If one selects nothing, nothing is removed and the
    exit code is 1. Without -o, FILE is changed and a backup is kept. `get --help` describes paths.

    With --each, the files of a folder that have every PATH are changed together, and one snapshot undoes it.

    \b
    Examples:
      sbtool delete garden.world 'metadata.content.protectedDungeonIds[]'
      sbtool delete hero.player 'inventory.itemBags.mainBag[-1]' --dry-run
      sbtool delete storage --each --only '*.player' 'inventory..[{content:{name:"diamond"}}]'
    """
    if each and is_for_many(file, output):
        from sbtool.commands.general._editing_each import edit_each
        from sbtool.saves.editing import FolderEdit

        edit = FolderEdit(Deleting(paths).apply, "delete", f"before deleting {', '.join(paths)}", unchecked)
        edit_each(file, edit, each, output.dry_run)
    else:
        apply(file, Deleting(paths).apply, output, unchecked)
