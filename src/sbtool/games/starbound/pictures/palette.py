"""The colour of every material, mod and liquid: from assets where they give one, and otherwise our own."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tile_names import ASSET_KINDS, TileNames, definitions, is_early
from sbtool.pictures.colors import Color, pick, rgb

if TYPE_CHECKING:
    from sbtool.games.starbound.formats.assets.table import TileTable

# Each colour was chosen for the biomes in which real worlds use the id. No colour is the game's.
# fmt: off
_MATERIALS = {
    3: 0x7D7A78, 8: 0x8B6240, 11: 0x8F8578, 15: 0x9C8FC4, 16: 0x6B6672, 17: 0x77706A, 18: 0x83776B,
    19: 0x625D66, 20: 0x75665E, 21: 0xC9A66B, 22: 0xE0C587, 23: 0xC39A62, 30: 0xE9EFF2, 31: 0xC3D2DA,
    32: 0xA5CBDB, 36: 0x453B4D, 37: 0x6A6466, 38: 0x6B4840, 41: 0x66793F, 42: 0x7F9C86, 44: 0xA5825A,
    45: 0xB08A5E, 46: 0x947B62, 48: 0x38303D, 49: 0x584C4C, 52: 0xA86F50, 53: 0x664833, 71: 0x57525C,
    72: 0x6C7378, 73: 0x9A8770, 74: 0x7C6F63, 75: 0xD3C9AE, 76: 0x70655C, 77: 0xB0AFB5, 78: 0x797986,
    79: 0x92919D, 81: 0x613D38, 89: 0x858D94, 129: 0xB08D7E, 131: 0xC5DDE6, 134: 0x6F5B45, 145: 0x94505A,
    146: 0x888580, 161: 0x85776D, 164: 0x8A7FA3, 165: 0xAD6B70, 178: 0xF4F6F8, 222: 0x86705A, 666: 0x5F5F6E,
    776: 0x524C52,
}
_OTHER_MATERIALS = (
    0xA27A4E, 0x8C9096, 0xA5644C, 0xB5A184, 0x6F7984, 0x7E8562, 0x86624E, 0xA39A8E, 0x7B6B7C, 0xB88F5A,
)
_RESERVED_MATERIALS = {
    "structure": 0x9AA7B8, "biome placeholder": 0x7E6850, "boundary": 0x3A3F4C, "not generated": 0x14161D,
    "object platform": 0xB7905A, "object solid": 0xB7905A,
}
_MODS = {
    1: 0x63B545, 2: 0xB58CD9, 3: 0xEEF3F6, 4: 0x9A8A72, 5: 0x585055, 6: 0xDDD4BC, 9: 0x9BBF3B, 12: 0xB9A455,
    13: 0x4F9A48, 14: 0xC2B05A, 35: 0x62D6B0, 88: 0x58A06E, 111: 0xD98AB8, 65533: 0x6FA24E, 65534: 0x6FA24E,
    10: 0xE58A4E, 11: 0x26242A, 16: 0x9BF0F5, 17: 0xFFD23F, 18: 0xC9B4A8, 19: 0x7BE05A, 20: 0xD8E8F0,
    22: 0xE4E8EE, 29: 0xF2F2FA, 38: 0x8FA3B5, 1164: 0xF07BE0,
}
_OTHER_MODS = (0xE0709A, 0x68CDB8, 0xB48CF0, 0xD9C850, 0x86B4F0, 0xE0765E, 0x9AD468)
_WATER, _LAVA, _POISON, _TAR = 0x2378D8, 0xFF6A14, 0x5FC436, 0x2B2136
_LIQUID_WORDS = {_WATER: "water", _LAVA: "lava", _POISON: "poison", _TAR: "tar"}
_LIQUIDS = {
    1: _WATER, 2: _LAVA, 3: _POISON, 5: _TAR, 6: 0x4FE0D0, 7: 0xF3EFE4, 8: _LAVA, 11: 0xE04CE0, 12: 0x7C8438,
    13: 0x5CD68C,
}
_EARLY_LIQUIDS = {1: _WATER, 2: _WATER, 3: _LAVA, 4: _POISON, 5: _LAVA, 7: _TAR}
_OTHER_LIQUIDS = (0x35B0B8, 0x8A62D6, 0xB8BE3C, 0xC8508C, 0x46B878)
# fmt: on

#: A tile's paint, 1 to 8: red, blue, green, yellow, orange, pink, black and white.
PAINTS = (0xD03C3C, 0x3C64D0, 0x46AA46, 0xE6D246, 0xE68C32, 0xE678BE, 0x28282D, 0xF0F0F0)
_FIELD_OF_KIND = {kind: field for field, kind in ASSET_KINDS.items()}


class Palette:
    """Colours by kind (`material`, `mod` or `liquid`) and id, whatever else a world holds."""

    def __init__(self, world: World, assets: TileTable | None = None) -> None:
        self.names = TileNames(world, assets)
        self._defined = {kind: definitions(world, assets, kind) for kind in _FIELD_OF_KIND}
        #: The material that fills a ship's world around its interior.
        self.structure = self.names.values("foreground_material", "structure")[0]
        self._liquids = _EARLY_LIQUIDS if is_early(world) else _LIQUIDS

    def name(self, kind: str, number: int) -> str | None:
        return self.names.name(_FIELD_OF_KIND[kind], number)

    def label(self, kind: str, number: int) -> str:
        """The best words there are for an id."""
        found = self._defined[kind].get(number)
        usual = _LIQUID_WORDS.get(self._liquids.get(number, 0)) if kind == "liquid" else None
        plain = f"{kind} {number} ({usual})" if usual else f"{kind} {number}"
        return (found and found.label) or self.name(kind, number) or plain

    def color(self, kind: str, number: int) -> Color:
        if real := self.asset_color(kind, number):
            return real
        if kind == "material":
            own = _MATERIALS.get(number) or _RESERVED_MATERIALS.get(self.name(kind, number) or "")
            return rgb(own) if own else pick(_OTHER_MATERIALS, number)
        known, others = (self._liquids, _OTHER_LIQUIDS) if kind == "liquid" else (_MODS, _OTHER_MODS)
        return rgb(known[number]) if number in known else pick(others, number)

    def asset_color(self, kind: str, number: int) -> Color | None:
        found = self._defined[kind].get(number)
        return found.color if found else None

    def lavas(self) -> list[int]:
        """The liquids that glow."""
        named = [number for number, found in self._defined["liquid"].items() if "lava" in found.name.lower()]
        return named + [number for number, color in self._liquids.items() if color == _LAVA]
