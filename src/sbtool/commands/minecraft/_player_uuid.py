from __future__ import annotations

from pathlib import Path

import click

from sbtool.commands._batch import Batch
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import FILE_OR_FOLDER
from sbtool.commands.minecraft._player_list import java_world
from sbtool.commands.minecraft._shared import Report, kinds_text, sweep_of
from sbtool.commands.options.common import TEXT, dry_run_option, jobs_option, json_option
from sbtool.commands.save._shared import store_option
from sbtool.core.errors import UsageError
from sbtool.games.minecraft.blocks.selection import EVERYTHING
from sbtool.saves.store.store import Store


@click.command("uuid", cls=Command)
@click.argument("path", type=FILE_OR_FOLDER, metavar="WORLD")
@click.argument("player")
@click.option("--to", required=True, metavar="online|offline|UUID", help="The id that the player is to have.")
@click.option("--name", type=TEXT, help="The name that gives that id, if it is new or is not known.")
@click.option("--force", is_flag=True, help="Replace the files that the new id already has.")
@jobs_option
@json_option
@dry_run_option
@store_option
def command(
    path: Path,
    player: str,
    to: str,
    name: str | None,
    force: bool,
    jobs: int | None,
    as_json: bool,
    store: Store,
) -> None:
    """Give a player another UUID, for a server that changes its online-mode.

    Their inventory, statistics, advancements and pets follow, in every dimension. The offline id comes from
    the name, and the online one from usercache.json; no server is asked. ops.json, whitelist.json and the
    files of plugins are left as they are.

    \b
    Examples:
      sbtool minecraft player uuid valley Alex --to offline --dry-run
      sbtool minecraft player uuid valley Alex --to 9f0c2a64-51b7-4c0e-8d3a-7e5b1c9d2f48
    """
    from sbtool.games.minecraft.blocks.editing import edit_chunks
    from sbtool.games.minecraft.worlds.players import Roster
    from sbtool.games.minecraft.worlds.renumbering import Renumbering, choose_player

    world = java_world(path)
    dimensions = list(world.dimensions.values())
    with Batch() as batch:
        with world.changing(store, dimensions, with_players=True) as change:
            roster = Roster(world.folder, world.level)
            found, new = choose_player(roster, player, to, name)
            if found.uuid is None:
                raise UsageError(f"{path}: {found} has no UUID, since the world is from before 1.7.6")
            if found.uuid == new:
                raise UsageError(f"{path}: {found} already has the id {new}")
            renumbering = Renumbering(found.uuid, new)
            change.add(renumbering.in_files(world.folder, roster, force, batch.fail))
            pets = edit_chunks(
                change, sweep_of(dimensions, EVERYTHING, batch, jobs), renumbering.in_chunk
            ).kinds
            result = change.commit("minecraft player uuid", f"before {found.uuid} became {new}")
        what = f"{found} the id {new}" + (f", also in {kinds_text(pets)}" if pets else "")
        facts = {"old_uuid": str(found.uuid), "uuid": str(new), "entities": pets.total()}
        Report(("Gave", "give"), what, facts).tell(store, result, as_json)
