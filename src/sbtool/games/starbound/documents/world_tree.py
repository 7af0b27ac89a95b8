"""A world as a tree: `metadata`, and `entities` and `tiles` by region as `x,y`."""

from __future__ import annotations

import copy
import functools
import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from sbtool.core.errors import EncodeError, FormatError
from sbtool.core.files.safe_write import Destination, Written
from sbtool.core.json.fields import at
from sbtool.core.values import Value, dig
from sbtool.core.wording import noun_for, position_text
from sbtool.documents.findings import Finding
from sbtool.documents.nodes import (
    ABSENT,
    DiffSummary,
    LazyMap,
    LazyValue,
    Steps,
    SyntheticMap,
    Traits,
    child_of,
    loaded,
)
from sbtool.documents.tree import PieceStart, Place, R, ValueTree, parse_grid_name
from sbtool.games.starbound.documents.sets import WORLD_SETS
from sbtool.games.starbound.documents.trees import pair_map, record_map
from sbtool.games.starbound.formats.btree.edit import Changes, compress, rewrite
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.btree.writer import why_read_only
from sbtool.games.starbound.formats.game_text import MARKUP
from sbtool.games.starbound.formats.records import Record, records_from_json
from sbtool.games.starbound.formats.world import entities, keys
from sbtool.games.starbound.formats.world.area import TILES_PER_REGION
from sbtool.games.starbound.formats.world.indexing import index_changes
from sbtool.games.starbound.formats.world.metadata import Metadata, encode_metadata, world_facts
from sbtool.games.starbound.formats.world.moving import moved_home
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.slices import LIGHT, map_slices

if TYPE_CHECKING:
    from sbtool.games.starbound.rules.changes import AddedFindings

_BY_BUILDING = "are changed through `sbtool world dump` and `sbtool world build`"
_BESIDE_TILES = ("generation_level", "version", "trailing")


class _Edit:
    """An edited root and the stored values that it changes, which judging and saving both need."""

    def __init__(self, world: World, root: Value, changes: Changes, metadata: Callable[[], Metadata]) -> None:
        self._world, self._metadata = world, metadata
        self.root, self.changes = root, changes

    @functools.cached_property
    def findings(self) -> AddedFindings:
        from sbtool.games.starbound.rules.changes import judge_changes

        return judge_changes(self._world, self.changes, self._metadata)


class WorldTree(ValueTree):
    default_path = ("metadata",)
    sets = WORLD_SETS
    markup = MARKUP

    def __init__(self, world: World) -> None:
        self._world = world
        self._last_edit: _Edit | None = None
        self._last_region: tuple[Value, str, Value] = None, "", None
        size = Traits(f"a world's width and height {_BY_BUILDING}", searched=False)
        tiles = Traits(f"tiles {_BY_BUILDING}", searched=False)
        indexes = Traits("the indexes follow the entities by themselves", searched=False, derived=True)
        others = Traits("unknown keys are changed with `sbtool btree put`", searched=False)

        def stored() -> bytes:
            return world.metadata_pair().value

        # Decoded once, so that a comparison passes over all that an edit leaves alone. It is kept here and
        # not in the world, and no part refers to this tree, so its megabytes do not wait for the collector.
        self._metadata = metadata = functools.cache(lambda: world.decode_metadata(world.metadata_pair()))
        root = SyntheticMap(
            metadata=LazyValue(
                lambda: record_map(metadata().record),
                stored,
                inflated=lambda: world.inflate(world.metadata_pair()),
            ),
            width=LazyValue(lambda: world.size[0], stored, traits=size),
            height=LazyValue(lambda: world.size[1], stored, traits=size),
            entities=_region_map(world, keys.ENTITIES, _entities_part, Traits()),
            tiles=_region_map(world, keys.TILES, _Tiles, tiles),
            indexes=pair_map(
                world.tree, lambda: _index_pairs(world), functools.partial(_index_value, world), indexes
            ),
            other_pairs=pair_map(world.tree, world.unknown_pairs, lambda pair: pair.value, others),
        )
        super().__init__(root, why_read_only(world.tree.header.format))

    def save(self, root: Value, destination: Destination) -> Written:
        return rewrite(self._world.tree, self.stored_changes(root), destination)

    def stored_changes(self, root: Value) -> Changes:
        return {**self._edit(root).changes, **index_changes(self._world, _edited_regions(root).items())}

    def stored_form(self, root: Value, steps: Steps, value: Value) -> Value:
        match steps:
            case ("entities", str(region), int(index), "content", *inside):
                from sbtool.games.starbound.rules.items import with_wrapped_items

                entity = child_of(self._entities_in(root, region), index)
                identifier, version, content = (dig(entity, key) for key in ("id", "version", "content"))
                return with_wrapped_items(Record(str(identifier), version, content), tuple(inside), value)
        return value

    def _entities_in(self, root: Value, region: str) -> Value:
        """Keeps the last region, since an edit may set thousands of values in one."""
        if self._last_region[0] is not root or self._last_region[1] != region:
            self._last_region = root, region, loaded(root["entities"].get(region))
        return self._last_region[2]

    def left_by_deleting(self, steps: Steps) -> Value:
        from sbtool.games.starbound.rules.slots import empty_entity_slot

        return empty_entity_slot(steps[3:]) if steps[:1] == ("entities",) else ABSENT

    def settled(self, root: Value, say: Callable[[str], object]) -> Value:
        """An entity that the edit puts in another region takes its record there."""
        regions = _edited_regions(root)
        try:
            size = self._world.size
        except FormatError:
            return root
        stored = functools.cache(lambda region: self._world.entity_sector(region).records)

        def was_astray(region: keys.Region, record: Record) -> bool:
            position = entities.position_of(record.content)
            return any(entities.position_of(old.content) == position for old in stored(region))

        changed, moves = moved_home(regions, size, stored, was_astray)
        if not moves:
            return root
        by_region = copy.copy(root["entities"])
        lists = {position_text(region): list(map(record_map, records)) for region, records in changed.items()}
        by_region.changes = {**by_region.changes, **lists}
        for move in moves:
            say(str(move))
        return SyntheticMap(root, entities=by_region)

    def added_faults(self, root: Value) -> list[Finding]:
        return self._edit(root).findings.faults

    def caveats(self, root: Value, destination: Destination) -> Iterable[str]:
        try:
            return self._edit(root).findings.notes
        except EncodeError:
            # Saving reports it.
            return ()

    def _edit(self, root: Value) -> _Edit:
        if self._last_edit is None or self._last_edit.root is not root:
            self._last_edit = _Edit(self._world, root, self._encode(root), self._metadata)
        return self._last_edit

    def _encode(self, root: Value) -> Changes:
        changes: dict[bytes, bytes | None] = {}
        if root["metadata"] is not self.root["metadata"]:
            with at("metadata"):
                record = Record.from_json(root["metadata"])
                changes[keys.METADATA_KEY] = compress(encode_metadata(*self._world.size, record))
        for region, records in _edited_regions(root).items():
            name = position_text(region)
            old = self._world.entity_sector(region)
            with at("entities", name):
                value = entities.encode_entity_sector(records, old.trailing)
            is_deleted = root["entities"].changes[name] is ABSENT
            changes[keys.region_key(keys.ENTITIES, region)] = None if is_deleted else compress(value)
        return changes

    def map_pieces(self, start: PieceStart[R], jobs: int | None) -> Iterator[R]:
        yield from start(self)(SyntheticMap(metadata=self.root["metadata"]))
        pairs = self._world.region_pairs(keys.ENTITIES)
        yield from map_slices(self._world, functools.partial(_start_on_entities, start), pairs, jobs, LIGHT)

    def title(self) -> str | None:
        try:
            facts = world_facts(self._metadata().record.content)
        except FormatError:
            return None
        return next((str(facts[key]) for key in ("name", "dungeon", "kind") if facts[key]), None)

    def locate(self, steps: Steps, containers: Sequence[Value]) -> Place:
        # The root, the map of regions and a region's list lie above an entity.
        if steps[0] != "entities" or len(containers) < 4:
            return Place()
        content = containers[3]["content"]
        return Place(entities.position_of(content), entities.name_of(content))

    def identity(self, item: Value) -> Hashable | None:
        return (item["id"], entities.identity_of(item["content"])) if isinstance(item, SyntheticMap) else None

    def name_of(self, value: Value) -> str | None:
        if not isinstance(value, SyntheticMap) or value["id"] == "WorldMetadata":
            return None
        position = entities.position_of(value["content"])
        name = entities.name_of(value["content"]) or value["id"]
        return f"{name} at {position[0]:g},{position[1]:g}" if position else name


def _start_on_entities(start: PieceStart[R], world: World) -> Callable[[Iterable[Pair]], Iterable[R]]:
    visit = start(WorldTree(world))

    def visit_slice(pairs: Iterable[Pair]) -> Iterable[R]:
        parts = {position_text(keys.region_of(pair.key)): _entities_part(world, pair) for pair in pairs}
        return visit(SyntheticMap(entities=LazyMap(parts.get, parts.items)))

    return visit_slice


def _entities_part(world: World, pair: Pair) -> LazyValue:
    return LazyValue(
        lambda: list(map(record_map, world.decode_entities(pair).entities)),
        stored=lambda: pair.value,
        inflated=lambda: world.inflate(pair),
        label="a region without entities",
        empty=[],
    )


def _region_map(
    world: World, kind: int, part_of: Callable[[World, Pair], LazyValue], traits: Traits
) -> LazyMap:
    def find(name: str) -> LazyValue | None:
        region = parse_grid_name(name)
        pair = world.region_pair(kind, region) if region else None
        return pair and part_of(world, pair)

    def parts() -> Iterator[tuple[str, LazyValue]]:
        for pair in world.region_pairs(kind):
            yield position_text(keys.region_of(pair.key)), part_of(world, pair)

    return LazyMap(find, parts, traits)


def _index_pairs(world: World) -> Iterator[Pair]:
    return itertools.chain(*map(world.region_pairs, (keys.UNIQUE_INDEX, keys.REGION_UNIQUES)))


class _Tiles(LazyValue):
    def __init__(self, world: World, pair: Pair) -> None:
        super().__init__(self._columns, lambda: pair.value, label=f"{TILES_PER_REGION} tiles")
        self._sector = functools.partial(world.decode_tiles, pair)

    def diff_summary(self, new: LazyValue) -> DiffSummary | None:
        from sbtool.games.starbound.formats.world.tiles import changed_tiles

        assert isinstance(new, _Tiles)
        was, now = self._sector(), new._sector()
        count, fields = changed_tiles(was, now)
        fields += [name for name in _BESIDE_TILES if getattr(was, name) != getattr(now, name)]
        note = f"{count} {noun_for(count, 'tile')}: {', '.join(fields)}"
        return DiffSummary(note if fields else None, {"tiles_changed": count, "fields": fields})

    def _columns(self) -> Value:
        from sbtool.games.starbound.formats.world.tiles import column_values

        sector = self._sector()
        columns = ((field, sector.column(field)) for field in sector.fields)
        return {field: column_values(column) for field, column in columns if column is not None}


def _edited_regions(root: Value) -> dict[keys.Region, list[Record]]:
    regions = {}
    for name, items in root["entities"].changes.items():
        with at("entities", name):
            region = parse_grid_name(name)
            if region is None or not keys.has_key(region):
                raise EncodeError("a region is named X,Y")
            regions[region] = [] if items is ABSENT else records_from_json(items)
    return regions


def _index_value(world: World, pair: Pair) -> Value:
    if pair.key[0] == keys.UNIQUE_INDEX:
        return [
            [entry.id, *(entry.region or ()), *entry.position] for entry in world.decode_unique_index(pair)
        ]
    return world.decode_region_uniques(pair) if pair.key[0] == keys.REGION_UNIQUES else pair.value
