"""Listing a world's entities."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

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


def entity_rows(
    world: World,
    pairs: Iterable[Pair],
    types: Sequence[str] = (),
    names: Sequence[str] = (),
    unique_ids: Sequence[str] = (),
    rect: Rect | None = None,
) -> Iterator[tuple[dict[str, Value], Entity]]:
    """Each entity that passes every filter given, with its row. A filter with several values takes any."""
    wanted_types = set(map(_short_type, types))
    is_wanted_name = name_matcher(names)
    for pair in pairs:
        place = keys.region_of(pair.key)
        for index, entity in enumerate(world.decode_entities(pair).entities):
            if wanted_types and _short_type(entity.id) not in wanted_types:
                continue
            row = _row(entity, place, index)
            # An entity without a position counts as being in every area that touches its region.
            if rect and row["x"] is not None and not rect.contains(row["x"], row["y"], world.size[0]):
                continue
            if is_wanted_name(row["name"]) and (not unique_ids or row["unique_id"] in unique_ids):
                yield row, entity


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
