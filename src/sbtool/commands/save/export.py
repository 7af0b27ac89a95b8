from pathlib import Path

import click

from sbtool.commands.base.command import Command
from sbtool.commands.options.common import json_option
from sbtool.commands.options.writing import Output, writes_file
from sbtool.commands.save._shared import print_json, save_options
from sbtool.core.files import locks
from sbtool.games.starbound import Starbound
from sbtool.games.starbound.saves.characters import load_character
from sbtool.output import streams
from sbtool.saves.folder.contents import Contents
from sbtool.saves.opening import choose_folder, recover_pending
from sbtool.saves.store.store import Store


@click.command("export", cls=Command)
@click.argument("character")
@writes_file
@save_options
@json_option
def command(character: str, output: Output, directory: Path | None, store: Store, as_json: bool) -> None:
    """Pack a Starbound character and its ship into a zip file.

    `sbtool save import` takes it in on another machine. It never holds starbound.config, which can have
    passwords in it.

    \b
    Examples:
      sbtool save export Hero -o hero.zip --dir storage
    """
    from sbtool.games.starbound.saves.archive import write_export

    output.require_room_for_json(as_json)
    recover_pending(store)
    folder = choose_folder(store, directory, game=Starbound.name)
    destination = output.destination()
    if held := next(locks.held_locks(folder.path), None):
        streams.warn(f"{held}; the export lacks what the game has not saved yet")
    contents = Contents.of(folder)
    found = load_character(contents, contents.find("character", character))
    written = write_export(found, destination)
    if as_json:
        print_json(store, {"uuid": found.uuid, "name": found.name, "file": output.path, "size": written.size})
    else:
        output.report(written, found.name)
