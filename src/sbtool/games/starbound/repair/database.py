"""Repairing a Starbound database: what the salvage finds, filled in from backups, in a new file."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.documents.detect import identify, wrong_kind
from sbtool.documents.repair_report import RECOVERED, LostRange, PartStatus, Repaired, RepairJob, RepairReport
from sbtool.games.starbound.documents.database_check import describe_span, plain_key
from sbtool.games.starbound.documents.world_check import describe_key
from sbtool.games.starbound.formats.btree.header import MODERN, Header
from sbtool.games.starbound.formats.btree.packing import KeyValue
from sbtool.games.starbound.formats.btree.reader import BTree
from sbtool.games.starbound.formats.btree.writer import Shape, write_database
from sbtool.games.starbound.formats.salvage.geometry import find_header
from sbtool.games.starbound.formats.salvage.merge import ChosenValue, ValueHealth
from sbtool.games.starbound.formats.salvage.runs import Certainty
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.repair.damaged_database import DamagedDatabase
from sbtool.games.starbound.repair.repaired_pair import RepairedPair
from sbtool.games.starbound.repair.world import WorldRepair
from sbtool.games.starbound.rules.effects import NOT_REGENERATED, is_ship_name

_DOUBTS = {
    Certainty.STALE: "an older copy; the current one is gone",
    Certainty.PREVIOUS: "as of the save before the last; the current one is gone",
    Certainty.UNPROVEN: "the likeliest copy; nothing survives to prove it current",
    Certainty.MISPLACED: "found out of order, so it may belong elsewhere",
}
_UNPARSED = PartStatus(
    "uncertain", "kept as it is: its checksum holds, but it does not parse or is of another version"
)
_SHIP_GAPS = "a lost region of a ship stays empty, since the game does not build the hull anew"
_LOST = PartStatus("lost", "no whole copy survives")
# Without metadata to go by, a backup must have at least this share of the tiles unchanged.
_LEAST_LIKENESS = 0.1


def repair_database(job: RepairJob) -> Repaired | None:
    source, destination, backups, donor, on_pair = job
    header = find_header(source)
    if header is None:
        return None
    repair = _Repair(DamagedDatabase(BTree(source, header)))
    for backup in backups:
        repair.add_backup(_open_like(header, backup))
    if donor:
        repair.donors.insert(0, _open_like(header, donor))
    shape = Shape(header.name, header.key_size, header.block_size)
    return write_database(destination, shape, repair.pairs(on_pair)), repair.report


def _open_like(header: Header, source: Source) -> DamagedDatabase:
    found = find_header(source)
    if found is None:
        raise wrong_kind(identify(source), "a Starbound database")
    if (found.name, found.key_size) != (header.name, header.key_size):
        problem = f"is a {found.name} database, and cannot stand in for a {header.name}"
        raise FormatError(source.name, None, problem)
    return DamagedDatabase(BTree(source, found))


class BackupMatch(Enum):
    """How far a backup can stand in for what is gone, judged by what survives."""

    #: It agrees with every value that is certain, so nothing suggests that it is older.
    CURRENT = auto()
    OLDER = auto()
    #: Another world, good for its metadata at most.
    STRANGER = auto()


def _side_by_side(streams: Iterable[Iterator[ChosenValue]]) -> Iterator[tuple[bytes, dict[int, ChosenValue]]]:
    """Each key, with the choices of the streams that have it, by their position in `streams`."""
    numbered = (zip(itertools.repeat(number), stream) for number, stream in enumerate(streams))
    merged = heapq.merge(*numbered, key=lambda item: item[1].key)
    return ((key, dict(group)) for key, group in itertools.groupby(merged, lambda item: item[1].key))


def _backup_match(damaged: DamagedDatabase, backup: DamagedDatabase) -> BackupMatch:
    certain = differing = shared_tiles = same_tiles = 0
    for key, found in _side_by_side([damaged.unparsed_choices(), backup.unparsed_choices()]):
        ours, theirs = found.get(0), found.get(1)
        if ours is None or ours.health is not ValueHealth.SOUND:
            continue
        is_same = theirs is not None and theirs.value == ours.value
        certain += ours.certainty.is_certain
        differing += ours.certainty.is_certain and not is_same
        if key[0] == keys.TILES and theirs is not None:
            shared_tiles += 1
            same_tiles += is_same
    if damaged.world:
        identities = damaged.identity(), backup.identity()
        is_alike = same_tiles >= _LEAST_LIKENESS * shared_tiles and (shared_tiles or not differing)
        if not (identities[0] == identities[1] if all(identities) else is_alike):
            return BackupMatch.STRANGER
    return BackupMatch.CURRENT if certain and not differing else BackupMatch.OLDER


class _Repair:
    def __init__(self, damaged: DamagedDatabase) -> None:
        self._damaged = damaged
        self._backups: list[tuple[DamagedDatabase, BackupMatch]] = []
        self.donors: list[DamagedDatabase] = []
        self.report = RepairReport(MODERN, "pair", damaged.describe)

    def add_backup(self, backup: DamagedDatabase) -> None:
        relation = _backup_match(self._damaged, backup)
        if relation is BackupMatch.STRANGER:
            self.report.warnings.append(
                f"{backup.name}: this is another world, so none of its regions are used"
            )
            self.donors.append(backup)
        else:
            self._backups.append((backup, relation))

    def pairs(self, on_pair: Callable[[int], object]) -> Iterator[KeyValue]:
        damaged, report = self._damaged, self.report
        is_covered = any(kin is BackupMatch.CURRENT and not b.salvage.gaps.spans for b, kin in self._backups)
        items, has_lost_region = self._items(), False
        if damaged.world:
            backups = [backup for backup, _ in self._backups]
            items = WorldRepair(damaged, damaged.world, report, is_covered, backups).finish(
                items, self.donors
            )
        for key, value, outcome in items:
            report.add(key, outcome)
            has_lost_region = has_lost_region or (value is None and key[0] in (keys.TILES, keys.ENTITIES))
            on_pair(1)
            if value is not None:
                yield key, value
        self._conclude(is_covered)
        if damaged.world and has_lost_region:
            report.warnings.append(
                f"{damaged.name}: {_SHIP_GAPS if is_ship_name(damaged.name) else NOT_REGENERATED}"
            )

    def _conclude(self, is_covered: bool) -> None:
        damaged, report = self._damaged, self.report
        if leaked := len(damaged.salvage.leaked):
            problem = f"{leaked} pairs in blocks that are neither used nor free were taken as deleted"
            report.warnings.append(f"{damaged.name}: {problem}")
        for span in [] if is_covered else damaged.salvage.gaps.spans:
            low, high = (edge.hex() if edge else None for edge in span)
            report.lost_ranges.append(
                LostRange(low, high, describe_span(span, describe_key if damaged.world else plain_key))
            )
        if (
            report.counts.total() == report.counts["lost"]
            and not report.is_complete
            and damaged.salvage.evidence.broken
        ):
            hint = "restore it from a backup, or name one with --from"
            raise FormatError(damaged.name, None, "nothing in it can be rescued", hint)

    def _items(self) -> Iterator[RepairedPair]:
        spares = (backup.unparsed_choices() for backup, _ in self._backups)
        for key, found in _side_by_side([self._damaged.choices(), *spares]):
            own = found.pop(0, None)
            if own and own.is_trusted:
                yield RepairedPair(key, own.value, RECOVERED)
            elif item := self._from_backups(key, own, found) or (own and _doubtful(own)):
                yield item

    def _from_backups(
        self, key: bytes, own: ChosenValue | None, found: dict[int, ChosenValue]
    ) -> RepairedPair | None:
        if own is None and not self._damaged.salvage.may_have_lost(key):
            return None
        # A copy that is current, or one save old, gives way only to a backup that seems no older.
        recent = (
            own.value if own and own.health is ValueHealth.SOUND and own.certainty > Certainty.STALE else None
        )
        for number, (backup, relation) in enumerate(self._backups, 1):
            spare = found.get(number)
            if spare is None or spare.value is None:
                continue
            is_trusted = spare._replace(health=backup.judge(key, spare.value)).is_trusted
            if is_trusted and (relation is BackupMatch.CURRENT or recent in (None, spare.value)):
                return RepairedPair(key, spare.value, PartStatus("from_backup", backup.name))
        return None


def _doubtful(choice: ChosenValue) -> RepairedPair:
    if choice.value is None:
        return RepairedPair(choice.key, None, _LOST)
    outcome = _UNPARSED if choice.certainty.is_certain else PartStatus("uncertain", _DOUBTS[choice.certainty])
    return RepairedPair(choice.key, choice.value, outcome)
