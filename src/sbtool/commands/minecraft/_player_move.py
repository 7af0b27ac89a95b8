from __future__ import annotations

from pathlib import Path

import click

from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import FILE_OR_FOLDER
from sbtool.commands.minecraft._player_list import position_words
from sbtool.commands.minecraft._shared import Report
from sbtool.commands.options.boxes import dimension_option
from sbtool.commands.options.common import dry_run_option, json_option
from sbtool.commands.save._shared import store_option
from sbtool.saves.store.store import Store

# The game moves a player who is farther out, or fails to load one.
_FARTHEST = (30_000_000, 20_000_000, 30_000_000)


def _place(ctx: click.Context, param: click.Parameter, text: str) -> list[float] | None:
    """None stands for the spawn."""
    if text == "spawn":
        return None
    try:
        x, y, z = map(float, text.split(","))
    except ValueError:
        raise click.BadParameter(f"expected X,Y,Z or spawn, not {text!r}") from None
    if not all(abs(axis) <= most for axis, most in zip((x, y, z), _FARTHEST, strict=True)):
        raise click.BadParameter(f"{text} is past the edge of the world")
    return [x, y, z]


@click.command("move", cls=Command)
@click.argument("path", type=FILE_OR_FOLDER, metavar="WORLD")
@click.argument("player")
@click.option(
    "--to",
    required=True,
    callback=_place,
    metavar="X,Y,Z|spawn",
    help="Where the feet are to be. The middle of a block is at .5.",
)
@dimension_option
@json_option
@dry_run_option
@store_option
def command(
    path: Path, player: str, to: list[float] | None, dimension: str | None, as_json: bool, store: Store
) -> None:
    """Put a player somewhere else, such as one who is stuck or crashes on joining.

    The player stops falling, gets out of bed, and in Java takes along what they ride. In a single-player
    world the copy in level.dat moves too. Without --dimension, they end up in the overworld.

    \b
    Examples:
      sbtool minecraft player move valley Alex --to spawn
      sbtool minecraft player move valley local --to 8.5,70,8.5 --dimension nether
    """
    from sbtool.games.minecraft.worlds.opening import open_world

    if to is None and dimension:
        raise click.UsageError("--to spawn takes no --dimension")
    world = open_world(path)
    position = to or list(world.spawn())
    goal = world.dimension_name(dimension) if to else world.spawn_dimension()
    with world.changing(store, []) as change:
        moved = world.move_player(player, position, goal)
        change.add(moved.patch)
        result = change.commit("minecraft player move", f"before moving {moved.player}")
    old = list(moved.old_position or [])
    start = f" from {position_words(old)} in {moved.old_dimension or goal}" if old else ""
    facts = {
        "player": moved.player,
        "position": position,
        "dimension": goal,
        "old_position": old or None,
        "old_dimension": moved.old_dimension,
    }
    what = f"{moved.player}{start} to {position_words(position)} in {goal}"
    Report(("Moved", "move"), what, facts).tell(store, result, as_json)
