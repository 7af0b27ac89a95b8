import click

from sbtool.commands.base.group import global_options
from sbtool.commands.minecraft import _player_list, _player_move, _player_uuid

command = click.Group(
    "player",
    help="""List the players of a world, move one, or give one another UUID.

    PLAYER is a name from usercache.json, a UUID or its start, or `local` for the player of a single-player
    world.

    \b
    Examples:
      sbtool minecraft player list valley
      sbtool minecraft player move valley Alex --to spawn
    """,
)
for module in (_player_list, _player_move, _player_uuid):
    module.command.params.extend(global_options(hidden=True))
    command.add_command(module.command)
