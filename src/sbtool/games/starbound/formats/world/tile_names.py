"""Names for the ids in tiles: those that the game reserves, and those that assets define."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tile_layouts import COLLISION_NAMES, RESERVED_NAMES

if TYPE_CHECKING:
    from sbtool.games.starbound.formats.assets.table import TileDefinition, TileTable

#: The fields whose ids assets define, each with the kind of definition.
ASSET_KINDS = {
    "foreground_material": "material",
    "background_material": "material",
    "foreground_mod": "mod",
    "background_mod": "mod",
    "liquid": "liquid",
}
_EARLY_CONTAINERS = ("SBSF", "SBBF01", "SBBF02")
_EARLY_MATERIALS = {65532: "structure", 65533: "biome placeholder"}


def is_early(world: World) -> bool:
    """Whether a world is from the betas of 2013 and 2014, which number liquids and ships' hulls otherwise."""
    return world.tree.header.format in _EARLY_CONTAINERS


def definitions(world: World, assets: TileTable | None, kind: str) -> dict[int, TileDefinition]:
    """What assets say of one kind of id. Later games' liquids would give an early world wrong names."""
    return {} if assets is None or (kind == "liquid" and is_early(world)) else assets.of_kind(kind)


class TileNames:
    def __init__(self, world: World, assets: TileTable | None = None) -> None:
        self.has_assets = assets is not None
        self._by_field = {**RESERVED_NAMES, **({} if world.is_beta else {"collision": COLLISION_NAMES})}
        for field, kind in ASSET_KINDS.items():
            defined = {number: found.name for number, found in definitions(world, assets, kind).items()}
            early = _EARLY_MATERIALS if kind == "material" and is_early(world) else {}
            self._by_field[field] = defined | RESERVED_NAMES[field] | early

    def of_field(self, field: str) -> dict[int, str]:
        return self._by_field.get(field, {})

    def name(self, field: str, value: object) -> str | None:
        return self.of_field(field).get(value) if isinstance(value, int) else None

    def values(self, field: str, name: str) -> list[int]:
        return [value for value, known in self.of_field(field).items() if known.casefold() == name.casefold()]
