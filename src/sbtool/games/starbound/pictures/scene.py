"""A part of a world, ready to be painted a chunk at a time."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import PurePath
from typing import NamedTuple

from PIL import Image

from sbtool.core.damage import OnDamage
from sbtool.core.errors import NotFoundError
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.metadata import world_facts
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.pictures.atlas import TileAtlas, Tiles
from sbtool.games.starbound.pictures.layer_names import LAYERS, SMALL_THINGS
from sbtool.games.starbound.pictures.map_entities import TALLEST_PLANT, MapEntity, read_map_entities
from sbtool.games.starbound.pictures.overview import RegionOverview
from sbtool.games.starbound.pictures.palette import Palette
from sbtool.games.starbound.pictures.sky import Sky
from sbtool.games.starbound.pictures.sprites import sprite_of
from sbtool.games.starbound.pictures.terrain import PAINTERS, REACH, TerrainPainter
from sbtool.pictures.png import check_size

CHUNK = 256

_SPRITE_LAYERS = {"tree": "trees", "plant": "plants", "object": "objects", "container": "objects"}
_SPRITE_REACH = TALLEST_PLANT + 16
_MARGIN, _TREETOPS = 16, 40
_INSIDE = (slice(REACH, -REACH),) * 2

#: By layer, left and top of a chunk: each picture with its place in that chunk.
_Sprites = dict[tuple[str, int, int], list[tuple[Image.Image, int, int]]]


class SceneChunk(NamedTuple):
    #: In tiles from the top left of the scene.
    left: int
    top: int
    tiles: Tiles
    #: From back to front, at one pixel a tile, without those that have nothing here.
    layers: dict[str, Image.Image]


class Scene:
    """A `rect` to paint, by default what is explored. Damaged regions go to `on_damage` instead."""

    def __init__(self, world: World, palette: Palette, rect: Rect | None, on_damage: OnDamage) -> None:
        self.world, self.palette, self._on_damage = world, palette, on_damage
        self.atlas = TileAtlas(world, on_damage)
        self.terrain = TerrainPainter(palette)
        width, name = world.size[0], world.tree.source.name
        overview = RegionOverview.of(self.atlas.patches(rect))
        if overview is None and self.atlas.damage:
            raise next(iter(self.atlas.damage.values()))
        if overview is None or (rect and not overview.has_rows_in(rect)):
            where = " in that rectangle" if rect else ""
            raise NotFoundError(f"{name}: no tiles are stored{where}", "only explored places are stored")
        has_hull = self._has_hull()
        self.sky = Sky(world.metadata, overview, has_hull)
        if rect is None:
            margin, headroom = self._margins(has_hull)
            spawn_x = (world.metadata.spawn or [width / 2])[0]
            rect = overview.explored().frame(width, spawn_x, margin, headroom)
        self.rect = rect._replace(x=rect.x % width, width=min(rect.width, width))
        check_size(self.rect.width, self.rect.height, "tiles", "choose a part with --rect")
        self.title = world_facts(world.metadata.record.content)["name"] or PurePath(name).name

    @functools.cached_property
    def things(self) -> list[MapEntity]:
        return [thing for thing in self._nearby if self.rect.contains(thing.x, thing.y, self.world.size[0])]

    def place(self, thing: MapEntity) -> tuple[float, float]:
        """Where the middle of a thing is, in tiles from the top left."""
        shift = 0.5 if thing.kind in _SPRITE_LAYERS else 0
        return (thing.x - self.rect.x) % self.world.size[0] + shift, self._top - thing.y - shift

    def bands(self, layers: Collection[str]) -> Iterator[Iterator[SceneChunk]]:
        """Each row of chunks, from the top down."""
        sprites = self._sprites(layers)
        for top in range(0, self.rect.height, CHUNK):
            yield map(functools.partial(self._chunk, layers, sprites, top), range(0, self.rect.width, CHUNK))

    @functools.cached_property
    def _nearby(self) -> list[MapEntity]:
        return self._read_nearby(only_trees=False)

    def _read_nearby(self, only_trees: bool) -> list[MapEntity]:
        """What is in the scene, or stands near enough to reach into it."""
        return list(
            read_map_entities(self.world, self.rect.grown(_SPRITE_REACH), self._on_damage, only_trees)
        )

    @property
    def _top(self) -> int:
        return self.rect.y + self.rect.height

    def _chunk(self, layers: Collection[str], sprites: _Sprites, top: int, left: int) -> SceneChunk:
        width, height = min(CHUNK, self.rect.width - left), min(CHUNK, self.rect.height - top)
        rect = Rect(self.rect.x + left, self._top - top - height, width, height)
        around = rect.grown(REACH)
        tiles = self.atlas.window(around)
        inside = Tiles(*(plane[_INSIDE] for plane in tiles))
        painted = self._terrain(layers, tiles, around)
        if "sky" in layers:
            painted["sky"] = self.sky.paint(rect, inside.is_known)
        for layer in layers:
            if (layer, left, top) in sprites:
                painted[layer] = _stamped(sprites[layer, left, top], (width, height))
        return SceneChunk(left, top, inside, {layer: painted[layer] for layer in LAYERS if layer in painted})

    def _terrain(self, layers: Collection[str], tiles: Tiles, around: Rect) -> dict[str, Image.Image]:
        """Paint the tile layers, only in rows near something, since much of a map is sky or unexplored."""
        rows = tiles.used_rows()
        if not rows:
            return {}
        first, end = max(rows[0] - REACH, 0), min(rows[-1] + 1 + REACH, around.height)
        part = Tiles(*(plane[first:end] for plane in tiles))
        rect = around._replace(y=around.y + around.height - end, height=end - first)
        chunk_box = REACH, REACH - first, around.width - REACH, around.height - REACH - first
        wanted = (layer for layer in PAINTERS if layer in layers)
        results = ((layer, PAINTERS[layer](self.terrain, part, rect)) for layer in wanted)
        return {
            layer: Image.fromarray(pixels).crop(chunk_box) for layer, pixels in results if pixels is not None
        }

    def _sprites(self, layers: Collection[str]) -> _Sprites:
        if any(layer in layers for layer in (*SMALL_THINGS, "entities")):
            things = self._nearby
        else:
            things = self._read_nearby(only_trees=True) if "trees" in layers else []
        by_chunk: _Sprites = defaultdict(list)
        for thing in (thing for thing in things if _SPRITE_LAYERS.get(thing.kind) in layers):
            picture, (anchor_x, anchor_y) = sprite_of(thing)
            x, y = self.place(thing)
            y = int(y // 1) - anchor_y
            # What stands just left of the scene counts as nearly a whole world to the right.
            for start in (int(x) - anchor_x + turn * self.world.size[0] for turn in (-1, 0, 1)):
                for left in _chunks_over(start, picture.width, self.rect.width):
                    for top in _chunks_over(y, picture.height, self.rect.height):
                        by_chunk[_SPRITE_LAYERS[thing.kind], left, top].append(
                            (picture, start - left, y - top)
                        )
        return by_chunk

    def _has_hull(self) -> bool:
        """Whether players arrive in a ship. The metadata of 2013 does not tell."""
        x, y = map(int, self.world.metadata.spawn or (0, 0))
        around = self.atlas.window(Rect(x, y, 1, 1).grown(REACH))
        return bool((around.foreground == self.palette.structure).any())

    def _margins(self, has_hull: bool) -> tuple[int, int]:
        """How many tiles to show beside and below what is explored, and how many above it."""
        if has_hull:
            # The invisible slab around a ship is margin enough.
            return 0, 0
        return _MARGIN, _TREETOPS if self.sky.has_ground else _MARGIN


def _chunks_over(start: int, length: int, limit: int) -> range:
    return range(max(start, 0) // CHUNK * CHUNK, min(start + length, limit), CHUNK)


def _stamped(sprites: list[tuple[Image.Image, int, int]], size: tuple[int, int]) -> Image.Image:
    layer = Image.new("RGBA", size)
    for picture, x, y in sprites:
        layer.alpha_composite(picture, (x, y))
    return layer
