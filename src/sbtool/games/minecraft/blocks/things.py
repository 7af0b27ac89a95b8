"""Entities and block entities as they are stored in Java's chunks, and who rides what."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from sbtool.core.values import NonFinite, Value
from sbtool.games.minecraft.schematics.model import Compound, Thing

_NOWHERE = NonFinite.parse("nan")


def entity_of(stored: Compound) -> Thing:
    return _thing(stored, stored.get("Pos"), ("id", "Pos"))


def block_entity_of(stored: Compound) -> Thing:
    return _thing(stored, [stored.get(axis) for axis in "xyz"], ("id", "x", "y", "z"))


def with_riders(entities: Iterable[Thing], in_world: bool) -> Iterator[Thing]:
    """Each entity, followed by those that are stored inside it."""
    for entity in entities:
        yield entity
        yield from with_riders(_carried_by(entity, in_world), in_world)


def without(entities: Iterable[Thing], is_doomed: Callable[[Thing], bool], in_world: bool) -> list[Thing]:
    """The entities that stay. Whoever rode one that goes is set down where it was."""
    kept = []
    for entity in entities:
        carried = _carried_by(entity, in_world)
        if is_doomed(entity):
            kept += without(carried, is_doomed, in_world)
        elif any(map(is_doomed, with_riders(carried, in_world))):
            staying = [rider for rider in carried if not is_doomed(rider)]
            kept.append(_carrying(entity, without(staying, is_doomed, in_world)))
            kept += without(filter(is_doomed, carried), is_doomed, in_world)
        else:
            kept.append(entity)
    return kept


def _thing(stored: Compound, position: Value, own_keys: tuple[str, ...]) -> Thing:
    is_placed = isinstance(position, list) and len(position) == 3
    x, y, z = (
        axis if isinstance(axis, int | float) else _NOWHERE for axis in (position if is_placed else "xyz")
    )
    kind = stored.get("id")
    tags = {key: value for key, value in stored.items() if key not in own_keys}
    return Thing(kind if isinstance(kind, str) else "", (x, y, z), tags, stored)


def _carried_by(entity: Thing, in_world: bool) -> list[Thing]:
    """Its passengers; or before 1.9, its vehicle."""
    inside = entity.tags.get("Passengers", [entity.tags.get("Riding")])
    if not isinstance(inside, list):
        return []
    riders = [entity_of(stored) for stored in inside if isinstance(stored, dict)]
    if in_world:
        return riders
    # In a schematic, a rider's own position is still that in the world.
    return [rider._replace(position=entity.position) for rider in riders]


def _carrying(entity: Thing, riders: list[Thing]) -> Thing:
    key = "Passengers" if "Passengers" in entity.tags else "Riding"
    inside = [rider.stored or {"id": rider.id, **rider.tags} for rider in riders]

    def changed(tags: Compound) -> Compound:
        if not inside:
            return {name: value for name, value in tags.items() if name != key}
        return {**tags, key: inside if key == "Passengers" else inside[0]}

    is_inline = entity.stored is not None and key in entity.stored
    stored = changed(entity.stored or {}) if is_inline else None
    return entity._replace(tags=changed(entity.tags), stored=stored)
