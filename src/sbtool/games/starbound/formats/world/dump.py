"""A world as JSON, streamed a region at a time. docs/starbound.md gives the shape."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Callable, Collection, Iterator

from sbtool.core.values import Value
from sbtool.games.starbound.formats.btree.json_form import header_to_json, pairs_to_json
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.entities import position_of
from sbtool.games.starbound.formats.world.indexing import unique_entries
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.moving import is_stray
from sbtool.games.starbound.formats.world.reader import World

DUMP_VERSION = 1
PARTS = ("metadata", "tiles", "entities", "uniques", "other")

_REGION_PARTS = {"tiles": keys.TILES, "entities": keys.ENTITIES, "uniques": keys.REGION_UNIQUES}


def world_to_json(
    world: World, parts: Collection[str] = PARTS, on_region: Callable[[int], object] = lambda count: None
) -> dict[str, Value]:
    """The dump, with iterators for its long lists. A partial one names its parts in `only`."""
    dump = {"dump_version": DUMP_VERSION, **header_to_json(world.tree.header)}
    if set(parts) != set(PARTS):
        dump["only"] = [part for part in PARTS if part in parts]
    dump["width"], dump["height"] = world.size
    if "metadata" in parts:
        dump["metadata"] = world.metadata.record.to_json()
    kinds = [kind for part, kind in _REGION_PARTS.items() if part in parts]
    unique_entities: list[dict[str, Value]] = []

    def regions() -> Iterator[dict[str, Value]]:
        for pairs in _pairs_by_region(world, kinds):
            region = _region(world, kinds, pairs)
            if region.get("entities") and "only" not in dump:
                place = keys.region_of(pairs[0].key)
                contents = [entity["content"] for entity in region["entities"]]
                unique_entities.extend(entry.to_json() for entry in unique_entries(place, contents))
                region |= _strays(world, place, contents)
            yield region
            on_region(1)

    if kinds:
        dump["regions"] = regions()
    if "uniques" in parts:
        pairs = world.region_pairs(keys.UNIQUE_INDEX)
        dump["unique_index"] = ({"key": pair.key.hex(), **value_to_json(world, pair)} for pair in pairs)
    if "only" not in dump:
        # Where the entities were when dumped tells a build which of them have been moved since.
        dump["unique_entities"] = iter(unique_entities)
    if "other" in parts:
        dump["other_pairs"] = pairs_to_json(unknown_pairs(world))
    return dump


def region_to_json(world: World, region: Region) -> dict[str, Value] | None:
    """One entry of the dump's `regions`, or None if nothing is stored there."""
    kinds = list(_REGION_PARTS.values())
    pairs = list(filter(None, (world.region_pair(kind, region) for kind in kinds)))
    return _region(world, kinds, pairs) if pairs else None


def value_to_json(world: World, pair: Pair) -> dict[str, Value]:
    """One value of a known key type, as the members that it adds to the dump."""
    kind = pair.key[0]
    if kind == keys.TILES:
        tiles = world.decode_tiles(pair)
        members = {"generation_level": tiles.generation_level, "tile_version": tiles.version}
        return {**members, "tiles": tiles.to_json(), **_extra("tiles_trailing", tiles.trailing)}
    if kind == keys.ENTITIES:
        entities, trailing = world.decode_entities(pair)
        return {
            "entities": [entity.to_json() for entity in entities],
            **_extra("entities_trailing", trailing),
        }
    if kind == keys.REGION_UNIQUES:
        return {"unique_ids": world.decode_region_uniques(pair)}
    if kind == keys.UNIQUE_INDEX:
        return {"entries": [entry.to_json() for entry in world.decode_unique_index(pair)]}
    width, height, record = world.decode_metadata(pair)
    return {"width": width, "height": height, "metadata": record.to_json()}


def unknown_pairs(world: World) -> Iterator[Pair]:
    yield from world.tree.pairs(keys.METADATA_KEY + b"\0", bytes([keys.TILES]))
    yield from world.tree.pairs(bytes([keys.REGION_UNIQUES + 1]))


def _pairs_by_region(world: World, kinds: list[int]) -> Iterator[list[Pair]]:
    def place(pair: Pair) -> bytes:
        return pair.key[1:]

    merged = heapq.merge(*map(world.region_pairs, kinds), key=place)
    return (list(pairs) for _, pairs in itertools.groupby(merged, place))


def _region(world: World, kinds: list[int], pairs: list[Pair]) -> dict[str, Value]:
    x, y = keys.region_of(pairs[0].key)
    region: dict[str, Value] = {"x": x, "y": y}
    if keys.TILES in kinds:
        region |= {"generation_level": None, "tile_version": None, "tiles": None}
    if keys.ENTITIES in kinds:
        region["entities"] = None
    for pair in pairs:
        region |= value_to_json(world, pair)
    return region


def _strays(world: World, region: Region, contents: list[Value]) -> dict[str, Value]:
    """Where entities stand outside their region, so that a build can tell them from those moved since."""
    strays = [spot for spot in map(position_of, contents) if is_stray(region, spot, world.size)]
    return {"strays": strays} if strays and not world.is_beta else {}


def _extra(key: str, data: bytes) -> dict[str, bytes]:
    return {key: data} if data else {}
