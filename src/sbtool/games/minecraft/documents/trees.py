"""NBT files and regions as trees."""

from __future__ import annotations

import functools
from collections.abc import Hashable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from sbtool.core.errors import EncodeError
from sbtool.core.json.fields import at, expect
from sbtool.core.tagged import tags
from sbtool.core.values import Value, dig
from sbtool.core.wording import position_text
from sbtool.documents.findings import Finding
from sbtool.documents.nodes import ABSENT, LazyMap, LazyValue, Steps, SyntheticMap
from sbtool.documents.rules import added_faults
from sbtool.documents.sets import Sets
from sbtool.documents.tree import Place, ValueTree, parse_grid_name
from sbtool.games.minecraft.documents.value_types import NbtTypes
from sbtool.games.minecraft.formats.chunks import ZLIB, StoredChunk, may_be_chunk, parse_chunk
from sbtool.games.minecraft.formats.file import NbtFile, NbtRoot
from sbtool.games.minecraft.formats.region import Grid, Region, slot_of

if TYPE_CHECKING:
    from sbtool.core.files.safe_write import Destination, Written
    from sbtool.games.minecraft.documents.palette_places import SchematicPlaces
    from sbtool.games.minecraft.formats.region_write import Change

_CHUNK_SIDE = 16
# The keys that tell one entity, block entity, item or section of a list from the others.
_IDENTITIES = (("UUID",), ("UUIDMost", "UUIDLeast"), ("UniqueID",), ("x", "y", "z", "id"), ("Slot",), ("Y",))
# The lists that Minecraft writes from a set or a map, in an order that means nothing.
_NBT_SETS: Sets = {
    "recipeBook.*": (),
    "Tags": (),
    "ServerBrands": (),
    "enabled_features": (),
    "removed_features": (),
    "attributes": ("id",),
    "Attributes": ("Name",),
    "active_effects": ("id",),
    "ActiveEffects": ("Id",),
    "Records": ("pos",),
    "PlayerScores": ("Objective", "Name"),
    "Objectives": ("Name",),
    "Teams": ("Name",),
}


class MinecraftTree(ValueTree):
    types = NbtTypes()
    sets = _NBT_SETS

    def locate(self, steps: Steps, containers: Sequence[Value]) -> Place:
        for compound in reversed(containers):
            if position := _position(compound):
                holder = dig(compound, "id") or dig(compound, "identifier")
                return Place(position, holder if isinstance(holder, str) else None)
        return Place()

    def facts_of_match(self, steps: Steps, containers: Sequence[Value]) -> dict[str, Value]:
        from sbtool.games.minecraft.documents.palette_places import palette_facts

        return palette_facts(steps, containers)

    def identity(self, item: Value) -> Hashable | None:
        if isinstance(item, dict):
            for keys in _IDENTITIES:
                if all(key in item for key in keys):
                    return keys, repr([item[key] for key in keys])
        return None

    def name_of(self, value: Value) -> str | None:
        position = _position(value) if isinstance(dig(value, "id"), str) else None
        return f"{value['id']} at {','.join(f'{axis:.0f}' for axis in position)}" if position else None


class NbtTree(MinecraftTree):
    """The root is the file's root, or the list of its roots if it has several."""

    def __init__(self, file: NbtFile, read_only: str | None = None, name: str = "") -> None:
        names = sorted({root.name or "" for root in file.roots})
        super().__init__(
            file.value,
            read_only,
            root_name=", ".join(names),
            header_version=file.header_version,
            trailing=file.trailing,
        )
        self._file = file
        self._path = Path(name)

    def added_faults(self, root: Value) -> list[Finding]:
        from sbtool.games.minecraft.rules.files import file_findings

        edited = self._file.with_value(root)
        return added_faults(file_findings(self._file, self._path), file_findings(edited, self._path))

    def caveats(self, root: Value, destination: Destination) -> Iterator[str]:
        from sbtool.games.minecraft.rules.caveats import file_caveats
        from sbtool.games.minecraft.rules.files import storage_findings

        for path in dict.fromkeys([destination.path, self._path]):
            yield from file_caveats(path, self.root, root)
        if may_be_chunk(self.root):
            from sbtool.games.minecraft.formats.region_scan import whereabouts
            from sbtool.games.minecraft.rules.chunk_caveats import chunk_caveats

            yield from dict.fromkeys(chunk_caveats(self.root, root) if whereabouts(self.root).content else ())
        stored = (storage_findings(self._file, path) for path in (self._path, destination.path))
        yield from (f"{destination.path}: {fault.problem}" for fault in added_faults(*stored))

    def facts_of_match(self, steps: Steps, containers: Sequence[Value]) -> dict[str, Value]:
        return super().facts_of_match(steps, containers) or self._schematic_places.facts(steps)

    @functools.cached_property
    def _schematic_places(self) -> SchematicPlaces:
        from sbtool.games.minecraft.documents.palette_places import SchematicPlaces

        return SchematicPlaces(self._file)

    def why_unfindable(self) -> str | None:
        from sbtool.games.minecraft.documents.palette_places import numbers_in_file

        return numbers_in_file(self.root)

    def save(self, root: Value, destination: Destination) -> Written:
        return self._file.with_value(root).write(destination)


class RegionTree(MinecraftTree):
    """`chunks`, by `x,z` in the world; or inside the region, if the file's name does not place it."""

    def __init__(self, region: Region) -> None:
        self._region = region
        self._grid = region.grid
        super().__init__(SyntheticMap(chunks=LazyMap(self._find, self._items, own_name=self._own_name)))

    def save(self, root: Value, destination: Destination) -> Written:
        from sbtool.games.minecraft.formats.region_write import write_region

        changes = []
        for name, value in root["chunks"].changes.items():
            with at("chunks", name):
                if (slot := self._slot(name)) is None:
                    raise EncodeError("is no chunk of this region")
                changes.append(chunk_change(self._region, slot, value))
        return write_region(destination, changes, self._region)

    def added_faults(self, root: Value) -> list[Finding]:
        return [
            fault
            for slot, value in self._edited(root).items()
            if value is not ABSENT
            for fault in added_faults(self._stored_findings(slot), self._findings(slot, value))
        ]

    def caveats(self, root: Value, destination: Destination) -> Iterable[str]:
        from sbtool.games.minecraft.rules.caveats import region_caveats
        from sbtool.games.minecraft.rules.chunk_caveats import chunk_caveats

        edited = self._edited(root)
        deleted = {slot for slot, value in edited.items() if value is ABSENT}
        paths = (destination.path, Path(self._region.source.name))
        caveats = [caveat for path in paths for caveat in region_caveats(path, deleted)]
        for slot in sorted((edited.keys() - deleted) & self._region.locations.keys()):
            caveats += chunk_caveats(self._region.read(slot).value, edited[slot])
        home = Grid.of_file(destination.path.name).origin
        if home and self._grid.origin and home != self._grid.origin:
            caveats.append(f"{destination.path}: a new name moves no chunk, so the game finds them misplaced")
        return dict.fromkeys(caveats)

    def _edited(self, root: Value) -> dict[int, Value]:
        changes = root["chunks"].changes
        return {slot: value for name, value in changes.items() if (slot := self._slot(name)) is not None}

    def _findings(self, slot: int, value: Value) -> Iterator[Finding]:
        from sbtool.games.minecraft.rules.chunks import findings_in_slot

        return findings_in_slot(value, self._grid, slot)

    def _stored_findings(self, slot: int) -> Iterator[Finding]:
        if slot in self._region.locations:
            yield from self._findings(slot, self._region.read(slot).value)

    def adopt_names(self, other: RegionTree) -> None:
        if self._grid.origin is None:
            self._grid = other._grid

    def locate(self, steps: Steps, containers: Sequence[Value]) -> Place:
        """The place of a value. Blocks have none of their own, so they get the corner of their section."""
        place = super().locate(steps, containers)
        corner = parse_grid_name(str(steps[1])) if len(steps) > 1 else None
        if place.position or corner is None or self._grid.origin is None:
            return place
        height = next((section["Y"] for section in containers if isinstance(dig(section, "Y"), int)), None)
        y = None if height is None else height * _CHUNK_SIDE
        return Place([corner[0] * _CHUNK_SIDE, y, corner[1] * _CHUNK_SIDE])

    def why_unfindable(self) -> str | None:
        from sbtool.games.minecraft.documents.palette_places import numbers_in_region

        return numbers_in_region(self._region)

    def _slot(self, name: str) -> int | None:
        """The slot of a name. 0,0 to 31,31 work in any region, as they do for a copy under another name."""
        position = parse_grid_name(name)
        if position is None:
            return None
        slot, origin = slot_of(*position), self._grid.origin
        names = (self._grid.position(slot), Grid(None).position(slot))
        return slot if origin is None or position in names else None

    def _own_name(self, name: str) -> str:
        slot = self._slot(name)
        return name if slot is None else position_text(self._grid.position(slot))

    def _find(self, name: str) -> LazyValue | None:
        slot = self._slot(name)
        return self._lazy_value(slot) if slot is not None and slot in self._region.locations else None

    def _items(self) -> Iterator[tuple[str, LazyValue]]:
        return (
            (position_text(self._grid.position(slot)), self._lazy_value(slot))
            for slot in self._region.locations
        )

    def _lazy_value(self, slot: int) -> LazyValue:
        region = self._region
        payload = functools.cache(lambda: region.inflate(slot))
        return LazyValue(
            lambda: parse_chunk(payload(), region.where(slot)).value,
            stored=lambda: region.stored(slot)[:2],
            inflated=payload,
            label="a chunk",
        )


def chunk_change(region: Region, slot: int, value: Value) -> Change:
    """What makes a slot hold `value`, or nothing for ABSENT. Its timestamp and compression stay."""
    from sbtool.games.minecraft.formats.region_write import NoChunk

    timestamp = region.timestamps[slot]
    if value is ABSENT:
        return slot, NoChunk(timestamp)
    if slot not in region.locations:
        return slot, StoredChunk.pack(NbtFile([NbtRoot("", expect(value, dict))]).payload(), ZLIB, timestamp)
    old = region.stored(slot)
    payload = region.read(slot).with_value(expect(value, dict)).payload()
    return slot, StoredChunk.pack(payload, old.compression, timestamp)._replace(external=old.external)


def _position(compound: Value) -> list[float] | None:
    for position in (dig(compound, "Pos"), [dig(compound, axis) for axis in "xyz"]):
        axes = position.tolist() if isinstance(position, tags.Array) else position
        if isinstance(axes, list) and len(axes) == 3 and all(isinstance(axis, int | float) for axis in axes):
            return [*axes]
    return None
