from pathlib import Path

import click

from sbtool.commands.base.command import Command
from sbtool.commands.options.common import dry_run_option, json_option
from sbtool.commands.save._shared import print_json, report_change, save_options
from sbtool.games.starbound import Starbound
from sbtool.games.starbound.saves.ships import swap_ships
from sbtool.saves.opening import choose_folder, lock_store
from sbtool.saves.store.store import Store


@click.command("swap-ships", cls=Command)
@click.argument("characters", nargs=2, metavar="CHARACTER CHARACTER")
@save_options
@dry_run_option
@json_option
def command(characters: tuple[str, str], directory: Path | None, store: Store, as_json: bool) -> None:
    """Exchange the ships of two Starbound characters.

    The upgrades go with the hull, and so does all that is on board. That includes crew members, though each
    character keeps its list of crew. A character who was aboard arrives at the new ship's spawn.

    \b
    Examples:
      sbtool save swap-ships Hero Nova --dir storage
    """
    folder = choose_folder(store, directory, game=Starbound.name)
    with lock_store(store, folder):
        items, changed = swap_ships(store, folder, characters)
    if as_json:
        print_json(store, {"uuids": [item.id for item in items], **changed.to_json()})
    else:
        what = f"the ships of {items[0].name} and {items[1].name}"
        report_change(store, changed, f"Swapped {what}", f"Would swap {what}")
