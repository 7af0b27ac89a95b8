"""Bringing an area back to another state of its world, exactly where the game allows that."""

from __future__ import annotations

import contextlib
import functools
import itertools
from collections import Counter

from sbtool.core.errors import FormatError, UsageError
from sbtool.core.values import Value, dig
from sbtool.games.starbound.bases import records
from sbtool.games.starbound.bases.census import EntityCensus, records_within
from sbtool.games.starbound.bases.contents import add_records, cut_ends, remove_records
from sbtool.games.starbound.bases.draft import WorldDraft, records_in
from sbtool.games.starbound.bases.fringe import clear_fringe, restore_fringe
from sbtool.games.starbound.bases.geometry import TileArea
from sbtool.games.starbound.bases.report import AreaReport, kind_of
from sbtool.games.starbound.bases.rollback_tiles import TileRollback
from sbtool.games.starbound.formats.records import Record, encode_record
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.entities import identity_of, position_of, unique_id_of
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.metadata import as_position, world_facts
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.rules.wires import INPUTS, OUTPUTS, Spot, node_count, spot_of, with_connections
from sbtool.games.starbound.rules.world import by_spot, region_of_spot

_CACHED_REGIONS = 16


def are_one_world(first: World, second: World) -> bool:
    """Whether two files are states of one world. Each world, even a ship, has a seed of its own."""

    def birthmarks(world: World) -> tuple[Value, ...]:
        content = world.metadata.record.content
        facts = world_facts(content)
        return world.size, dig(content, "worldTemplate", "seed"), facts["coordinate"], facts["kind"]

    return birthmarks(first) == birthmarks(second)


def roll_back(source: World, draft: WorldDraft, rect: Rect) -> AreaReport:
    then, now = (
        world_facts(world.metadata.record.content)["ship_level"] for world in (source, draft.original)
    )
    if then != now:
        problem = f"the ship is of level {now} and was of level {then}, so the old hull does not fit it"
        raise UsageError(f"{draft.name}: {problem}", "`sbtool world copy --to` pastes what was built")
    rollback = _Rollback(source, draft, TileArea.clipped(draft.original, rect))
    rollback.run()
    return rollback.report


class _Rollback:
    def __init__(self, source: World, draft: WorldDraft, area: TileArea) -> None:
        self._source, self._draft, self._area = source, draft, area
        self._tiles = TileRollback(source, draft, area)
        self._then, self._now = EntityCensus.around(source, area), EntityCensus.around(draft.original, area)
        self._objects_in = functools.lru_cache(_CACHED_REGIONS)(_objects_in)
        self.report = AreaReport("rollback", area.rect)

    def run(self) -> None:
        draft, area = self._draft, self._area
        for region in sorted(area.stored_regions(self._source) | area.stored_regions(draft.original)):
            if area.covers(region):
                draft.drop_if_damaged(region)
            self._tiles.roll_back(region)
        self.report.tiles = self._tiles.changed
        spared = sum(int(mask.sum()) for mask in self._tiles.spared.values())
        self.report.leave_tiles(
            spared, "not generated then, so they stay as they are; `world reset` renews them"
        )
        self._roll_back_entities()
        for region in sorted(self._then.wired | self._now.wired):
            draft.put_records(region, list(map(self._rewired, records_in(draft.world, region))))
        # An empty list of entities comes and goes with its region's tiles.
        for region in {*draft.changed_regions(keys.ENTITIES), *draft.changed_regions(keys.TILES)}:
            self._put_in_old_order(region)
        draft.update_indexes()
        self._put_ids_in_old_order()

    def _roll_back_entities(self) -> None:
        draft, area, report = self._draft, self._area, self.report
        old = Counter(map(_identity, itertools.chain.from_iterable(records_within(self._source, area))))
        present: Counter[int] = Counter()
        states: set[int] = set()

        def goes(record: Record) -> bool:
            # One who has only walked in would be lost altogether.
            has_come_in = unique_id_of(record.content) in self._then.ids and not records.is_anchored(record)
            if has_come_in or not self._reaches(record):
                return False
            present[_identity(record)] += 1
            states.add(hash(encode_record(record)))
            if present[_identity(record)] > old[_identity(record)]:
                report.remove(record)
            return True

        removal = remove_records(draft, area, goes)
        taken = self._now.ids | removal.staying_ids
        spots: set[Spot] = set()
        for listed in records_within(self._source, area):
            restored = [
                one for record in filter(self._reaches, listed) if (one := self._restored(record, taken))
            ]
            for record in restored:
                spots.update(filter(None, [spot_of(record.content)]))
                present[_identity(record)] -= 1
                if present[_identity(record)] < 0:
                    report.add(record)
                elif hash(encode_record(record)) not in states:
                    report.reverted[kind_of(record)] += 1
            add_records(draft, restored)
        report.lost_ids = removal.ids - taken
        clear_fringe(draft, area, removal.spots - spots)
        restore_fringe(draft, self._source, area, spots)

    def _reaches(self, record: Record) -> bool:
        position = position_of(record.content)
        return position is not None and self._tiles.reaches(*position)

    def _restored(self, record: Record, taken: set[str]) -> Record | None:
        """The record to bring back, or None if it is left out. Adds its unique id to `taken`."""
        content, unique_id = record.content, unique_id_of(record.content)
        if unique_id and unique_id in taken:
            if not records.is_anchored(record):
                self.report.leave(record, "now elsewhere in the world")
                return None
            self.report.new_ids[unique_id] = records.new_unique_id()
            content = records.renamed(content, self.report.new_ids)
        taken.update(filter(None, [unique_id]))
        content, far_spots = cut_ends(content, lambda end: not self._is_as_then(end.far_spot))
        if spot := spot_of(content):
            self.report.cut_wires += [(spot, far) for far in far_spots]
        return record._replace(content=content)

    def _is_as_then(self, spot: Spot) -> bool:
        """Whether a wire to this place will find what it found in the source."""
        if self._tiles.reaches(*spot):
            return True
        then, now = (self._object_at(world, spot) for world in (self._source, self._draft.original))
        return _socket(then) == _socket(now)

    def _object_at(self, world: World, spot: Spot) -> Value:
        return self._objects_in(world, region_of_spot(spot)).get(spot)

    def _rewired(self, record: Record) -> Record:
        """An object outside the area gets the wires into it that it had then, and keeps its others."""
        spot = spot_of(record.content)
        if spot is None or self._tiles.reaches(*spot):
            return record
        then = self._object_at(self._source, spot) if self._is_as_then(spot) else None

        def leads_in(connection: Value) -> bool:
            far = as_position(dig(connection, 0))
            return far is not None and self._tiles.reaches(*far)

        def mend(side: str, node: int, present: list[Value]) -> list[Value]:
            old = dig(then, side, node, "connections")
            kept = [one for one in old if leads_in(one) or one in present] if isinstance(old, list) else []
            others = [one for one in present if one not in kept]
            self.report.cut_wires += [(spot, tuple(one[0])) for one in others if leads_in(one)]
            return kept + [one for one in others if not leads_in(one)]

        return record._replace(content=with_connections(record.content, mend))

    def _put_ids_in_old_order(self) -> None:
        world = self._draft.world
        for key in [key for key in self._draft.changes if key[0] == keys.REGION_UNIQUES]:
            then, now = self._source.tree.get(key), world.tree.get(key)
            with contextlib.suppress(FormatError):
                if (
                    then
                    and now
                    and set(world.decode_region_uniques(then)) == set(world.decode_region_uniques(now))
                ):
                    self._draft.put(key, then.value)

    def _put_in_old_order(self, region: Region) -> None:
        """Order a region's entities as they were, so that the same entities give the same bytes."""
        new = Counter(map(encode_record, records_in(self._draft.world, region)))
        # A region that was only reordered is left alone, unless it is empty and so may have to go.
        for world in (self._draft.original, self._source) if new else (self._source,):
            with contextlib.suppress(FormatError):
                if new == Counter(map(encode_record, records_in(world, region))):
                    pair = world.region_pair(keys.ENTITIES, region)
                    self._draft.put(keys.region_key(keys.ENTITIES, region), pair and pair.value)
                    return


def _identity(record: Record) -> int:
    """A hash that survives changes to an entity, to tell the user what came and went."""
    return hash((record.id, identity_of(record.content)))


def _objects_in(world: World, region: Region) -> dict[Spot, Value]:
    try:
        return by_spot(records_in(world, region))
    except FormatError:
        return {}


def _socket(content: Value) -> tuple[Value, int, int]:
    return dig(content, "name"), node_count(content, INPUTS), node_count(content, OUTPUTS)
