"""A world's entities, cut down to what a map shows of them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from sbtool.core.damage import OnDamage
from sbtool.core.errors import FormatError
from sbtool.core.values import Value, dig
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.entities import Entity, items_of, name_of, position_of, unique_id_of
from sbtool.games.starbound.formats.world.metadata import as_position, list_at
from sbtool.games.starbound.formats.world.reader import World
from sbtool.pictures.colors import rgb

#: The kinds that get a marker, from back to front.
MARKERS = {
    "object": rgb(0xE8ECF2),
    "item": rgb(0x6FE3FF),
    "vehicle": rgb(0xC9A0FF),
    "monster": rgb(0xFF5555),
    "container": rgb(0xFFC933),
    "npc": rgb(0x5CF27E),
    "spawn": rgb(0xFF6EE0),
}
TALLEST_PLANT = 64

_STEM, _FOLIAGE = 1, 2
# `"kind": 1` and `"ceiling": true` in binary JSON.
_HAS_STEM, _HANGS = b"\x04kind\x04\x02", b"\x07ceiling\x03\x01"


class PlantShape(NamedTuple):
    #: The length of the stem in tiles: negative if it hangs, and 0 for grass and bushes.
    height: int
    #: The kind of leaves; None for a bare stem.
    foliage: str | None


class MapEntity(NamedTuple):
    #: A key of MARKERS, `tree`, `plant`, or another type of entity, such as `stagehand`.
    kind: str
    name: str
    x: float
    y: float
    unique_id: str | None = None
    #: Each item's name and count.
    items: tuple[tuple[str, int], ...] = ()
    growth: PlantShape | None = None


def read_map_entities(
    world: World, rect: Rect, on_damage: OnDamage, only_trees: bool = False
) -> Iterator[MapEntity]:
    """The spawn, and the entities of the regions that `rect` touches. Those of 2013 have no known place.

    `only_trees` allows passing over regions that have no tree.
    """
    if spawn := world.metadata.spawn:
        yield MapEntity("spawn", "spawn", spawn[0], spawn[1])
    for pair in world.region_pairs(keys.ENTITIES, rect):
        try:
            if not only_trees or _may_hold_a_tree(world.inflate(pair)):
                yield from filter(None, map(_thing, world.decode_entities(pair).entities))
        except FormatError as error:
            on_damage(error)


def _may_hold_a_tree(sector: bytes) -> bool:
    return any(_HAS_STEM in plant and _HANGS not in plant for plant in sector.split(b"PlantEntity"))


def _thing(entity: Entity) -> MapEntity | None:
    content = entity.content
    position = position_of(content)
    if position is None:
        return None
    kind = entity.id.lower().removesuffix("entity").removesuffix("drop")
    x, y = position
    if kind == "plant":
        growth = _growth(content)
        return MapEntity("tree" if growth.height > 0 else kind, name_of(content) or kind, x, y, growth=growth)
    items = items_of(content)
    if kind == "object" and items is not None:
        kind = "container"
    held = tuple(
        (str(item["name"]), item["count"] if type(item["count"]) is int else 1) for item in items or ()
    )
    return MapEntity(kind, name_of(content) or kind, x, y, unique_id_of(content), held)


def _growth(plant: Value) -> PlantShape:
    pieces = list_at(plant, "pieces")
    stems = (as_position(dig(piece, "offset")) for piece in pieces if dig(piece, "kind") == _STEM)
    height = min(round(max((abs(offset[1]) for offset in stems if offset), default=0)), TALLEST_PLANT)
    has_leaves = any(dig(piece, "kind") == _FOLIAGE for piece in pieces)
    foliage = str(dig(plant, "saplingDropConfig", "foliageName")) if has_leaves else None
    return PlantShape(-height if plant.get("ceiling") else height, foliage)
