"""Mending the metadata and the entities of a world that the game's loaders reject."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence

from sbtool.core.errors import FormatError
from sbtool.core.pathtext import format_path
from sbtool.core.values import Value, dig
from sbtool.core.wording import first_few
from sbtool.documents.nodes import Steps
from sbtool.documents.repair_report import RECOVERED, PartStatus
from sbtool.games.starbound.formats.btree.edit import compress
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.entities import encode_entity_sector, name_of
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.metadata import Metadata, encode_metadata
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.repair.damaged_database import DamagedDatabase
from sbtool.games.starbound.repair.repaired_pair import RepairedPair, amended
from sbtool.games.starbound.repair.values import EarlierRecord, Mend, MendedRecord, mend_record
from sbtool.games.starbound.rules.effects import CRASHES
from sbtool.games.starbound.rules.loading import faults_of

_MENDS_SHOWN = 3
#: What tells an entity from the others of its type, and stays as it is.
_IDENTIFYING: dict[str, tuple[Steps, ...]] = {
    "ObjectEntity": (("name",), ("tilePosition",)),
    "PlantEntity": (("tilePosition",), ("pieces", 0, "image")),
    "NpcEntity": (("npcVariant", "seed"), ("npcVariant", "typeName"), ("uniqueId",)),
    "MonsterEntity": (("monsterVariant", "seed"), ("monsterVariant", "type"), ("scriptStorage", "spawnTime")),
    "ItemDropEntity": (("position",), ("item", "content", "name")),
    "StagehandEntity": (("position",), ("type",), ("uniqueId",)),
}


def mended_metadata(
    item: RepairedPair, metadata: Metadata, backups: Sequence[DamagedDatabase]
) -> RepairedPair:
    record = metadata.record
    if not (isinstance(record, Record) and faults_of(record)):
        return item
    mended = _mended(record, list(_earlier_metadata(backups)))
    value = compress(encode_metadata(metadata.width, metadata.height, mended.record))
    return RepairedPair(item.key, value if mended.mends else item.value, _outcome(item.outcome, mended, ""))


def mended_entities(
    item: RepairedPair, records: list[Record], world: World, backups: Sequence[DamagedDatabase]
) -> tuple[RepairedPair, list[Record]]:
    faulty = {index for index, record in enumerate(records) if faults_of(record)}
    if not faulty:
        return item, records
    earlier = [(backup.name, list(_records_around(backup, keys.region_of(item.key)))) for backup in backups]
    outcome, kept = item.outcome, []
    for index, record in enumerate(records):
        if index not in faulty:
            kept.append(record)
            continue
        copies = [EarlierRecord(name, old) for name, olds in earlier if (old := _counterpart(record, olds))]
        mended, name = _mended(record, copies), name_of(record.content) or record.id
        # Without a backup it is kept for another try, unless it would crash the game.
        if any(backups or fault.effect == CRASHES for fault in mended.left):
            outcome = amended(outcome, "uncertain", f"{name} could not be mended, and was removed")
        else:
            outcome = _outcome(outcome, mended, f"{name}: ")
            kept.append(mended.record)
    trailing = world.decode_entities(Pair(item.key, item.value or b"", 0)).trailing
    return RepairedPair(item.key, compress(encode_entity_sector(kept, trailing)), outcome), kept


def _mended(record: Record, copies: list[EarlierRecord]) -> MendedRecord:
    """Mend value by value. Where that is not enough, a sound copy of the whole record takes its place."""
    mended = mend_record(record, copies)
    for source, old in copies if mended.left else ():
        if not faults_of(old):
            whole = Mend(("content",), old.content, PartStatus("from_backup", source))
            return MendedRecord(record._replace(version=old.version, content=old.content), [whole], [])
    return MendedRecord(record, [], mended.left) if mended.left else mended


def _outcome(outcome: PartStatus, mended: MendedRecord, prefix: str) -> PartStatus:
    if mended.left:
        fault = mended.left[0]
        return amended(
            outcome, "uncertain", f"kept as it is: {prefix}{format_path(fault.steps)}: {fault.problem}"
        )
    first, *others = {mend.outcome for mend in mended.mends}
    if outcome in (RECOVERED, first) and first.status == "from_backup" and not others:
        return first
    is_lossy = any(mend.outcome.status == "lost" for mend in mended.mends)
    change = prefix + first_few(list(map(str, mended.mends)), _MENDS_SHOWN)
    return amended(outcome, "uncertain" if is_lossy else "rebuilt", change)


def _earlier_metadata(backups: Sequence[DamagedDatabase]) -> Iterator[EarlierRecord]:
    for backup in backups:
        if backup.world and backup.metadata:
            record = backup.world.decode_metadata(Pair(keys.METADATA_KEY, backup.metadata, 0)).record
            if isinstance(record, Record):
                yield EarlierRecord(backup.name, record)


def _records_around(backup: DamagedDatabase, region: Region) -> Iterator[Record]:
    """The entities of a region and then of its neighbours, from which a creature may have come."""
    for x in (region[0], region[0] - 1, region[0] + 1):
        for y in (region[1], region[1] - 1, region[1] + 1):
            with contextlib.suppress(FormatError):
                if backup.world and keys.has_key((x, y)):
                    yield from backup.world.entity_sector((x, y)).records


def _counterpart(record: Record, olds: list[Record]) -> Record | None:
    """The same entity among earlier ones, going by whatever tells it apart and is not itself broken."""
    broken = [fault.steps for fault in faults_of(record)]
    marks = {
        path: mark
        for path in _IDENTIFYING.get(record.id, ())
        if not any(path[: len(steps)] == steps for steps in broken)
        if (mark := dig(record.content, *path)) is not None
    }
    alike = [
        old
        for old in olds
        if old.id == record.id and all(dig(old.content, *path) == mark for path, mark in marks.items())
    ]
    scores = [_shared_members(record.content, old.content) for old in alike]
    best = max(scores, default=0)
    is_clear = best and scores.count(best) == 1 and (marks or 2 * best > len(record.content))
    return alike[scores.index(best)] if is_clear else None


def _shared_members(ours: Value, theirs: Value) -> int:
    if not (isinstance(ours, dict) and isinstance(theirs, dict)):
        return 0
    return sum(key in theirs and theirs[key] == member for key, member in ours.items())
