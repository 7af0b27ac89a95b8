"""The positions inside Java's entities and block entities: leashes, homes, hives, beds, riders."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sbtool.core.tagged.tags import INT_ARRAY, Array
from sbtool.core.values import Value
from sbtool.games.minecraft.schematics.model import Compound, Point, plus

#: What is always close to its holder.
_NEAR_KEYS = {"leash", "Leash", "sleeping_pos", "Pos", "TileEntityData", "current_explosion_impact_pos"}
#: What may be anywhere in the world.
_TARGET_KEYS = {
    *("hive_pos", "HivePos", "flower_pos", "FlowerPos", "home_pos", "bound_pos", "anchor_pos"),
    *("wander_target", "WanderTarget", "patrol_target", "PatrolTarget", "beam_target", "BeamTarget"),
    *("exit_portal", "ExitPortal", "LodestonePos", "Owner", "Target", "Paper.Origin"),
}
#: What lies beside `pos` in a memory or a lodestone compass, a sculk catalyst's cursor and a vibration.
#: Elsewhere, as in a mod's tags, that name may mean anything.
_BESIDE_POS = {"dimension", "charge", "game_event"}
#: Memories whose `value` is a bare position, or a list of them.
_BARE_MEMORIES = {"minecraft:sniffer_explored_positions", "minecraft:breeze_jump_target"}
#: Positions that are three tags, by the first, and whether they are close to their holder.
_TRIPLES = {
    pattern.format(axes[0]): (tuple(map(pattern.format, axes)), is_near)
    for patterns, axes, is_near in (
        (("Sleeping{}", "AP{}"), "XYZ", True),
        (("{}Tile",), "xyz", True),
        (("HomePos{}", "TravelPos{}", "TreasurePos{}", "Bound{}", "A{}"), "XYZ", False),
    )
    for pattern in patterns
}
#: What ties its holder to a place, so that a wrong position shows in play.
_TIES = {
    *("leash", "Leash", "home_pos", "hive_pos", "HivePos", "bound_pos", "sleeping_pos", "Brain"),
    *("exit_portal", "ExitPortal"),
    *(start + axis for start in ("HomePos", "Sleeping", "Bound") for axis in "XYZ"),
}
_INT_LIMIT = 1 << 31


class Shift(NamedTuple):
    """Moves the positions in tags by `offset`. The tags that it is given are not changed."""

    offset: Point
    #: Given a moved position, and whether it is of a kind that is close to its holder: may it move?
    allows: Callable[[Sequence[float], bool], bool]

    def applied(self, tags: Compound) -> Compound:
        changed = dict(tags)
        for key, value in tags.items():
            if key in _TRIPLES:
                changed |= self._members(tags, *_TRIPLES[key])
            elif key in _NEAR_KEYS or key in _TARGET_KEYS:
                changed[key] = self._position(value, key in _NEAR_KEYS)
            elif key == "pos" and not _BESIDE_POS.isdisjoint(tags):
                changed[key] = self._position(value, False)
            elif key in _BARE_MEMORIES and isinstance(value, dict) and "value" in value:
                changed[key] = {**value, "value": self._position(value["value"], False)}
            elif isinstance(value, dict | list):
                changed[key] = self._inside(value)
        return changed

    def leaves_a_tie(self, tags: Compound) -> bool:
        """Whether a leash, a home or the like among `tags` may not move."""
        answers = []

        def noting(position: Sequence[float], is_near: bool) -> bool:
            answers.append(self.allows(position, is_near))
            return False

        self._replace(allows=noting).applied({key: tags[key] for key in _TIES.intersection(tags)})
        return not all(answers)

    def _inside(self, value: Value) -> Value:
        if isinstance(value, dict):
            return self.applied(value)
        if isinstance(value, list) and value and isinstance(value[0], dict | list):
            return [self._inside(item) for item in value]
        return value

    def _position(self, value: Value, is_near: bool) -> Value:
        if isinstance(value, Array):
            is_one = value.tag == INT_ARRAY and len(value) == 3
            moved = self._moved(value.tolist(), is_near) if is_one else None
            return Array.of(INT_ARRAY, moved) if moved else value
        if isinstance(value, dict):
            upper, lower = (self._members(value, axes, is_near) for axes in ("XYZ", "xyz"))
            return self.applied(value) | upper | lower
        if isinstance(value, list) and value:
            return self._moved(value, is_near) or [self._position(item, is_near) for item in value]
        return value

    def _members(self, tags: Compound, keys: Sequence[str], is_near: bool) -> Compound:
        moved = self._moved([tags.get(key) for key in keys], is_near)
        return dict(zip(keys, moved, strict=True)) if moved else {}

    def _moved(self, numbers: Sequence[Value], is_near: bool) -> list[Value] | None:
        # Ints and Doubles, and not the narrower types, which no position has.
        if len(numbers) != 3 or not all(type(number) in (int, float) for number in numbers):
            return None
        moved = plus(numbers, self.offset)
        is_possible = all(abs(axis) < _INT_LIMIT for axis in moved)
        return list(moved) if is_possible and self.allows(moved, is_near) else None
