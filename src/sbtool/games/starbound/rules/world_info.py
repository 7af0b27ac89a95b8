"""What the rules for tiles and entities need to know of a world's metadata."""

from __future__ import annotations

from typing import NamedTuple

from sbtool.core.values import dig
from sbtool.games.starbound.formats.world.metadata import Metadata, list_at, world_facts

_ANY_BIOME = 255


class WorldInfo(NamedTuple):
    width: int
    height: int
    #: The highest biome index that a tile may have; None if the metadata does not describe its world.
    biomes: int | None
    is_planet: bool

    @classmethod
    def of(cls, metadata: Metadata) -> WorldInfo:
        content = metadata.record.content
        template = dig(content, "worldTemplate")
        count = len(list_at(template, "regionData", "biomes"))
        if dig(template, "worldParameters") and dig(template, "regionData") is None:
            # Such a world goes on generating, whatever its tiles say.
            count = _ANY_BIOME
        is_described = isinstance(template, dict) and ("size" in template or "regionData" in template)
        is_planet = world_facts(content)["kind"] == "planet"
        return cls(metadata.width, metadata.height, count if is_described else None, is_planet)

    @property
    def is_described(self) -> bool:
        """Whether there is a template. A world without one is a mere container, and gets no notes."""
        return self.biomes is not None

    @property
    def size(self) -> tuple[int, int]:
        return self.width, self.height
