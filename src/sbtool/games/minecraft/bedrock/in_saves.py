"""The players of the Bedrock worlds in a save folder or a snapshot. They have no files of their own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sbtool.core.errors import SbtoolError, UsageError, describe_error
from sbtool.games.minecraft.bedrock.storage import folders
from sbtool.games.minecraft.bedrock.storage.world import LOCAL, World
from sbtool.games.minecraft.bedrock.storage.writing import log_for
from sbtool.saves.entries import ROOT, child_of, name_of, on_disk, parent_of
from sbtool.saves.folder.view import EntryFolder, FolderView, Item

_ID_SHOWN = 8


def world_in(view: FolderView, path: str) -> World | None:
    folder = EntryFolder(view, path)
    return World(on_disk(view.folder.path, path), folder) if folders.is_world(folder) else None


def players_in(view: FolderView) -> Iterator[Item]:
    """The game keeps no gamertag, so they are named after their world."""
    databases = [path for path in view.entries if name_of(path) == folders.DATABASE and path.count("/") <= 2]
    for database in databases:
        world = world_in(view, parent_of(database))
        if world is None or world.protection:
            continue
        try:
            names = [name for name, _ in world.players()]
        except (SbtoolError, OSError) as error:
            view.feedback.warn(describe_error(error))
            continue
        for name in names:
            who = "local player" if name == LOCAL else f"player {name[:_ID_SHOWN]}"
            title = f"{who} of {world.title or world.folder.name}"
            yield Item.of("character", name, child_of(database, name), set(), title)


def restoring_logs(items: Sequence[Item], stored: FolderView, present: FolderView) -> dict[str, bytes]:
    """For each world, the new log that gives the players among `items` their stored state."""
    restored = {path for item in items for path in item.paths}
    players = [item for item in items if not item.paths]
    logs = {}
    for database in {parent_of(player.path) for player in players}:
        path = parent_of(database)
        if path in restored or ROOT in restored:
            continue
        was, now = world_in(stored, path), world_in(present, path)
        if was is None or now is None:
            problem = (
                f"{on_disk(present.folder.path, path)}: a Bedrock player lies in a world, which is not there"
            )
            raise UsageError(problem, "restore the world, with --world")
        wanted = [was.player_key(player.id) for player in players if parent_of(player.path) == database]
        log = log_for(now, {key: was.database.get(key) for key in wanted})
        logs[child_of(database, log.name)] = log.data
    return logs
