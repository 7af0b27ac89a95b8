"""An open Bedrock world: its level.dat, and its database by chunk, player and entity."""

from __future__ import annotations

import contextlib
import functools
import itertools
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from sbtool.core.damage import OnDamage, stop_at_damage
from sbtool.core.errors import FormatError
from sbtool.core.files.folder_view import DiskFolder, Folder
from sbtool.core.files.source import Source
from sbtool.core.values import Value, dig
from sbtool.documents.foreign import UnknownFormatError
from sbtool.documents.repair_report import NamedFolder
from sbtool.games.minecraft.bedrock.storage import folders, keys, values
from sbtool.games.minecraft.bedrock.storage.folders import DATABASE, LEVEL
from sbtool.games.minecraft.bedrock.storage.keys import ChunkKey, ChunkPlace
from sbtool.games.minecraft.documents.file import NbtDocument
from sbtool.games.minecraft.formats.leveldb.coding import Pair
from sbtool.games.minecraft.formats.leveldb.database import Database
from sbtool.games.minecraft.formats.leveldb.files import is_database_file

LOCAL = "local"
#: The game stores where a player's eyes are.
EYE_HEIGHT = 1.62001
REPAIR_HINT = "`sbtool repair WORLD -o OUT` makes a new world of what survives"

#: All that is stored under one chunk's keys.
Records = dict[ChunkKey, bytes]


class ProtectedError(UnknownFormatError):
    """The world is encrypted, which is no damage."""


class World:
    """An open world. `folder` is the world's own, or the database's if that lies in no world."""

    def __init__(self, name: str, folder: Folder, source: Source | None = None, prefix: str = "") -> None:
        self.name = name
        self.path = Path(name)
        self.folder = folder
        #: The archive, if it is in one, and the start of its members' names there.
        self.source = source
        self.prefix = prefix
        is_bare = DATABASE not in folder.folders
        self.database_folder = folder if is_bare else folder.folders[DATABASE]
        self.database_prefix = "" if is_bare else f"{DATABASE}/"
        #: How the database's files were before any was read.
        self.stamps = stamps_in(self.path / self.database_prefix) if isinstance(folder, DiskFolder) else {}
        self.protection = folders.protection_of(self.database_folder)

    @classmethod
    def in_folder(cls, path: Path) -> World | None:
        if not os.path.isdir(path / DATABASE):
            return None
        folder = DiskFolder(path)
        return cls(os.fspath(path), folder) if folders.is_world(folder) else None

    @classmethod
    def around_database(cls, path: Path) -> World | None:
        """Like `in_folder`, but also from a database's own folder, or one that has nothing but that."""
        if path.name == DATABASE and (world := cls.in_folder(path.parent)):
            return world
        folder = DiskFolder(path)
        is_one = folders.is_database(folder.folders.get(DATABASE, folder))
        return cls(os.fspath(path), folder) if is_one else None

    @classmethod
    def in_archive(cls, source: Source) -> World | None:
        found = folders.world_in_archive(source)
        return found and cls(source.name, found[0], source, found[1])

    @classmethod
    def of_backup(cls, backup: Source | NamedFolder, of: World) -> World:
        if isinstance(backup, Source):
            world = cls.in_archive(backup)
        else:
            world = cls(*backup) if DATABASE in backup.folder.folders else None
        if world is None:
            raise FormatError(backup.name, None, f"is no Bedrock world, and so no backup of {of.name}")
        seeds = {each.seed for each in (world, of)} - {None}
        if len(seeds) > 1:
            raise FormatError(backup.name, None, f"is not a backup of {of.name}: it has another seed")
        return world

    def require_plain(self) -> None:
        if self.protection:
            problem = f"is a {self.protection} world, whose database is encrypted"
            raise ProtectedError(self.name, None, problem, "it is not damaged, but only the game can open it")

    @functools.cached_property
    def database(self) -> Database:
        self.require_plain()
        try:
            return Database(self.database_folder)
        except FormatError as error:
            error.hint = error.hint or REPAIR_HINT
            raise

    def require_tables(self) -> None:
        """Refuse a missing table: the game would not open the world, nor a walk know what it misses."""
        for listed in self.database.manifest.tables:
            if listed.number not in self.database.files.tables:
                raise FormatError(
                    self.database.table(listed).where, None, "the table is missing", REPAIR_HINT
                )

    @functools.cached_property
    def level(self) -> NbtDocument:
        return self.read_level()

    @property
    def seed(self) -> int | None:
        seed = self._setting("RandomSeed")
        # Older versions keep only 32 bits of it.
        return seed & 0xFFFFFFFF if isinstance(seed, int) else None

    @property
    def title(self) -> str | None:
        return name if isinstance(name := self._setting("LevelName"), str) else None

    @property
    def game_version(self) -> list[int] | None:
        version = self._setting("lastOpenedWithVersion")
        return version[:3] if isinstance(version, list) and all(isinstance(n, int) for n in version) else None

    @functools.cached_property
    def named_dimensions(self) -> dict[int, str]:
        """The names of the game's own and then of add-ons', by number."""
        return keys.DIMENSIONS | self._add_on_dimensions()

    def _add_on_dimensions(self) -> dict[int, str]:
        """Damage to their table is left for `check` to tell."""
        try:
            data = self.database.get(keys.DIMENSION_TABLE)
            entries = dig(self.decode(keys.DIMENSION_TABLE, data), "entries") if data else None
        except FormatError:
            return {}
        listed = entries.items() if isinstance(entries, dict) else ()
        numbered = {int(number): name for name, number in listed if isinstance(number, int)}
        return {
            number: numbered[number]
            for number in sorted(numbered.keys() - keys.DIMENSIONS.keys())
            if number in keys.DIMENSION_NUMBERS
        }

    def dimension_name(self, number: int) -> str:
        """What paths call a dimension: `nether`, an add-on's name for its own, or else the number."""
        return self.named_dimensions.get(number) or keys.dimension_name(number)

    def _setting(self, name: str) -> Value:
        try:
            return dig(self.level.file.value, name)
        except FormatError:
            return None

    def read_level(self, name: str = LEVEL) -> NbtDocument:
        if name not in self.folder.files:
            raise FormatError(self.folder.where(name), None, "is missing")
        with self.folder.open(name) as source:
            if not source.size:
                raise FormatError(source.name, 0, "the file is empty")
            return NbtDocument.read(source)

    def where(self, key: bytes) -> str:
        return f"{self.name}: {keys.label(key)}"

    def decode(self, key: bytes, data: bytes) -> Value:
        return values.decode(key, data, self.where(key))

    def decode_or_keep(self, key: bytes, data: bytes, on_damage: OnDamage) -> Value:
        """Decode a value. A damaged one stays bytes, so that others can be read, and it can be deleted."""
        try:
            return self.decode(key, data)
        except FormatError as error:
            on_damage(error)
            return data

    def records(self, place: ChunkPlace) -> Records:
        found = chunks_among(self.database.with_prefix(place.prefix))
        return {key: data for each, records in found if each == place for key, data in records.items()}

    def chunks(self, on_damage: OnDamage = stop_at_damage) -> Iterator[tuple[ChunkPlace, Records]]:
        return chunks_among(self.database.pairs(on_damage=on_damage))

    def players(self, on_damage: OnDamage = stop_at_damage) -> Iterator[tuple[str, Pair]]:
        """Each player by the name that paths give it, the local one first."""
        for prefix in (keys.LOCAL_PLAYER, keys.PLAYER):
            for key, data in self.database.with_prefix(prefix, on_damage):
                if (name := self.player_name(key, data)) is not None:
                    yield name, (key, data)

    def player_name(self, key: bytes, data: bytes) -> str | None:
        if key == keys.LOCAL_PLAYER:
            return LOCAL
        if not values.is_player(key, data) or keys.key_name(key).startswith("0x"):
            return None
        name = key.removeprefix(keys.SERVER_PLAYER if key.startswith(keys.SERVER_PLAYER) else keys.PLAYER)
        return name.decode() if self.player_key(name.decode()) == key else None

    def player_key(self, name: str) -> bytes:
        """The key at which a player is, or would be."""
        if name == LOCAL:
            return keys.LOCAL_PLAYER
        raw = name.encode("utf-8", "surrogatepass")
        new, old = keys.SERVER_PLAYER + raw, keys.PLAYER + raw
        is_old = self.database.get(new) is None and values.is_player(old, self.database.get(old) or b"")
        return old if is_old and not old.startswith(keys.SERVER_PLAYER) else new


def chunks_among(pairs: Iterable[Pair]) -> Iterator[tuple[ChunkPlace, Records]]:
    """Group pairs by chunk. An overworld chunk's keys lie around those of other dimensions at its place."""
    for _, group in itertools.groupby(pairs, lambda pair: pair[0][:8]):
        chunks: dict[ChunkPlace, Records] = {}
        for key, data in group:
            if parsed := keys.parse_chunk_key(key):
                chunks.setdefault(parsed.place, {})[parsed] = data
        yield from chunks.items()


def raw_key(key: ChunkKey) -> bytes:
    return key.place.key(key.tag, key.y)


def stamps_in(database: Path) -> dict[str, tuple[int, int]]:
    """The size and time of each file of a database."""
    stamps = {}
    for name in filter(is_database_file, os.listdir(database)):
        with contextlib.suppress(FileNotFoundError):
            status = os.stat(database / name)
            stamps[name] = status.st_size, status.st_mtime_ns
    return stamps
