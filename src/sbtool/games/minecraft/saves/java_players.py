"""The players of the Java worlds in a save folder or a snapshot, and what restoring one takes.

Up to 1.21.11 single player loads the `Player` in level.dat, whoever opens the world. Later versions load the
file that `singleplayer_uuid` names.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from sbtool.core.errors import FormatError, UsageError
from sbtool.core.values import dig
from sbtool.games.minecraft.blocks.uuids import own_uuid, replace_uuid, uuid_in
from sbtool.games.minecraft.chunks.terrain import Compound
from sbtool.games.minecraft.formats.file import NbtFile
from sbtool.games.minecraft.saves.worlds import LEVEL_FILES, SERVER_SETTINGS, main_worlds
from sbtool.games.minecraft.worlds.folders import LAST_VERSION_OF_OLD_LAYOUT
from sbtool.games.minecraft.worlds.level import Level, read_source
from sbtool.games.minecraft.worlds.players import HOST, PLAYER_FILES, Roster, parse_uuid
from sbtool.saves.entries import ROOT, child_of, name_of, on_disk, parent_of
from sbtool.saves.folder.view import FolderView, Item

_PLAYER = re.compile(r"(?:(.*)/)?(?:playerdata|players/data)/([0-9a-f-]{36})\.dat")
_OLD_FILES, _NEW_FILES = PLAYER_FILES[:4], PLAYER_FILES[4:]
_TICKS_PER_SECOND = 20


class _World:
    """One world of a view, as far as its players go."""

    def __init__(self, view: FolderView, path: str) -> None:
        self.view, self.path = view, path
        level, spare = (child_of(path, name) for name in LEVEL_FILES)
        self._is_spare = view.has_file(spare) and not view.has_file(level)
        self.level_path = spare if self._is_spare else level
        self.level = Level()
        try:
            if view.has_file(self.level_path):
                self.level = Level(file=self.read(self.level_path))
        except FormatError as error:
            self.level = Level(damage=error)
        except OSError as error:
            place = on_disk(view.folder.path, self.level_path)
            self.level = Level(damage=FormatError(place, None, error.strerror or str(error)))
        self._roster = Roster(Path(on_disk(view.folder.path, path)), self.level)
        #: The single player's own copy in level.dat; empty if there is none.
        self.host_tags = self._roster.host_tags
        host = own_uuid(self.host_tags) or uuid_in(self.level.data.get("singleplayer_uuid"))
        #: The single player's id, which is `HOST` if the world is from before there were any.
        self.host = str(host) if host else HOST if self.host_tags else None
        if self.host == HOST and len(ids := {uuid for world, uuid in _files_in(view) if world == path}) == 1:
            self.host = ids.pop()

    @property
    def names(self) -> dict[str, str]:
        return {str(uuid): name for uuid, name in self._roster.cached_names.items()}

    @property
    def is_served(self) -> bool:
        return self._roster.is_served or (
            self.path != ROOT and self.view.has_file(child_of(parent_of(self.path), SERVER_SETTINGS))
        )

    @property
    def loads_host_tags(self) -> bool:
        """A server never loads the player in level.dat, and copies it to the worlds that plugins add."""
        return bool(self.host_tags) and not self.is_served

    @property
    def has_new_layout(self) -> bool | None:
        """Whether its players are in players/data. None if its level.dat does not tell."""
        version = self.level.data_version
        if version is None:
            return None
        has = {
            name: child_of(self.path, name) in self.view.entries for name in ("playerdata", "players/data")
        }
        is_plain = has["playerdata"] != has["players/data"]
        return has["players/data"] if is_plain else version > LAST_VERSION_OF_OLD_LAYOUT

    def files_of(self, player: str, is_new: bool | None = None) -> list[str]:
        """A player's paths, the data first: in the layout that is asked for, or else in the one it has."""
        old, new = (
            [child_of(self.path, name.format(player)) for name in each] for each in (_OLD_FILES, _NEW_FILES)
        )
        if is_new is None:
            is_new = self.view.has_file(new[0]) or (not self.view.has_file(old[0]) and self.has_new_layout)
        return new if is_new else old

    def tags_of(self, player: str) -> Compound | None:
        """The player as single player would load them; None if the world has no such player."""
        path = self.files_of(player)[0]
        # The spare copy of level.dat is one save behind the player's file.
        if player == self.host and self.host_tags and not (self._is_spare and self.view.has_file(path)):
            return self.host_tags
        return self.read(path).value if self.view.has_file(path) else None

    def read(self, path: str) -> NbtFile:
        with self.view.open(path) as source:
            return read_source(source)


def players_in(view: FolderView) -> Iterator[Item]:
    """Each player who has a file, and the single player, who may be in level.dat alone."""
    files = _files_in(view)
    cache = view.json("usercache.json")
    users = {str(dig(user, "uuid")): dig(user, "name") for user in (cache if isinstance(cache, list) else [])}
    for top in {world for world, _ in files} | main_worlds(view):
        world = _World(view, top)
        chief = {uuid: path for (each, uuid), path in files.items() if each == top}
        if world.host and world.loads_host_tags:
            chief.setdefault(world.host, world.level_path)
        names = world.names | users if chief else {}
        for uuid, path in chief.items():
            paths = set() if uuid == HOST else {child_of(top, name.format(uuid)) for name in PLAYER_FILES}
            name = f"local player of {view.folder_name(top)}" if uuid == HOST else names.get(uuid) or uuid
            item = Item.of("character", uuid, path, paths, name, _play_time(view, paths))
            if uuid == world.host:
                shared = [world.level_path] if world.loads_host_tags else []
                item = item._replace(shared=frozenset(shared), aliases=(HOST,))
            yield item


def restoring_files(
    items: Sequence[Item], stored: FolderView, present: FolderView
) -> dict[str, bytes | None]:
    """What the game needs, beyond their own stored files, to load these players as they were."""
    files: dict[str, bytes | None] = {}
    for item in items:
        if match := _PLAYER.fullmatch(item.path):
            top, player = match[1] or ROOT, match[2]
        elif name_of(item.path) in LEVEL_FILES:
            top = parent_of(item.path)
            player = _World(stored, top).host or item.id
        else:
            continue
        files |= _files_for(item, player, _World(stored, top), _World(present, top))
    return files


def _files_for(item: Item, player: str, then: _World, now: _World) -> dict[str, bytes | None]:
    # The id in the snapshot, and the one that it is restored as.
    source = target = player
    if item.found_as == HOST and now.host and now.host != player:
        # Another account has opened the world since, and so has taken the single player over.
        target = now.host
        source = target if then.view.has_file(then.files_of(target)[0]) else player
        whose = "their own" if source == target else f"that of {player}"
        now.view.feedback.warn(f"the local player is now {target}, and gets {whose} from the snapshot")
    is_single_player = then.host == source and not now.is_served
    if is_single_player and now.level.damage:
        now.level.damage.hint = (
            "it holds the single player; `sbtool repair` mends it, and --world restores it"
        )
        raise now.level.damage
    if is_single_player and now.host not in (None, target):
        loaded = f"single player now loads {now.host}, who is left as they are"
        now.view.feedback.warn(f"{now.level_path}: {loaded}; --character {HOST} restores that one")
    files = _own_files(item, source, target, then, now)
    is_in_level = (now.host_tags and now.host == target) or target == HOST
    if is_in_level and (then.host == source or not now.is_served) and (tags := then.tags_of(source)):
        if now.level.file is None:
            place = on_disk(now.view.folder.path, now.path)
            raise UsageError(
                f"{place}: the player lies in a world that is not there", "restore it with --world"
            )
        before = now.level.file.payload()
        now.level.data["Player"] = _renamed(tags, source, target)
        if now.level.file.payload() != before:
            files[now.level_path] = now.level.file.to_bytes()
    return files


def _own_files(item: Item, source: str, target: str, then: _World, now: _World) -> dict[str, bytes | None]:
    """The player's files, where the game would not find the stored ones."""
    if target == HOST:
        return dict.fromkeys(item.paths)
    old = then.files_of(source)
    is_new = old == then.files_of(source, is_new=True)
    new = now.files_of(target, is_new or bool(now.has_new_layout))
    if now.has_new_layout is False and is_new and then.has_new_layout:
        problem = f"{now.level_path}: is of an older game than the player in the snapshot"
        raise UsageError(problem, "open the world in the newer game first")
    files: dict[str, bytes | None] = {}
    if old != new or old[0] not in item.paths:
        files = dict.fromkeys(item.paths)
        for was, path in zip(old, new, strict=True):
            if then.view.has_file(was) and not was.endswith("_old"):
                files[path] = _stored_file(then, was, source, target)
    was_in_level_alone = then.host == source and then.host_tags and not then.view.has_file(old[0])
    is_in_level = now.loads_host_tags and now.host == target
    if was_in_level_alone and then.level.file and not is_in_level:
        files[new[0]] = then.level.file.with_value(_renamed(then.host_tags, source, target)).to_bytes()
    return files


def _stored_file(world: _World, path: str, source: str, target: str) -> bytes:
    if source != target and path.endswith(".dat"):
        file = world.read(path)
        return file.with_value(_renamed(file.value, source, target)).to_bytes()
    with world.view.open(path) as stored:
        return stored.read_all()


def _renamed(tags: Compound, old: str, new: str) -> Compound:
    if old != new and (was := parse_uuid(old)) and (now := parse_uuid(new)):
        replace_uuid(tags, was, now)
    return tags


def _files_in(view: FolderView) -> dict[tuple[str, str], str]:
    """Each player's data by world and id. Where both layouts have it, that of the newer."""
    matches = filter(None, map(_PLAYER.fullmatch, sorted(view.entries)))
    return {(match[1] or ROOT, match[2]): match[0] for match in matches}


def _play_time(view: FolderView, paths: set[str]) -> int | None:
    stats = [path for path in sorted(paths) if "stats/" in path and view.has_file(path)]
    if not stats:
        return None
    ticks = dig(view.json(stats[0]), "stats", "minecraft:custom", "minecraft:play_time")
    return ticks // _TICKS_PER_SECOND if isinstance(ticks, int) else None
