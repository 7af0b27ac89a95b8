"""Giving a player another UUID, as a server does when it goes from online to offline or back."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple
from uuid import UUID

from sbtool.core.damage import OnDamage
from sbtool.core.errors import FormatError, RefusedError, UsageError
from sbtool.games.minecraft.blocks.chunk import Chunk
from sbtool.games.minecraft.blocks.sweep import SweepResult
from sbtool.games.minecraft.blocks.uuids import mentions_uuid, replace_uuid
from sbtool.games.minecraft.blocks.world import Dimension, WorldPatch
from sbtool.games.minecraft.chunks.java_chunk import JavaChunk
from sbtool.games.minecraft.chunks.terrain import compounds_in
from sbtool.games.minecraft.worlds.level import Level, read_file
from sbtool.games.minecraft.worlds.players import PLAYER_FILES, Player, Roster, offline_uuid, parse_uuid

ONLINE, OFFLINE = "online", "offline"
_NAME_BASED = 3


def online_uuid(roster: Roster, name: str) -> UUID | None:
    listed = (uuid for uuid, known in roster.cached_names.items() if known.casefold() == name.casefold())
    return next((uuid for uuid in listed if uuid.version != _NAME_BASED), None)


def choose_player(roster: Roster, wanted: str, to: str, name: str | None) -> tuple[Player, UUID]:
    """The player and the new id. Of two files with one name, that which does not have the id yet."""
    found = roster.candidates(wanted)
    known = roster.name_of(found[0]) or (wanted if found[0].uuid == offline_uuid(wanted) else None)
    new = _wanted_uuid(roster, name or known, to)
    return roster.only_one(wanted, [one for one in found if one.uuid != new] or found), new


def _wanted_uuid(roster: Roster, name: str | None, wanted: str) -> UUID:
    """`wanted` is online, offline or a UUID."""
    if uuid := parse_uuid(wanted):
        return uuid
    if wanted not in (ONLINE, OFFLINE):
        raise UsageError(f"--to takes online, offline or a UUID, not {wanted!r}")
    if name is None:
        raise UsageError("the player's name is not known", "give it with --name, just as it is spelt")
    uuid = offline_uuid(name) if wanted == OFFLINE else online_uuid(roster, name)
    if uuid is None:
        hint = "give it as --to UUID, or let the player join once while online-mode is true"
        raise UsageError(f"usercache.json has no online id for {name}, and sbtool asks no server", hint)
    return uuid


class Renumbering(NamedTuple):
    old: UUID
    new: UUID

    def in_files(self, world: Path, roster: Roster, may_replace: bool, on_damage: OnDamage) -> WorldPatch:
        """The player's own files, level.dat, and what other players carry or ride."""
        contents: dict[Path, bytes | None] = {}
        for pattern in PLAYER_FILES:
            old, new = (world / pattern.format(uuid) for uuid in self)
            if new.exists():
                if not may_replace:
                    hint = "if it is from a first visit under the new id, --force replaces it"
                    raise RefusedError(f"{new}: already exists", hint)
                contents[new] = None
            if old.is_file():
                contents |= {old: None, new: self._own_file(old)}
        level = Level.of(world)
        if level.path and level.file and replace_uuid(level.root, *self):
            contents[level.path] = level.file.to_bytes()
        for path in (player.file for player in roster.players if player.file and player.file not in contents):
            try:
                file = read_file(path)
            except FormatError as error:
                on_damage(error)
            else:
                if replace_uuid(file.value, *self):
                    contents[path] = file.to_bytes()
        return WorldPatch(contents)

    def in_chunk(self, dimension: Dimension, chunk: Chunk) -> SweepResult:
        """Pets, and whatever else remembers the player: foxes, villagers, thrown tridents."""
        assert isinstance(chunk, JavaChunk)
        swept = SweepResult()
        for folder, holder, key in chunk.entity_lists():
            for entity in compounds_in(holder, key):
                if replace_uuid(entity, *self):
                    swept.kinds[str(entity.get("id"))] += 1
                    chunk.mark_edited(folder)
        if mentions_uuid(chunk.terrain.level.get(chunk.terrain.block_entities_key), self.old):
            swept.files.add(chunk.file)
        return swept

    def _own_file(self, path: Path) -> bytes:
        try:
            if path.suffix != ".json":
                file = read_file(path)
                replace_uuid(file.value, *self)
                return file.to_bytes()
        except FormatError:
            # The game's spare copy moves along even if it is damaged.
            if path.suffix == ".dat":
                raise
        return path.read_bytes()
