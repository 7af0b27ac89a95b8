from pathlib import Path

import click

from sbtool.commands.base.command import Command
from sbtool.commands.options.common import TEXT, dry_run_option, json_option
from sbtool.commands.save._shared import report_added, save_options
from sbtool.games.starbound import Starbound
from sbtool.games.starbound.saves.characters import clone
from sbtool.saves.opening import choose_folder, lock_store
from sbtool.saves.store.store import Store


@click.command("clone", cls=Command)
@click.argument("character")
@click.option("--name", required=True, type=TEXT, metavar="NEW", help="The name of the copy.")
@save_options
@dry_run_option
@json_option
def command(character: str, name: str, directory: Path | None, store: Store, as_json: bool) -> None:
    """Copy a Starbound character, with its ship, as a new one.

    CHARACTER is a name, a uuid or the start of one. The copy has a uuid of its own, so both can play on one
    server.

    \b
    Examples:
      sbtool save clone Hero --name 'Hero II' --dir storage
      sbtool save clone 01234567 --name Spare --dir storage --json
    """
    folder = choose_folder(store, directory, game=Starbound.name)
    with lock_store(store, folder):
        added = clone(store, folder, character, name)
    report_added(store, added, as_json)
