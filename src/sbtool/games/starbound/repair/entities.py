"""Making rescued entities keep the game's rules. Regions from different saves need not agree."""

from __future__ import annotations

import functools
from collections.abc import Iterator

from sbtool.core.errors import FormatError
from sbtool.core.values import Value
from sbtool.documents.repair_report import RECOVERED, PartStatus, Status
from sbtool.games.starbound.formats.btree.spool import PairSpool
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.area import REGION_SIDE
from sbtool.games.starbound.formats.world.entities import name_of, position_of, with_position
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.moving import home_of, is_harmless_stray
from sbtool.games.starbound.formats.world.spooled import SpooledEntities
from sbtool.games.starbound.formats.world.uniques import UniqueEntry
from sbtool.games.starbound.repair.duplicate_ids import without_duplicates
from sbtool.games.starbound.repair.repaired_pair import RepairedPair, amended
from sbtool.games.starbound.rules.entities import position_findings
from sbtool.games.starbound.rules.wires import Spot, WireEnd, wire_ends, wire_finding, without_ends
from sbtool.games.starbound.rules.world import by_spot, region_of_spot

_CACHED_REGIONS = 16


class EntityRepair:
    """Mends rescued entities. `size` is None unless it is the world's own, and not a guess."""

    def __init__(self, spool: PairSpool, size: tuple[int, int] | None) -> None:
        self._spool = spool
        self._size = size
        self._entities = SpooledEntities(spool)
        self._outcomes: dict[Region, PartStatus] = {}
        self._misplaced: list[Region] = []
        self._wired: set[Region] = set()
        self._objects_in = functools.lru_cache(_CACHED_REGIONS)(self._read_objects)
        #: The regions that were changed, and the unique ids that they held.
        self.mended: dict[Region, set[str]] = {}

    def add(self, item: RepairedPair, records: list[Record], was_mended: bool = False) -> None:
        region = keys.region_of(item.key)
        self._outcomes[region] = item.outcome
        if item.value is not None:
            self._entities.add(region, item.value, records)
        if was_mended:
            self.mended[region] = {entry.id for entry in self._entities.uniques_of(region)}
        if self._faults_of_position(region, records):
            self._misplaced.append(region)
        if any(any(wire_ends(record.content)) for record in records):
            self._wired.add(region)

    def mend(self, indexed: list[UniqueEntry]) -> None:
        """Mend duplicate ids, positions and wires. `indexed` is what the id index says for certain."""
        current = {region for region, outcome in self._outcomes.items() if outcome == RECOVERED}
        for region, records, change in without_duplicates(self._entities, current, indexed):
            self._replace(region, records, "uncertain", change)
        if self._size:
            for region in self._misplaced:
                self._bring_inside(region, self._size)
            self._move_home(self._size)
            for region in self._misplaced:
                for problem in self._faults_of_position(region, self._entities.records(region)):
                    self._report(region, "uncertain", f"kept as it is: {problem}")
        for region in sorted(self._wired):
            self._cut_fatal_wires(region)

    def uniques(self) -> list[UniqueEntry]:
        return self._entities.uniques()

    def items(self) -> Iterator[RepairedPair]:
        for region, outcome in sorted(self._outcomes.items()):
            key = keys.region_key(keys.ENTITIES, region)
            yield RepairedPair(key, self._spool.get(key), outcome)

    def _faults_of_position(self, region: Region, records: list[Record]) -> list[str]:
        findings = position_findings(region, records, self._size) if self._size else ()
        return [f"{each.place}: {each.problem}" for each in findings if each.severity == "fault"]

    def _bring_inside(self, region: Region, size: tuple[int, int]) -> None:
        """Put entities that are outside the world at the height of the region that lists them."""
        y = min(region[1] * REGION_SIDE + REGION_SIDE // 2, size[1] - 1)
        records = self._entities.records(region)
        for index, record in enumerate(records):
            position = position_of(record.content)
            if position and home_of(position, size) is None:
                inside = [position[0], y if isinstance(position[1], int) else float(y)]
                records[index] = record._replace(content=with_position(record.content, inside))
                change = f"{_name(record)} stood outside the world, and was put at {inside[0]:g},{y}"
                self._replace(region, records, "uncertain", change)

    def _move_home(self, size: tuple[int, int]) -> None:
        def stays(region: Region, record: Record) -> bool:
            return is_harmless_stray(region, position_of(record.content), size)

        for record, origin, home in self._entities.move_home(self._misplaced, size, stays, skip_damaged=True):
            self._wired.add(home)
            self._report(origin, "rebuilt", f"{_name(record)} was moved to the region where it stands")
            self._report(home, "rebuilt", f"{_name(record)} was moved here, where it stands")

    def _cut_fatal_wires(self, region: Region) -> None:
        records = self._entities.records(region)
        for index, record in enumerate(records):
            if fatal := {end for end in wire_ends(record.content) if self._is_fatal(record.content, end)}:
                records[index] = record._replace(content=without_ends(record.content, fatal))
                change = f"a wire of {_name(record)} came from a node that is not there, and was cut"
                self._replace(region, records, "uncertain", change)

    def _is_fatal(self, content: Value, end: WireEnd) -> bool:
        try:
            finding = wire_finding(
                content, end, lambda spot: self._objects_in(region_of_spot(spot)).get(spot)
            )
        except FormatError:
            return False
        return finding is not None and finding.severity == "fault"

    def _read_objects(self, region: Region) -> dict[Spot, Value]:
        return by_spot(self._entities.records(region))

    def _replace(self, region: Region, records: list[Record], status: Status, change: str) -> None:
        self._report(region, status, change)
        self._entities.replace(region, records)

    def _report(self, region: Region, status: Status, change: str) -> None:
        self._outcomes[region] = amended(self._outcomes.get(region, RECOVERED), status, change)
        self.mended.setdefault(region, set()).update(entry.id for entry in self._entities.uniques_of(region))


def _name(record: Record) -> str:
    return name_of(record.content) or record.id
