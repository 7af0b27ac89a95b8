from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from sbtool.commands._batch import Batch
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import FILE_OR_FOLDER
from sbtool.commands.options.common import listing_options
from sbtool.core.errors import UsageError
from sbtool.core.values import Value
from sbtool.output import streams
from sbtool.output.listing import print_rows

if TYPE_CHECKING:
    from sbtool.games.minecraft.bedrock.blocks.world import BedrockWorld
    from sbtool.games.minecraft.worlds.java_world import JavaWorld

_COLUMNS = ("name", "uuid", "dimension", "position", "local", "file")


@click.command("list", cls=Command)
@click.argument("path", type=FILE_OR_FOLDER, metavar="WORLD")
@listing_options
def command(path: Path, style: str | None) -> None:
    """List the players of a world, and where they are.

    \b
    Examples:
      sbtool minecraft player list valley
    """
    from sbtool.games.minecraft.bedrock.blocks.world import BedrockWorld
    from sbtool.games.minecraft.formats.plain_json import to_plain
    from sbtool.games.minecraft.worlds.opening import open_world

    world = open_world(path)
    with Batch() as batch:
        found = (
            _bedrock_players(world, batch) if isinstance(world, BedrockWorld) else _java_players(path, batch)
        )
        rows = (to_plain(dict(zip(_COLUMNS, values, strict=True))) for values in found)
        print_rows(rows, _COLUMNS, style, {"position": position_words})


def _java_players(path: Path, batch: Batch) -> Iterator[tuple[Value, ...]]:
    from sbtool.games.minecraft.worlds.players import Roster, whereabouts

    world = java_world(path)
    roster = Roster(world.folder, world.level)
    for player in roster.players:
        dimension = position = None
        with batch.item():
            dimension, position = whereabouts(roster.tags_of(player))
        identity, file = player.uuid and str(player.uuid), str(player.file or world.level.path)
        yield roster.name_of(player), identity, dimension, position, player.is_host, file
    for problem in roster.unread:
        streams.warn(problem)


def _bedrock_players(world: BedrockWorld, batch: Batch) -> Iterator[tuple[Value, ...]]:
    for player in world.players(batch.fail):
        name, identity = (player.name, None) if player.is_local else (None, player.name)
        yield name, identity, player.dimension, player.position, player.is_local, world.name


def java_world(path: Path) -> JavaWorld:
    """All of it, even if `path` is only one dimension or region."""
    from sbtool.games.minecraft.worlds.java_world import JavaWorld
    from sbtool.games.minecraft.worlds.opening import open_world

    world = open_world(path)
    if not isinstance(world, JavaWorld):
        raise UsageError(f"{path}: has no players' files", "name the folder of a Java world")
    return world if path.is_dir() else JavaWorld(world.name, world.folder)


def position_words(position: list[float]) -> str:
    return ",".join(f"{axis:.1f}".removesuffix(".0") for axis in position)
