"""The players of the Bedrock worlds in a save folder or a snapshot. They have no files of their own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sbtool.core.errors import FormatError, SbtoolError, UsageError, describe_error
from sbtool.core.values import dig
from sbtool.games.minecraft.bedrock.storage import folders, keys, values
from sbtool.games.minecraft.bedrock.storage.world import LOCAL, World
from sbtool.games.minecraft.bedrock.storage.writing import log_for
from sbtool.games.minecraft.formats.leveldb.coding import Changes
from sbtool.saves.entries import child_of, name_of, on_disk, parent_of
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
            item = Item.of("character", name, child_of(database, name), set(), title)
            key = keys.LOCAL_PLAYER if name == LOCAL else keys.SERVER_PLAYER + name.encode()
            yield item._replace(shared=frozenset([database]), aliases=(key.decode().lower(),))


def restoring_logs(players: Sequence[Item], stored: FolderView, present: FolderView) -> dict[str, bytes]:
    """For each world, the new log that gives these players their stored state, if that differs."""
    logs = {}
    for database in {
        path for player in players for path in player.shared if name_of(path) == folders.DATABASE
    }:
        # The caller tells of a database that the snapshot has no sound copy of.
        if database not in stored.entries:
            continue
        path = parent_of(database)
        was, now = (
            World(on_disk(stored.folder.path, path), EntryFolder(stored, path)),
            world_in(present, path),
        )
        if now is None:
            problem = (
                f"{on_disk(present.folder.path, path)}: a Bedrock player lies in a world, which is not there"
            )
            raise UsageError(problem, "restore the world, with --world")
        was.require_tables()
        now.require_tables()
        names = [player.id for player in players if database in player.shared]
        wanted = {key: data for name in names for key, data in _pairs_of(was, name)}
        changes: Changes = {key: data for key, data in wanted.items() if data != _stored_at(now, key)}
        if changes:
            log = log_for(now, changes)
            logs[child_of(database, log.name)] = log.data
    return logs


def _pairs_of(world: World, name: str) -> Iterator[tuple[bytes, bytes | None]]:
    """A player's record, and those by which the game finds it from their account."""
    own = world.player_key(name)
    yield own, world.database.get(own)
    for key, data in world.database.with_prefix(keys.PLAYER):
        if not values.is_player(key, data):
            account = world.decode_or_keep(key, data, lambda error: None)
            if dig(account, "ServerId") == own.decode():
                yield key, data


def _stored_at(world: World, key: bytes) -> bytes | None:
    """None also for a record that cannot be read, which a newer one then hides."""
    try:
        return world.database.get(key)
    except FormatError:
        return None
