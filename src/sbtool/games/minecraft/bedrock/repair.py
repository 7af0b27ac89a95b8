"""A new world from the tables and logs that survive."""

from __future__ import annotations

import itertools
import struct
from collections.abc import Callable, Iterator, Sequence

from sbtool.core.errors import FormatError, RefusedError
from sbtool.core.files import locks
from sbtool.core.files.safe_write import Destination
from sbtool.documents.repair_report import (
    RECOVERED,
    STATUSES,
    LostRange,
    PartStatus,
    Repaired,
    RepairedPart,
    RepairReport,
)
from sbtool.games.minecraft.bedrock.documents import rules
from sbtool.games.minecraft.bedrock.storage import derived_changes, keys
from sbtool.games.minecraft.bedrock.storage.copies import Member, members_of, write_world
from sbtool.games.minecraft.bedrock.storage.folders import LEVEL, OLD_LEVEL
from sbtool.games.minecraft.bedrock.storage.keys import ChunkKey, ChunkPlace
from sbtool.games.minecraft.bedrock.storage.world import World, raw_key
from sbtool.games.minecraft.formats.leveldb.building import database_files
from sbtool.games.minecraft.formats.leveldb.coding import Entry, Pair, sequence_of
from sbtool.games.minecraft.formats.leveldb.files import Files, is_database_file
from sbtool.games.minecraft.formats.leveldb.salvage import DatabaseSalvage

_NO_MANIFEST = PartStatus("uncertain", "the manifest is lost, so this may be an older copy, or was deleted")
_NEAR_DAMAGE = PartStatus("uncertain", "a damaged table may have held a part of it, or a newer copy")
_UNREADABLE = PartStatus("lost", "a value of it could not be read, and is left out")
_GONE = PartStatus("lost", "it was in a damaged part of a table")
# A chunk's dimension, x and z; or _NAMED and the number of a key.
_PART_ID = struct.Struct("<Iii")
_NAMED = 0xFFFFFFFF


def repair_world(
    world: World,
    destination: Destination,
    backups: Sequence[World],
    advance: Callable[[int], object],
    with_level: bool,
) -> Repaired:
    if world.protection:
        problem = f"is a {world.protection} world, which is encrypted and not damaged"
        raise RefusedError(f"{world.name}: {problem}", "it is left as it is; only the game can open it")
    if world.source is None:
        locks.require_unlocked(world.path)
    rescue = _Rescue(world, backups, advance)
    return write_world(world, destination, rescue.members(with_level)), rescue.report


class _Rescue:
    def __init__(self, world: World, backups: Sequence[World], advance: Callable[[int], object]) -> None:
        self._world = world
        self._advance = advance
        self.report = RepairReport("bedrock-world", "part", self._describe)
        self._names: list[bytes] = []
        self._all_backups = backups
        self._backups = [backup for backup in backups if self._opens(backup)]
        self._files = Files(world.database_folder)
        self._salvage = DatabaseSalvage(self._files, [backup.database for backup in self._backups])
        self._actors: set[bytes] = set()
        self._lost_actors: set[bytes] = set()
        # What the wrecks of blocks name, until it turns up elsewhere.
        self._unseen = {_owner(key) for gap in self._salvage.gaps for key in gap.keys if keys.is_known(key)}

    def members(self, with_level: bool) -> Iterator[Member]:
        prefix = self._world.database_prefix
        level = self._level() if prefix and with_level else None

        def is_kept(path: str) -> bool:
            is_replaced = path.startswith(prefix) and is_database_file(path.removeprefix(prefix))
            return not is_replaced and not (level and path == LEVEL)

        yield from members_of(self._world.folder, is_kept)
        if level:
            yield LEVEL, [level]
        # No file has the name of an old one, so that the two databases cannot be mixed up.
        for name, data in database_files(self._pairs(), self._files.highest_number + 2):
            yield prefix + name, [data]

    def _opens(self, backup: World) -> bool:
        try:
            return backup.database is not None
        except FormatError as error:
            self.report.warnings.append(f"{backup.name}: is damaged too, and is not used ({error})")
            return False

    def _level(self) -> bytes | None:
        """None if the world's own stays."""
        own = self._world
        for world, name in [(own, LEVEL), (own, OLD_LEVEL), *((each, LEVEL) for each in self._all_backups)]:
            try:
                level = world.read_level(name)
            except FormatError:
                continue
            if not any(finding.severity == "fault" for finding in level.check()):
                if (world, name) == (own, LEVEL):
                    return None
                self._add(LEVEL.encode(), PartStatus("from_backup", world.folder.where(name)))
                return level.file.to_bytes()
        self._add(LEVEL.encode(), PartStatus("lost", "no sound copy survives, and the game needs one"))
        self.report.warnings.append(f"{LEVEL} is damaged or gone: add --from BACKUP, or copy another world's")
        return None

    def _pairs(self) -> Iterator[Pair]:
        is_empty = True
        for _, group in itertools.groupby(self._salvage.entries(), _neighbourhood):
            by_owner: dict[ChunkPlace | bytes, list[Entry]] = {}
            for entry in group:
                by_owner.setdefault(_owner(entry[0]), []).append(entry)
            pairs = sorted(pair for owner, each in by_owner.items() for pair in self._mended(owner, each))
            is_empty = is_empty and not pairs
            self._advance(len(pairs))
            yield from pairs
        self._report_losses()
        if is_empty and (self.report.lost_ranges or self._salvage.manifest is None):
            raise FormatError(
                self._world.name, None, "nothing in it can be rescued", "restore it from a backup"
            )

    def _mended(self, owner: ChunkPlace | bytes, entries: list[Entry]) -> list[Pair]:
        outcomes = [self._outcome(entry, isinstance(owner, ChunkPlace)) for entry in entries]
        kept = {}
        for key, _, data in entries:
            if not rules.is_unreadable(key, data):
                kept[key] = data
            elif spare := self._spare(key):
                kept[key] = spare[1]
                outcomes.append(PartStatus("from_backup", spare[0]))
            else:
                outcomes.append(_UNREADABLE)
        outcome = max(outcomes, key=lambda outcome: STATUSES.index(outcome.status))
        self._unseen.discard(owner)
        self._add(owner, outcome)
        if isinstance(owner, ChunkPlace):
            return list((kept if outcome == RECOVERED else _with_true_checksums(owner, kept)).items())
        if keys.is_actor(owner):
            (self._actors if kept else self._lost_actors).add(owner)
        elif keys.digest_place(owner) and kept and (self._salvage.gaps or self._lost_actors):
            ids = derived_changes.actor_ids(kept[owner])
            kept[owner] = b"".join(each for each in ids if keys.ACTOR + each in self._actors)
        return list(kept.items())

    def _outcome(self, entry: Entry, is_of_chunk: bool) -> PartStatus:
        salvage, (key, rank, _) = self._salvage, entry
        if (sequence := sequence_of(rank)) < 0:
            return PartStatus("from_backup", self._backups[-1 - sequence].name)
        is_from_log = salvage.is_from_log(entry)
        first, last = (key[:8], key[:8] + b"\xff") if is_of_chunk else (key, key)
        if (is_of_chunk or not is_from_log) and any(gap.touches(first, last) for gap in salvage.gaps):
            return _NEAR_DAMAGE
        if is_from_log:
            return RECOVERED
        for table, number in salvage.restored:
            if table.first_key <= key <= table.last_key:
                return PartStatus("from_backup", self._backups[number].name)
        return RECOVERED if salvage.manifest else _NO_MANIFEST

    def _spare(self, key: bytes) -> tuple[str, bytes] | None:
        for backup in self._backups:
            for _, data in backup.database.pairs(key, key + b"\0", lambda error: None):
                if not rules.is_unreadable(key, data):
                    return backup.name, data
        return None

    def _report_losses(self) -> None:
        ranges = self.report.lost_ranges
        for owner in sorted(self._unseen, key=lambda owner: (isinstance(owner, bytes), owner)):
            self._add(owner, _GONE)
        for name, number in self._salvage.restored_logs.items():
            self._add(name.encode(), PartStatus("from_backup", self._backups[number].name))
        for low, high, _ in self._salvage.gaps:
            ranges.append(
                LostRange(low.hex() or None, (high and high.hex()) or None, keys.range_text(low, high))
            )
        for where in dict.fromkeys(error.where for error in self._salvage.logs.damage):
            ranges.append(LostRange(None, None, f"that was saved in the damaged part of {where}"))
        if self._salvage.manifest is None:
            self.report.warnings.append(
                "without the manifest, a missing table cannot be noticed, and deleted data may have returned"
            )

    def _add(self, owner: ChunkPlace | bytes, outcome: PartStatus) -> None:
        if isinstance(owner, bytes):
            self._names.append(owner)
        numbers = owner if isinstance(owner, ChunkPlace) else (_NAMED, len(self._names) - 1, 0)
        self.report.add(_PART_ID.pack(*numbers), outcome)

    def _describe(self, part_id: bytes) -> RepairedPart:
        kind, x, z = _PART_ID.unpack(part_id)
        if kind != _NAMED:
            return RepairedPart(keys.chunk_kind(kind), (x, z))
        key = self._names[x]
        if place := keys.digest_place(key):
            return RepairedPart(f"list of entities of {str(place).rpartition(' ')[0]}", (place.x, place.z))
        if keys.is_actor(key):
            return RepairedPart("entity", key=key[len(keys.ACTOR) :].hex())
        name = keys.key_name(key)
        return RepairedPart(
            "world file" if name == LEVEL or name in self._salvage.restored_logs else "key", key=name
        )


def _owner(key: bytes) -> ChunkPlace | bytes:
    return parsed.place if (parsed := keys.parse_chunk_key(key)) else key


def _neighbourhood(entry: Entry) -> bytes:
    """The same for all the keys at one chunk's position."""
    return entry[0][:8] if keys.parse_prefix(entry[0][:8]) else entry[0]


def _with_true_checksums(place: ChunkPlace, pairs: dict[bytes, bytes]) -> dict[bytes, bytes]:
    key = place.key(keys.CHECKSUMS)
    if key not in pairs:
        return pairs
    summed = [
        each
        for each in derived_changes.parse_checksums(place, pairs[key]) or ()
        if each.tag in keys.TAG_NAMES
    ]
    records: dict[ChunkKey, bytes | None] = {each: pairs.get(raw_key(each)) for each in summed}
    return pairs | {key: derived_changes.updated_checksums(place, pairs[key], records)}
