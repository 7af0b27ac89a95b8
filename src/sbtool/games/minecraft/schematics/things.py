"""What the kinds of schematic share in storing block entities, entities and scheduled ticks."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sbtool.core.values import Value
from sbtool.games.minecraft.schematics.fields import Fields, as_point
from sbtool.games.minecraft.schematics.model import Compound, Part, Point, Thing, minus, plus


def read_block_entity(fields: Fields, corner: Point = (0, 0, 0)) -> Thing:
    """Read a block entity that is stored as in a chunk, with `id`, `x`, `y` and `z` among its tags."""
    return Thing(fields.text("id"), plus(fields.xyz(), corner), fields.without("id", *"xyz"), fields.tags)


def read_entity(fields: Fields, origin: Point = (0, 0, 0)) -> Thing:
    position = plus(fields.position("Pos"), origin)
    return Thing(fields.text("id"), position, fields.without("id", "Pos"), fields.tags)


def block_entity_tags(thing: Thing, corner: Point = (0, 0, 0)) -> Compound:
    return {**with_id(thing), **dict(zip("xyz", minus(thing.cell, corner), strict=True))}


def entity_tags(thing: Thing, origin: Point = (0, 0, 0)) -> Compound:
    return {**with_id(thing), "Pos": doubles(minus(thing.position, origin))}


def with_id(thing: Thing) -> Compound:
    return {"id": thing.id, **thing.tags} if thing.id else dict(thing.tags)


def doubles(position: Sequence[float]) -> list[float]:
    return [float(number) for number in position]


def put_things(
    owner: Compound, key: str, things: Sequence[Thing], encode: Callable[[Thing], Compound]
) -> None:
    """Store the list, unless that is what is there. An empty one keeps its type, or stays absent."""
    if things or owner.get(key):
        owner[key] = [encode(thing) if thing.stored is None else thing.stored for thing in things]


def from_corner(entities: list[Thing], size: Point, world_corner: Point) -> list[Thing]:
    """Make positions count from the corner, as other tools do. WorldEdit stores those in the world."""

    def count_inside(things: list[Thing]) -> int:
        return sum(all(-1 <= thing.position[axis] <= size[axis] + 1 for axis in range(3)) for thing in things)

    moved = [thing._replace(position=minus(thing.position, world_corner)) for thing in entities]
    return moved if count_inside(moved) >= max(count_inside(entities), 1) else entities


def entity_origin(old: Part | None) -> Point:
    """Where the stored positions of these entities count from, so that one that is added agrees with them."""
    if old is None or not old.entities or old.entities[0].stored is None:
        return 0, 0, 0
    x, y, z = map(round, minus(old.entities[0].position, old.entities[0].stored["Pos"]))
    return x, y, z


def drop_stale_ticks(owner: Compound, key: str, old: Part, new: Part) -> None:
    """Remove the scheduled ticks of blocks that have become other blocks."""

    def is_stale(tick: Value) -> bool:
        point = as_point([tick.get(axis) for axis in "xyz"]) if isinstance(tick, dict) else None
        return point is not None and is_replaced(old, new, plus(point, old.corner))

    ticks = owner.get(key)
    if isinstance(ticks, list) and any(map(is_stale, ticks)):
        owner[key] = [tick for tick in ticks if not is_stale(tick)]


def is_replaced(old: Part, new: Part, position: Point) -> bool:
    before, after = old.block_at(position), new.block_at(position)
    return before is not None and after is not None and before.name != after.name
