"""The characters and worlds in a save folder or a snapshot, by the names that players know."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from sbtool.core.errors import NotFoundError, SbtoolError, UsageError, describe_error
from sbtool.core.files.source import Source
from sbtool.core.json.read import read_json
from sbtool.core.values import Value, dig
from sbtool.core.wording import first_few
from sbtool.documents.detect import identify
from sbtool.games.starbound.documents.world import WorldDocument
from sbtool.games.starbound.formats.game_text import strip_markup
from sbtool.games.starbound.formats.world.metadata import world_facts
from sbtool.saves.entries import (
    ROOT,
    Entries,
    Entry,
    child_of,
    is_within,
    name_of,
    on_disk,
    parent_of,
    stem_of,
)
from sbtool.saves.feedback import SILENT, Feedback
from sbtool.saves.folder.recognising import MINECRAFT, STARBOUND, STARMADE, SaveFolder
from sbtool.saves.folder.scan import Scan

Kind = Literal["character", "world", "folder"]

_SPARES = ("", ".bak1", ".bak2", ".bak3")
_MINECRAFT_PLAYER = re.compile(r"(?:(.*)/)?(?:playerdata|players/data)/([0-9a-f-]{36})\.dat")
_MINECRAFT_PLAYER_FILES = (
    "playerdata/{}.dat",
    "playerdata/{}.dat_old",
    "stats/{}.json",
    "advancements/{}.json",
    "players/data/{}.dat",
    "players/data/{}.dat_old",
    "players/stats/{}.json",
    "players/advancements/{}.json",
)
_STARMADE_PLAYER = re.compile(r"(?:.*/)?ENTITY_PLAYERSTATE_([^/]+)\.ent")
_STARMADE_WORLD = re.compile(
    r"(?:server-database/)?(?:[^/]+/)?(?:DATA|index|FACTIONS\.fac|ENTITY_[^/]+\.ent)"
)
_TICKS_PER_SECOND = 20
_SHORTEST_ID = 4
_NAMES_SHOWN = 12


class Item(NamedTuple):
    kind: Kind
    #: A uuid, or the name of a world's file or folder.
    id: str
    #: The chief file or folder.
    path: str
    #: All that belongs to it, whether it exists or not.
    paths: frozenset[str]
    #: None if the file does not open.
    name: str | None
    played_seconds: float | None = None

    def __str__(self) -> str:
        return self.id if self.name in (None, self.id) else f"{self.name} ({self.id})"


class Contents:
    def __init__(
        self,
        folder: SaveFolder,
        entries: Entries,
        locate: Callable[[Entry], str],
        feedback: Feedback = SILENT,
    ) -> None:
        """`locate` gives the file that holds an entry's bytes."""
        self.folder = folder
        self.entries = entries
        self._locate = locate
        self._feedback = feedback

    @classmethod
    def of(cls, folder: SaveFolder, feedback: Feedback = SILENT) -> Contents:
        return cls(folder, Scan(folder).entries, lambda entry: on_disk(folder.path, entry.path), feedback)

    def open(self, path: str) -> Source:
        place = self._locate(self.entries[path])
        return Source(open(place, "rb", buffering=0), on_disk(self.folder.path, path), Path(place))

    def has_file(self, path: str) -> bool:
        return path in self.entries and self.entries[path].type == "file"

    def files_of(self, item: Item) -> list[Entry]:
        found = [self.entries[path] for path in item.paths if path in self.entries]
        if any(entry.type == "folder" for entry in found):
            found = [entry for path, entry in self.entries.items() if is_within(path, item.paths)]
        return [entry for entry in found if entry.type == "file"]

    def real(self, folder: str) -> str:
        """Where `player` or `universe` is, which may be a link to another folder of the save."""
        entry = self.entries.get(folder)
        if entry is None or entry.type != "link":
            return folder
        target = os.path.normpath(self.folder.path / entry.link).removeprefix(f"{self.folder.path}{os.sep}")
        return path if (path := target.replace(os.sep, "/")) in self.entries else folder

    def items(self, kind: Kind) -> list[Item]:
        finders = {
            (STARBOUND, "character"): self._starbound_characters,
            (STARBOUND, "world"): self._starbound_worlds,
            (MINECRAFT, "character"): self._minecraft_characters,
            (MINECRAFT, "world"): self._minecraft_worlds,
            (STARMADE, "character"): self._starmade_characters,
            (STARMADE, "world"): self._starmade_worlds,
        }
        found = finders[self.folder.game, kind]()
        return sorted(found, key=lambda item: (item.name is None, (item.name or "").casefold(), item.path))

    def find(self, kind: Kind, wanted: str) -> Item:
        """By path, id, name, or the start of an id; the first of those that anything matches decides."""
        items = self.items(kind)
        name, as_id = _plain(wanted), wanted.lower().replace(":", "_")
        tests: list[Callable[[Item], bool]] = [
            lambda item: wanted in (item.path, name_of(item.path)) or item.id.lower() == as_id,
            lambda item: item.name == name,
            lambda item: (item.name or "").casefold() == name.casefold() != "",
            lambda item: kind == "character" and len(wanted) >= _SHORTEST_ID and item.id.startswith(as_id),
        ]
        found = next(filter(None, (list(filter(test, items)) for test in tests)), [])
        if not found:
            known = first_few([item.name or item.id for item in items], _NAMES_SHOWN)
            hint = f"there are {known}" if items else None
            raise NotFoundError(f"{self.folder.path}: no {kind} is called {wanted}", hint)
        if len(found) > 1:
            ids = [item.id for item in found]
            choices = ids if len(set(ids)) == len(ids) else [item.path for item in found]
            raise UsageError(f"{wanted} could be {len(found)} {kind}s", f"name one of {', '.join(choices)}")
        return found[0]

    def _starbound_characters(self) -> Iterator[Item]:
        for path in self._files_in(self.real("player"), (".player",)):
            facts, stem = self._facts(path), stem_of(path)
            uuid = facts["uuid"] if isinstance(facts.get("uuid"), str) else stem
            # OpenStarbound lets a character's files have any name.
            paths = {*self._starbound_paths(stem), *self._starbound_paths(uuid)}
            yield _item(
                "character", uuid, path, paths | {path}, facts.get("name"), facts.get("played_seconds")
            )

    def _starbound_paths(self, uuid: str) -> list[str]:
        player = self.real("player")
        rotated = [f"{uuid}.{suffix}{spare}" for suffix in ("player", "shipworld") for spare in _SPARES]
        return [
            *(f"{folder}/{name}" for folder in (player, f"{player}/backup") for name in rotated),
            f"{player}/{uuid}.metadata",
            f"{self.real('universe')}/{uuid}.clientcontext",
        ]

    def _starbound_worlds(self) -> Iterator[Item]:
        paths = self._files_in(self.real("universe"), (".world", ".tempworld"))
        total = sum(self.entries[path].size for path in paths)
        with self._feedback.progress("Reading worlds", total) as advance:
            for path in paths:
                facts = self._facts(path)
                name = facts and (facts.get("name") or facts.get("dungeon") or stem_of(path))
                advance(self.entries[path].size)
                yield _item("world", stem_of(path), path, {path}, name)

    def _minecraft_worlds(self) -> Iterator[Item]:
        levels = (path for path in self.entries if name_of(path) in ("level.dat", "level.dat_old"))
        for world in {parent_of(path) for path in levels if path.count("/") <= 2}:
            facts = self._facts(child_of(world, "level.dat"))
            yield _item(
                "world",
                self._folder_name(world),
                world,
                {world},
                facts.get("name"),
                facts.get("played_seconds"),
            )

    def _minecraft_characters(self) -> Iterator[Item]:
        cache = self._json("usercache.json")
        users = cache if isinstance(cache, list) else []
        names = {str(dig(user, "uuid")): dig(user, "name") for user in users}
        for match in filter(None, map(_MINECRAFT_PLAYER.fullmatch, self.entries)):
            world, uuid = match[1] or ROOT, match[2]
            paths = {child_of(world, name.format(uuid)) for name in _MINECRAFT_PLAYER_FILES}
            played = self._minecraft_play_time(paths)
            yield _item("character", uuid, match[0], paths, names.get(uuid) or uuid, played)

    def _minecraft_play_time(self, paths: set[str]) -> int | None:
        stats = [path for path in sorted(paths) if "stats/" in path and self.has_file(path)]
        if not stats:
            return None
        ticks = dig(self._json(stats[0]), "stats", "minecraft:custom", "minecraft:play_time")
        return ticks // _TICKS_PER_SECOND if isinstance(ticks, int) else None

    def _starmade_worlds(self) -> Iterator[Item]:
        signs = (path for path in self.entries if _STARMADE_WORLD.fullmatch(path))
        for world in {parent_of(path) for path in signs}:
            if not self.has_file(child_of(world, "header.smbph")):
                yield _item("world", self._folder_name(world), world, {world}, self._folder_name(world))

    def _starmade_characters(self) -> Iterator[Item]:
        for match in filter(None, map(_STARMADE_PLAYER.fullmatch, self.entries)):
            body = child_of(parent_of(match[0]), f"ENTITY_PLAYERCHARACTER_{match[1]}.ent")
            yield _item("character", match[1], match[0], {match[0], body}, match[1])

    def _files_in(self, folder: str, suffixes: tuple[str, ...]) -> list[str]:
        named = (path for path in self.entries if path.lower().endswith(suffixes) and "/._" not in path)
        return [path for path in named if parent_of(path) == folder and self.has_file(path)]

    def _folder_name(self, folder: str) -> str:
        return self.folder.path.name if folder == ROOT else name_of(folder)

    def _facts(self, path: str) -> dict[str, Value]:
        """A file's summary. One that does not open is still listed, and can still be restored."""
        try:
            with self.open(path) as source:
                document = identify(source)
                if isinstance(document, WorldDocument):
                    # The summary would walk the whole world.
                    return world_facts(document.world.metadata.record.content)
                return document.summary()
        except (SbtoolError, OSError) as error:
            self._feedback.warn(describe_error(error))
        except KeyError:
            self._feedback.warn(f"{on_disk(self.folder.path, path)}: is missing")
        return {}

    def _json(self, path: str) -> Value:
        if not self.has_file(path):
            return None
        try:
            with self.open(path) as source:
                return read_json(source)
        except (SbtoolError, OSError) as error:
            self._feedback.warn(describe_error(error))
            return None


def _item(kind: Kind, key: str, path: str, paths: set[str], name: Value, played: Value = None) -> Item:
    is_time = isinstance(played, int | float) and played - played == 0
    shown = _plain(name) if isinstance(name, str) else None
    return Item(kind, key, path, frozenset(paths), shown, played if is_time else None)


def _plain(name: str) -> str:
    """Without Starbound's colour codes, or Minecraft's."""
    return re.sub("§.", "", strip_markup(name) or "").strip()
