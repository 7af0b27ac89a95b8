"""What the check of a player's file notes down for the rules of its world."""

from __future__ import annotations

from typing import NamedTuple

from sbtool.core.tagged.tags import Array
from sbtool.core.values import Value
from sbtool.games.minecraft.rules.entities import Compound, block_position, player_in

_LONG_MASK = (1 << 64) - 1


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
