"""What the check of a region notes down for the rules of its world, so that nothing is read twice."""

from __future__ import annotations

from dataclasses import dataclass, field

from sbtool.core.values import Value, dig
from sbtool.games.minecraft.rules.chunks import level_of
from sbtool.games.minecraft.rules.entities import entities_in
from sbtool.games.minecraft.rules.player_survey import uuid_bytes
from sbtool.games.minecraft.rules.sections import Compound, layers_of

_AIRS = ("minecraft:air", "minecraft:cave_air", "minecraft:void_air")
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


def _has_blocks(section: Compound) -> bool:
    layer = next(layers_of(section), None)
    if layer is None or not layer.is_blocks or not isinstance(layer.palette, list):
        return False
    return any(_name_of(entry) not in _AIRS for entry in layer.palette)


def _name_of(entry: Value) -> Value:
    return entry.get("Name") or entry.get("id") or entry.get("") if isinstance(entry, dict) else entry
