"""What the check of one file notes down for the rules of its world, so that nothing is read twice."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from sbtool.core.tagged.tags import Array
from sbtool.core.values import Value, dig
from sbtool.games.minecraft.rules.chunks import level_of
from sbtool.games.minecraft.rules.entities import block_position, entities_in, player_in
from sbtool.games.minecraft.rules.sections import Compound, layers_of

_AIRS = ("minecraft:air", "minecraft:cave_air", "minecraft:void_air")
_LONG_MASK = (1 << 64) - 1
#: The sections that every one of the game's own dimensions has.
_USUAL_SECTIONS = range(16)


@dataclass
class RegionSurvey:
    #: For each entity, its UUID and then the slot of its chunk in two bytes.
    entities: bytearray = field(default_factory=bytearray)
    #: By slot, the lowest and highest section with blocks, if either is outside 0 to 15.
    heights: dict[int, tuple[int, int]] = field(default_factory=dict)

    def add(self, slot: int, root: Compound) -> None:
        for _, entity in entities_in(root):
            if uuid := uuid_bytes(entity):
                self.entities += uuid + slot.to_bytes(2)
        _, level = level_of(root)
        sections = level.get("sections") or level.get("Sections")
        outer = [
            int(y)
            for section in (sections if isinstance(sections, list) else ())
            if isinstance(y := dig(section, "Y"), int) and y not in _USUAL_SECTIONS and _has_blocks(section)
        ]
        if outer:
            self.heights[slot] = min(outer), max(outer)

    def uuids(self) -> list[tuple[bytes, int]]:
        data = bytes(self.entities)
        return [
            (data[at : at + 16], int.from_bytes(data[at + 16 : at + 18])) for at in range(0, len(data), 18)
        ]


class PlayerSurvey(NamedTuple):
    #: The start of the player's paths.
    prefix: str
    dimension: int | str
    position: tuple[int, int, int] | None
    #: Bukkit's id of the world, which counts before the dimension.
    world_id: bytes | None

    @classmethod
    def of(cls, root: Value) -> PlayerSurvey | None:
        if (found := player_in(root)) is None:
            return None
        prefix, tags = found
        stored = tags.get("Dimension")
        dimension = str(stored) if isinstance(stored, str) else int(stored) if isinstance(stored, int) else 0
        return cls(prefix, dimension, block_position(tags), uuid_bytes(tags, "WorldUUID"))


def uuid_bytes(tags: Compound, key: str = "UUID") -> bytes | None:
    stored = tags.get(key)
    if isinstance(stored, Array):
        return data if len(data := stored.ordered(little_endian=False)) == 16 else None
    most, least = tags.get(f"{key}Most"), tags.get(f"{key}Least")
    if isinstance(most, int) and isinstance(least, int):
        return ((most & _LONG_MASK) << 64 | least & _LONG_MASK).to_bytes(16)
    return None


def _has_blocks(section: Compound) -> bool:
    layer = next(layers_of(section), None)
    if layer is None or not layer.is_blocks or not isinstance(layer.palette, list):
        return False
    return any(_name_of(entry) not in _AIRS for entry in layer.palette)


def _name_of(entry: Value) -> Value:
    return entry.get("Name") or entry.get("id") or entry.get("") if isinstance(entry, dict) else entry
