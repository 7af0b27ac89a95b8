from pathlib import Path

import click

from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT
from sbtool.commands.options.common import TEXT, dry_run_option, json_option
from sbtool.commands.save._shared import report_added, save_options
from sbtool.core.files.source import Source
from sbtool.games.starbound import Starbound
from sbtool.games.starbound.saves.characters import import_character
from sbtool.saves.opening import choose_folder, lock_store
from sbtool.saves.store.store import Store


@click.command("import", cls=Command)
@click.argument("file", type=INPUT)
@click.option("--name", type=TEXT, metavar="NEW", help="Add it as a copy, with this name and a new uuid.")
@click.option("--force", is_flag=True, help="Replace the character with the same uuid.")
@save_options
@dry_run_option
@json_option
def command(
    file: str, name: str | None, force: bool, directory: Path | None, store: Store, as_json: bool
) -> None:
    """Add a Starbound character from a zip file.

    The zip comes from `sbtool save export`, or was made by hand of one character's .player and .shipworld.

    \b
    Examples:
      sbtool save export Hero -o hero.zip --dir storage
      sbtool save import hero.zip --dir storage --name 'Hero again'
      sbtool save import hero.zip --dir storage --force
    """
    from sbtool.games.starbound.saves.archive import read_export

    folder = choose_folder(store, directory, game=Starbound.name)
    with Source.open(file) as source:
        character = read_export(source, store.feedback)
    with lock_store(store, folder):
        added = import_character(store, folder, character, name, force)
    report_added(store, added, as_json)
