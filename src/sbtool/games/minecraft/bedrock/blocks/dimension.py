"""A dimension of a Bedrock world, as the commands on blocks and entities see it."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from sbtool.core.damage import DamageList, OnDamage, detached
from sbtool.core.errors import FormatError, UsageError
from sbtool.core.values import dig
from sbtool.games.minecraft.bedrock.blocks import copying
from sbtool.games.minecraft.bedrock.blocks.chunk import BedrockChunk
from sbtool.games.minecraft.bedrock.blocks.reopening import Shared
from sbtool.games.minecraft.bedrock.storage import derived_changes, keys
from sbtool.games.minecraft.bedrock.storage.keys import ChunkPlace
from sbtool.games.minecraft.bedrock.storage.world import REPAIR_HINT, Records, World
from sbtool.games.minecraft.blocks.chunk import Chunk
from sbtool.games.minecraft.blocks.selection import REGION_SIDE, Area, Box, Position, Selection
from sbtool.games.minecraft.blocks.world import END, NETHER, OVERWORLD, Dimension, WorldPatch
from sbtool.games.minecraft.formats.leveldb.coding import Changes
from sbtool.games.minecraft.formats.region import slot_of

#: By the numbers in keys, which are not Java's.
_NAMES = (OVERWORLD, NETHER, END)
_ROWS_AT_ONCE = 8
# So many are looked up chunk by chunk, which spares a walk through all the keys.
_FEW_REGIONS = 4
_TICKING_AREA = b"tickingarea_"
# The game allows 100.
_MOST_TICKING_CHUNKS = 1 << 16


def full_name(world: World, number: int) -> str:
    """What the commands on blocks call a dimension."""
    return _NAMES[number] if number in keys.DIMENSIONS else world.dimension_name(number)


def numbers_in_use(world: World) -> set[int]:
    """The dimensions that have any chunk. Damage is left for the walk of each dimension to tell."""
    return {place.dimension for place in _places(world, lambda _: None)}


def _places(world: World, on_damage: OnDamage) -> Iterator[ChunkPlace]:
    """Yield the chunk of each key that belongs to one."""
    for key, _ in world.database.pairs(on_damage=on_damage):
        if place := parsed.place if (parsed := keys.parse_chunk_key(key)) else keys.digest_place(key):
            yield place


class BedrockDimension(Dimension):
    def __init__(self, shared: Shared, number: int) -> None:
        self.name = full_name(shared.world, number)
        self.where = shared.world.name
        self._shared = shared
        self.number = number
        #: Once the keys have been walked: for each region, a bit for each chunk that may be there.
        self._slots: dict[Position, int] | None = None
        #: What that walk passed over, and the region that tells of it, since it may concern any.
        self._damage = DamageList()
        self._teller: Position | None = None

    def areas(self) -> list[Area]:
        if self._slots is None:
            self._slots = self._survey()
        return [Area.of_region(*region) for region in sorted(self._slots)]

    def areas_for(self, selection: Selection) -> list[Area]:
        if selection.asks_of_time_inhabited or (selection.saved_before, selection.saved_after) != (
            None,
            None,
        ):
            problem = "Bedrock's chunks record neither the time inhabited nor their last save"
            raise UsageError(f"{self.where}: {problem}", "select them with --box and --outside")
        if self._slots is None and (regions := _few_regions(selection.boxes)):
            return [Area.of_region(*region) for region in sorted(regions)]
        areas = super().areas_for(selection)
        if self._damage and not areas:
            raise self._damage[0]
        self._teller = areas[0].region if areas else None
        return areas

    def hidden_damage(self, area: Area) -> Iterable[FormatError]:
        return self._damage if area.region == self._teller else ()

    def chunks(self, area: Area) -> Iterator[Chunk]:
        world = self._shared.world
        for band in area.strips(_ROWS_AT_ONCE):
            # Keys are in the order of x first, so this way neighbours share the blocks of a table.
            stored = {(x, z): self._records(x, z) for x in band.xs for z in band.zs}
            for position in band.positions():
                if (records := stored.pop(position)) is not None:
                    yield BedrockChunk(world, self._place(position), records)

    def forced_chunks(self) -> set[Position]:
        world, forced = self._shared.world, set()
        for key, data in world.database.with_prefix(_TICKING_AREA):
            area = world.decode(key, data)
            corners = [dig(area, name) for name in ("MinX", "MinZ", "MaxX", "MaxZ")]
            if dig(area, "Dimension") == self.number and all(isinstance(each, int) for each in corners):
                box = Box.of(corners)
                if len(box.chunk_xs) * len(box.chunk_zs) <= _MOST_TICKING_CHUNKS:
                    forced |= set(Area(box.chunk_xs, box.chunk_zs).positions())
        return forced

    def patch_without(self, area: Area, positions: Collection[Position]) -> WorldPatch:
        world = self._shared.world
        stored = (
            derived_changes.pairs_of_chunk(world, self._place(position)) for position in sorted(positions)
        )
        try:
            return WorldPatch({key: None for pairs in stored for key in pairs})
        except FormatError as error:
            raise FormatError(error.where, error.offset, error.problem, REPAIR_HINT) from None

    def patch_with_edits(self, area: Area, edited: Iterable[Chunk]) -> WorldPatch:
        changes: Changes = {}
        for chunk in edited:
            assert isinstance(chunk, BedrockChunk)
            changes |= chunk.edits
        return WorldPatch(changes)

    def patch_from(
        self, source: Dimension, area: Area, positions: Collection[Position], on_damage: OnDamage
    ) -> tuple[WorldPatch, set[Position]]:
        if not isinstance(source, BedrockDimension):
            raise UsageError(f"{source.where}: is of another edition than {self.where}")
        theirs, ours = source._shared.world, self._shared.world
        changes: Changes = {}
        differing = set()
        for position in sorted(positions):
            try:
                found = copying.chunk_copy(theirs, source._place(position), ours, self._place(position))
            except FormatError as error:
                on_damage(error)
                continue
            if found:
                _merge(changes, found)
                differing.add(position)
        return WorldPatch(changes and changes | copying.metadata_copy(theirs, ours)), differing

    def seed(self) -> int | None:
        return self._shared.world.seed

    def why_unfit(self, source: Dimension) -> str | None:
        if not isinstance(source, BedrockDimension):
            return None
        theirs, ours = (each._shared.world.game_version for each in (source, self))
        if theirs and ours and theirs > ours:
            new, old = (".".join(map(str, version)) for version in (theirs, ours))
            return f"it was last opened in {new}, and {self.where} in the older {old}"
        return None

    def _place(self, position: Position) -> ChunkPlace:
        return ChunkPlace(self.number, *position)

    def _records(self, x: int, z: int) -> Records | FormatError | None:
        """None if there is no such chunk. Entities may be listed for one that has no records."""
        if not self._may_have(x, z):
            return None
        world, place = self._shared.world, self._place((x, z))
        try:
            records = world.records(place)
            return records if records or world.database.get(place.digest_key) else None
        except FormatError as error:
            return detached(error)

    def _survey(self) -> dict[Position, int]:
        slots: defaultdict[Position, int] = defaultdict(int)
        for place in _places(self._shared.world, self._damage.append):
            if place.dimension == self.number:
                slots[place.x // REGION_SIDE, place.z // REGION_SIDE] |= 1 << slot_of(place.x, place.z)
        return dict(slots)

    def _may_have(self, x: int, z: int) -> bool:
        if self._slots is None:
            return self._place((x, z)).is_possible
        return bool(self._slots.get((x // REGION_SIDE, z // REGION_SIDE), 0) >> slot_of(x, z) & 1)


def _few_regions(boxes: Iterable[Box]) -> set[Position]:
    """Those that the boxes touch; none if that is more than a few."""
    regions: set[Position] = set()
    for box in boxes:
        xs, zs = (
            range(each[0] // REGION_SIDE, each[-1] // REGION_SIDE + 1)
            for each in (box.chunk_xs, box.chunk_zs)
        )
        if len(regions) + len(xs) * len(zs) > _FEW_REGIONS:
            return set()
        regions.update(itertools.product(xs, zs))
    return regions


def _merge(changes: Changes, more: Changes) -> None:
    """Add `more`, but keep an entity that leaves one chunk and arrives in another."""
    changes.update({key: data for key, data in more.items() if data is not None or key not in changes})
