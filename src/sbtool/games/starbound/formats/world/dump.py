"""A world as JSON, streamed a region at a time. docs/starbound.md gives the shape."""

from __future__ import annotations

import functools
import heapq
import itertools
import re
from collections.abc import Callable, Collection, Iterable, Iterator

from sbtool.core.binary.cursor import IS_COMPILED
from sbtool.core.json.write import Verbatim, dumps, dumps_plainly
from sbtool.core.values import Value
from sbtool.games.starbound.formats.btree.json_form import header_to_json, pairs_to_json
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.sbon import SbonReader
from sbtool.games.starbound.formats.sbon_text import SbonTranscoder
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.entities import PLACING_KEYS, EntitySector, position_of
from sbtool.games.starbound.formats.world.indexing import unique_entries
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.moving import is_stray
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.slices import EXPANDING, map_slices
from sbtool.games.starbound.formats.world.tile_bytes import TileBytes
from sbtool.games.starbound.formats.world.tile_text import TileWriter

DUMP_VERSION = 1
#: True in a dump whose build must keep the demands of the game's loaders. Earlier releases did not write it.
STRICT_KEY = "strict"
PARTS = ("metadata", "tiles", "entities", "uniques", "other")

_REGION_PARTS = {"tiles": keys.TILES, "entities": keys.ENTITIES, "uniques": keys.REGION_UNIQUES}
_FLOAT_COLUMN = re.compile(rb'"liquid_(level|pressure)":\[')
_BETWEEN_REGIONS = b",\n    "
_PLAIN_BYTES = 2000
_MOST_PLAIN = 256
# The most text that the quick way makes of an entity, and of each stored byte of the metadata.
_ENTITY_CAPACITY, _METADATA_GROWTH = 1 << 18, 5


def world_to_json(
    world: World,
    parts: Collection[str] = PARTS,
    on_region: Callable[[int], object] = lambda count: None,
    jobs: int | None = 1,
) -> dict[str, Value]:
    """The dump for `iter_json`. A partial one names its parts in `only`."""
    dump = {"dump_version": DUMP_VERSION, STRICT_KEY: True, **header_to_json(world.tree.header)}
    if set(parts) != set(PARTS):
        dump["only"] = [part for part in PARTS if part in parts]
    dump["width"], dump["height"] = world.size
    if "metadata" in parts:
        dump["metadata"] = _metadata_to_json(world)
    kinds = [kind for part, kind in _REGION_PARTS.items() if part in parts]
    unique_entities: list[dict[str, Value]] = []

    def regions() -> Iterator[Verbatim]:
        start = functools.partial(_RegionWriter, kinds, "only" not in dump)
        pairs = itertools.chain.from_iterable(_pairs_by_region(world, kinds))
        for text, count, entries in map_slices(world, start, pairs, jobs, EXPANDING, _are_of_one_region):
            unique_entities.extend(entries)
            yield Verbatim(text)
            on_region(count)

    if kinds:
        dump["regions"] = regions()
    if "uniques" in parts:
        pairs = world.region_pairs(keys.UNIQUE_INDEX)
        dump["unique_index"] = ({"key": pair.key.hex(), **value_to_json(world, pair)} for pair in pairs)
    if "only" not in dump:
        # Where the entities were when dumped tells a build which of them have been moved since.
        dump["unique_entities"] = iter(unique_entities)
    if "other" in parts:
        dump["other_pairs"] = pairs_to_json(world.unknown_pairs())
    return dump


def region_to_json(world: World, region: Region) -> dict[str, Value] | None:
    """One entry of the dump's `regions`, or None if nothing is stored there."""
    kinds = list(_REGION_PARTS.values())
    pairs = list(filter(None, (world.region_pair(kind, region) for kind in kinds)))
    return _region(kinds, pairs, functools.partial(value_to_json, world)) if pairs else None


def value_to_json(world: World, pair: Pair) -> dict[str, Value]:
    """One value of a known key type, as the members that it adds to the dump."""
    kind = pair.key[0]
    if kind == keys.TILES:
        return _tiles_to_json(world.tile_bytes(pair))
    if kind == keys.ENTITIES:
        return _entities_to_json(world.decode_entities(pair))
    if kind == keys.REGION_UNIQUES:
        return {"unique_ids": world.decode_region_uniques(pair)}
    if kind == keys.UNIQUE_INDEX:
        return {"entries": [entry.to_json() for entry in world.decode_unique_index(pair)]}
    width, height, record = world.decode_metadata(pair)
    return {"width": width, "height": height, "metadata": record.to_json()}


def _metadata_to_json(world: World) -> dict[str, Value]:
    def as_text(reader: SbonReader) -> Value:
        capacity = min(_METADATA_GROWTH * reader.size, 64 * _ENTITY_CAPACITY)
        return SbonTranscoder(capacity, newline=b"\n  ").read(reader)

    is_quick = IS_COMPILED and not world.is_beta
    return world.decode_metadata(world.metadata_pair(), as_text if is_quick else None).record.to_json()


def _tiles_to_json(stored: TileBytes, text: bytes | None = None) -> dict[str, Value]:
    """The members that a region's tiles add to the dump. `text` is their JSON, if that is made already."""
    if text:
        tiles: Value = Verbatim(text)
    else:
        from sbtool.games.starbound.formats.world.tiles import tile_sector_of

        tiles = tile_sector_of(stored).to_json()
    members = {"generation_level": stored.generation_level, "tile_version": stored.version, "tiles": tiles}
    return members | _extra("tiles_trailing", stored.trailing)


class _RegionWriter:
    """Gives the JSON of some regions in one piece, how many they are, and their part of `unique_entities`."""

    def __init__(self, kinds: list[int], is_whole: bool, world: World) -> None:
        self._kinds = kinds
        self._is_whole = is_whole
        self._world = world
        self._is_quick = IS_COMPILED and not world.is_beta
        self._tile_writer = TileWriter()
        self._transcoder = SbonTranscoder(_ENTITY_CAPACITY, PLACING_KEYS)
        # A third of a planet's regions are all sky, or not generated yet.
        self._plain_tiles: dict[bytes, dict[str, Value]] = {}

    def __call__(self, pairs: Iterable[Pair]) -> Iterator[tuple[bytes, int, list[dict[str, Value]]]]:
        texts: list[bytes] = []
        entries: list[dict[str, Value]] = []
        try:
            for _, group in itertools.groupby(pairs, _place):
                texts.append(self._text(list(group), entries))
        finally:
            # What comes before any damage is still worth seeing.
            if texts:
                yield _BETWEEN_REGIONS.join(texts), len(texts), entries

    def _text(self, pairs: list[Pair], entries: list[dict[str, Value]]) -> bytes:
        self._transcoder.outlines.clear()
        region = _region(self._kinds, pairs, self._members_for)
        if self._is_whole and region["entities"]:
            place = region["x"], region["y"]
            contents = self._transcoder.outlines or [each["content"] for each in region["entities"]]
            entries += [entry.to_json() for entry in unique_entries(place, contents)]
            region |= _strays(self._world, place, contents)
        text, tiles = dumps_plainly(region), region.get("tiles")
        if text is None and isinstance(tiles, Verbatim) and _FLOAT_COLUMN.search(tiles.text):
            region |= value_to_json(self._world, pairs[0])
        return text or dumps(region)

    def _members_for(self, pair: Pair) -> dict[str, Value]:
        """What `value_to_json` gives, with as much as can be as text."""
        if self._is_quick and pair.key[0] == keys.ENTITIES:
            return _entities_to_json(self._world.decode_entities(pair, self._transcoder.read))
        if self._is_quick and pair.key[0] == keys.TILES:
            return self._plain_tiles.get(pair.value) or self._written_tiles(pair)
        return value_to_json(self._world, pair)

    def _written_tiles(self, pair: Pair) -> dict[str, Value]:
        stored = self._world.tile_bytes(pair)
        is_usual = stored.roots is None and not stored.trailing
        text = self._tile_writer.text(stored.data[stored.start :], stored.layout) if is_usual else None
        members = _tiles_to_json(stored, text)
        if text and len(text) + len(pair.value) < _PLAIN_BYTES and len(self._plain_tiles) < _MOST_PLAIN:
            self._plain_tiles[pair.value] = members
        return members


def _place(pair: Pair) -> bytes:
    return pair.key[1:]


def _are_of_one_region(key: bytes, other: bytes) -> bool:
    return key[1:] == other[1:]


def _pairs_by_region(world: World, kinds: list[int]) -> Iterator[list[Pair]]:
    merged = heapq.merge(*map(world.region_pairs, kinds), key=_place)
    return (list(pairs) for _, pairs in itertools.groupby(merged, _place))


def _region(
    kinds: list[int], pairs: list[Pair], members_for: Callable[[Pair], dict[str, Value]]
) -> dict[str, Value]:
    x, y = keys.region_of(pairs[0].key)
    region: dict[str, Value] = {"x": x, "y": y}
    if keys.TILES in kinds:
        region |= {"generation_level": None, "tile_version": None, "tiles": None}
    if keys.ENTITIES in kinds:
        region["entities"] = None
    for pair in pairs:
        region |= members_for(pair)
    return region


def _entities_to_json(sector: EntitySector) -> dict[str, Value]:
    entities = [entity.to_json() for entity in sector.entities]
    return {"entities": entities, **_extra("entities_trailing", sector.trailing)}


def _strays(world: World, region: Region, contents: list[Value]) -> dict[str, Value]:
    """Where entities stand outside their region, so that a build can tell them from those moved since."""
    strays = [spot for spot in map(position_of, contents) if is_stray(region, spot, world.size)]
    return {"strays": strays} if strays and not world.is_beta else {}


def _extra(key: str, data: bytes) -> dict[str, bytes]:
    return {key: data} if data else {}
