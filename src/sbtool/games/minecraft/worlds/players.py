"""The players of a Java world, by name or UUID."""

from __future__ import annotations

import contextlib
import hashlib
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import NamedTuple
from uuid import UUID

from sbtool.core.errors import NotFoundError, SbtoolError, UsageError, describe_error
from sbtool.core.files.source import Source
from sbtool.core.json.read import read_json
from sbtool.core.values import Value, dig
from sbtool.core.wording import first_few
from sbtool.games.minecraft.blocks.uuids import own_uuid, uuid_in
from sbtool.games.minecraft.blocks.world import dimension_numbered
from sbtool.games.minecraft.chunks.terrain import Compound
from sbtool.games.minecraft.worlds.folders import above
from sbtool.games.minecraft.worlds.level import Level, read_file
from sbtool.saves.folder.save_folder import names_in

#: As PLAYER, whoever plays the world in single player.
HOST = "local"
#: The oldest first. In the first, before 1.7.6, a file is named after its player.
_FOLDERS = ("players", "playerdata", "players/data")
#: All of one player's files: four up to 1.21.11, and the same four from 26.1.
PLAYER_FILES = (
    "playerdata/{}.dat",
    "playerdata/{}.dat_old",
    "stats/{}.json",
    "advancements/{}.json",
    "players/data/{}.dat",
    "players/data/{}.dat_old",
    "players/stats/{}.json",
    "players/advancements/{}.json",
)
_SHORTEST_ID = 4
_NAMES_SHOWN = 12


class Player(NamedTuple):
    uuid: UUID | None
    name: str | None
    #: None for one who is only in level.dat.
    file: Path | None
    is_host: bool = False

    def __str__(self) -> str:
        return self.name or str(self.uuid or "the local player")


class Roster:
    def __init__(self, world: Path, level: Level) -> None:
        self._world = world
        self._level = level
        #: Why a list of names was passed over, once `cached_names` has been read.
        self.unread: list[str] = []

    @property
    def host_tags(self) -> Compound:
        """Up to 1.21.11 level.dat has the single player's own copy, which the game prefers to the file."""
        tags = self._level.data.get("Player")
        return tags if isinstance(tags, dict) else {}

    @cached_property
    def cached_names(self) -> dict[UUID, str]:
        """From the lists that a server keeps beside the world, and a launcher above its saves."""
        names: dict[UUID, str] = {}
        for folder in (above(above(self._world)), above(self._world), self._world):
            for file in ("usernamecache.json", "whitelist.json", "ops.json", "usercache.json"):
                try:
                    names.update(_names_listed_in(folder / file))
                except (OSError, SbtoolError) as error:
                    self.unread.append(describe_error(error))
        return names

    @cached_property
    def players(self) -> list[Player]:
        host = own_uuid(self.host_tags) or uuid_in(self._level.data.get("singleplayer_uuid"))
        offline = {offline_uuid(name): name for name in self.cached_names.values()}
        found: dict[UUID | str, Player] = {}
        for folder in (self._world / name for name in _FOLDERS):
            for stem in sorted(name[:-4] for name in names_in(folder) if name.endswith(".dat")):
                file, uuid = folder / f"{stem}.dat", parse_uuid(stem)
                if uuid and str(uuid) == stem:
                    name = self.cached_names.get(uuid) or offline.get(uuid)
                    found[uuid] = Player(uuid, name, file, uuid == host)
                elif folder.name == "players":
                    found[stem] = Player(None, stem, file)
        players = list(found.values())
        if self.host_tags and host not in found:
            # Before level.dat had a UUID, a single player's world had only that player's file.
            if host is None and len(players) == 1:
                return [players[0]._replace(is_host=True)]
            players.append(Player(host, self.cached_names.get(host) if host else None, None, True))
        return players

    def tags_of(self, player: Player) -> Compound:
        """As the game would load them."""
        if player.file is None or (player.is_host and self.host_tags and not self.is_served):
            return self.host_tags
        tags: Compound = read_file(player.file).value
        return tags

    def name_of(self, player: Player) -> str | None:
        """Bukkit writes it into the file."""
        with contextlib.suppress(SbtoolError, OSError):
            name = player.name or dig(self.tags_of(player), "bukkit", "lastKnownName")
            return name if isinstance(name, str) else None
        return None

    def find(self, wanted: str) -> Player:
        return self.only_one(wanted, self.candidates(wanted))

    def candidates(self, wanted: str) -> list[Player]:
        """By UUID, name, `local`, or the start of a UUID; the first of those that anyone matches decides."""
        name, players = wanted.casefold(), self.players
        is_start = len(wanted) >= _SHORTEST_ID
        candidates = (
            (one for one in players if one.uuid and one.uuid == parse_uuid(wanted)),
            (
                one
                for one in players
                if name == (one.name or "").casefold() or one.uuid == offline_uuid(wanted)
            ),
            (one for one in players if one.is_host and name == HOST),
            (one for one in players if (self.name_of(one) or "").casefold() == name),
            (one for one in players if is_start and one.uuid and str(one.uuid).startswith(name)),
        )
        found = next(filter(None, map(list, candidates)), []) if wanted else []
        if not found:
            known = first_few([str(one.name or one.uuid or HOST) for one in players], _NAMES_SHOWN)
            why = "; ".join(self.unread) or "names are known only from usercache.json"
            hint = f"it has {known}; {why}" if players else None
            raise NotFoundError(f"{self._world}: has no player {wanted}", hint)
        return found

    def only_one(self, wanted: str, namesakes: list[Player]) -> Player:
        """A player who has been here online and offline has two files. One named after them is older."""
        newer = [one for one in namesakes if one.uuid] or namesakes
        if len(newer) == 1:
            return newer[0]
        ids = ", ".join(str(one.uuid or one.name) for one in namesakes)
        raise UsageError(f"{wanted} could be {len(namesakes)} players", f"name one of {ids}")

    @property
    def is_served(self) -> bool:
        return (above(self._world) / "server.properties").is_file()


def offline_uuid(name: str) -> UUID:
    """What a server with online-mode=false gives the player of this name, whose case matters."""
    digest = hashlib.md5(f"OfflinePlayer:{name}".encode(errors="replace"), usedforsecurity=False).digest()
    return UUID(bytes=digest, version=3)


def parse_uuid(text: Value) -> UUID | None:
    with contextlib.suppress(ValueError):
        return UUID(text) if isinstance(text, str) else None
    return None


def whereabouts(tags: Compound) -> tuple[str | None, list[float] | None]:
    """A player's dimension and position."""
    dimension, position = tags.get("Dimension"), tags.get("Pos")
    name = dimension_numbered(dimension) if isinstance(dimension, int) else dimension
    is_placed = isinstance(position, list) and all(isinstance(axis, int | float) for axis in position)
    return name if isinstance(name, str) else None, position if is_placed else None


def _names_listed_in(path: Path) -> Iterator[tuple[UUID, str]]:
    if not path.is_file():
        return
    with Source.open(path) as source:
        listed = read_json(source)
    if isinstance(listed, list):
        pairs = [(dig(entry, "uuid"), dig(entry, "name")) for entry in listed]
    else:
        pairs = list(listed.items()) if isinstance(listed, dict) else []
    for text, name in pairs:
        if (uuid := parse_uuid(text)) and isinstance(name, str):
            yield uuid, name
