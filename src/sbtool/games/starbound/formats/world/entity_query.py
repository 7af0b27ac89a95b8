"""Listing a world's entities."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from sbtool.core.pathtext import format_path
from sbtool.core.values import Value
from sbtool.core.wildcards import name_matcher
from sbtool.core.wording import position_text
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.entities import Entity, items_of, name_of, position_of, unique_id_of
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.reader import World


class EntityListing(NamedTuple):
    """The entities that pass every filter given. A filter with several values takes any."""

    types: Sequence[str]
    names: Sequence[str]
    unique_ids: Sequence[str]
    region: Region | None
    rect: Rect | None
    with_records: bool

    @property
    def columns(self) -> tuple[str, ...]:
        return "type", "name", "x", "y", "unique_id", "contents"

    def pairs(self, world: World) -> Iterator[Pair]:
        return world.chosen_pairs(keys.ENTITIES, self.region, self.rect)

    def rows(self, world: World, pairs: Iterable[Pair] | None = None) -> Iterator[dict[str, Value]]:
        types, is_wanted_name = set(map(_short_type, self.types)), name_matcher(self.names)
        rect, ids = self.rect, self.unique_ids
        for pair in self.pairs(world) if pairs is None else pairs:
            place = keys.region_of(pair.key)
            for index, entity in enumerate(world.decode_entities(pair).entities):
                if types and _short_type(entity.id) not in types:
                    continue
                row = _row(entity, place, index)
                # An entity without a position counts as being in every area that touches its region.
                if rect and row["x"] is not None and not rect.contains(row["x"], row["y"], world.size[0]):
                    continue
                if is_wanted_name(row["name"]) and (not ids or row["unique_id"] in ids):
                    record = {"record": entity.to_json()} if self.with_records else {}
                    yield {**row, "contents": _contents(row["items"]), **record}

    def start(self, world: World) -> Callable[[Iterable[Pair]], Iterator[dict[str, Value]]]:
        return lambda pairs: self.rows(world, pairs)


def _row(entity: Entity, region: Region, index: int) -> dict[str, Value]:
    x, y = position_of(entity.content) or (None, None)
    return {
        "type": entity.id,
        "name": name_of(entity.content),
        "x": x,
        "y": y,
        "unique_id": unique_id_of(entity.content),
        "items": items_of(entity.content),
        "region": region,
        "path": format_path(["entities", position_text(region), index]),
    }


def _short_type(identifier: str) -> str:
    return identifier.lower().replace("-", "").replace("_", "").removesuffix("entity")


def _contents(items: list[dict[str, Value]] | None) -> str | None:
    """Add up the stacks of each item."""
    totals: Counter[str] = Counter()
    for item in items or ():
        totals[str(item["name"])] += item["count"] if isinstance(item["count"], int) else 1
    return None if items is None else ", ".join(f"{count} {name}" for name, count in totals.items())
