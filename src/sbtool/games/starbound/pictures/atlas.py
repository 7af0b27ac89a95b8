"""Any rectangle of a world's tiles as arrays, across the seam where the world wraps around too."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbtool.core.damage import OnDamage, detached
from sbtool.core.errors import FormatError
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.area import REGION_SIDE, TILES_PER_REGION, Rect
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tile_layouts import NO_DUNGEON, NO_MOD, NULL_MATERIAL
from sbtool.games.starbound.formats.world.tiles import TileSector

Plane = NDArray[np.uint16]
Mask = NDArray[np.bool_]

FULL = 255
_EARLY_FULL_AMOUNT = 700
# About 75 MB.
_CACHED_REGIONS = 4096


class Tiles(NamedTuple):
    """One array for each fact that a map shows, with the top row first."""

    foreground: Plane
    background: Plane
    liquid: Plane
    foreground_mod: Plane
    background_mod: Plane
    #: From 0 to FULL.
    liquid_level: Plane
    dungeon: Plane
    #: The paint in the high byte, and the hue shift in the low.
    foreground_tint: Plane
    background_tint: Plane

    @property
    def is_known(self) -> Mask:
        return is_generated(self.foreground, self.background)

    def used_rows(self) -> list[int]:
        """The rows that have a material, a liquid or a dungeon."""
        has_material = is_material(np.minimum(self.foreground, self.background).min(axis=1))
        is_used = has_material | (self.liquid.max(axis=1) > 0) | (self.dungeon.min(axis=1) < NO_DUNGEON)
        return list(np.flatnonzero(is_used).tolist())

    def by_kind(self) -> dict[str, tuple[Plane, Plane]]:
        """The planes that hold each kind of id, in front and behind."""
        return {
            "material": (self.foreground, self.background),
            "mod": (self.foreground_mod, self.background_mod),
            "liquid": (self.liquid, self.liquid),
            "dungeon": (self.dungeon, self.dungeon),
        }


class RegionTiles(NamedTuple):
    """The tiles of one region."""

    generation_level: int
    #: In the order of `Tiles`, but with the bottom row first.
    planes: Plane


_UNKNOWN = np.array([NULL_MATERIAL, NULL_MATERIAL, 0, NO_MOD, NO_MOD, 0, NO_DUNGEON, 0, 0], np.uint16)


def is_generated(foreground: Plane, background: Plane) -> Mask:
    generated: Mask = (foreground != NULL_MATERIAL) | (background != NULL_MATERIAL)
    return generated


def is_material(plane: Plane) -> Mask:
    """Where there is something: the two highest ids mean empty and not generated."""
    return plane < NULL_MATERIAL


def distinct(ids: Plane) -> list[int]:
    """The ids in a plane. Looking only where a run starts is several times faster."""
    flat = ids.ravel()
    return sorted({int(flat[0]), *flat[1:][flat[1:] != flat[:-1]].tolist()})


class TileAtlas:
    """Keeps regions as stored, and decodes them as needed, so that memory follows the size of the file."""

    def __init__(self, world: World, on_damage: OnDamage) -> None:
        self.world = world
        self._on_damage = on_damage
        self.damage: dict[Pair, FormatError] = {}
        self._pairs: dict[Region, Pair] = {}
        # Equal regions, such as open sky, share one pair and so are decoded once.
        firsts: dict[bytes, Pair] = {}
        for pair in world.region_pairs(keys.TILES):
            region = keys.region_of(pair.key)
            if region[0] * REGION_SIDE < world.size[0]:
                self._pairs[region] = firsts.setdefault(pair.value, pair)
        self._decode = functools.lru_cache(_CACHED_REGIONS)(self._decode_anew)

    def patches(self, rect: Rect | None) -> Iterator[tuple[Region, RegionTiles]]:
        """The sound regions above, in and below `rect`, or all."""
        columns = rect and set(rect.region_columns(self.world.size[0]))
        for region in self._pairs:
            if (not columns or region[0] in columns) and (patch := self._patch(region)):
                yield region, patch

    def window(self, rect: Rect) -> Tiles:
        planes = np.empty((len(_UNKNOWN), rect.height, rect.width), np.uint16)
        planes[:] = _UNKNOWN[:, None, None]
        rows = list(_spans(rect.y, rect.height))
        for column, from_x, to_x in _spans(rect.x, rect.width, self.world.size[0]):
            for row, from_y, to_y in rows:
                if patch := self._patch((column, row)):
                    planes[:, ::-1][:, to_y, to_x] = patch.planes[:, from_y, from_x]
        return Tiles(*planes)

    def _patch(self, region: Region) -> RegionTiles | None:
        pair = self._pairs.get(region)
        return None if pair is None or pair in self.damage else self._decode(pair)

    def _decode_anew(self, pair: Pair) -> RegionTiles | None:
        try:
            sector = self.world.decode_tiles(pair)
        except FormatError as error:
            self._on_damage(error)
            self.damage[pair] = detached(error)
            return None
        planes = _planes(sector)
        if self.world.tree.header.format == "SBSF":
            # The first beta has 0 where there is no dungeon.
            dungeon = Tiles(*planes).dungeon
            dungeon[dungeon == 0] = NO_DUNGEON
        return RegionTiles(sector.generation_level, planes.reshape(-1, REGION_SIDE, REGION_SIDE))


def _planes(sector: TileSector) -> Plane:
    stored = sector.tiles
    planes = np.zeros((len(_UNKNOWN), TILES_PER_REGION), np.uint16)
    tiles = Tiles(*planes)
    tiles.foreground[:], tiles.background[:] = stored["foreground_material"], stored["background_material"]
    tiles.foreground_mod[:], tiles.background_mod[:] = stored["foreground_mod"], stored["background_mod"]
    tiles.liquid[:], tiles.dungeon[:] = stored["liquid"], stored["dungeon_id"]
    for plane, layer in ((tiles.foreground_tint, "foreground"), (tiles.background_tint, "background")):
        halves = plane.view(np.uint8).reshape(-1, 2)[:, :: 1 if np.little_endian else -1]
        halves[:, 0], halves[:, 1] = stored[f"{layer}_hue_shift"], stored[f"{layer}_color"]
    if tiles.liquid.any():
        level = sector.column("liquid_level")
        level = stored["liquid_amount"] / _EARLY_FULL_AMOUNT if level is None else level
        with np.errstate(invalid="ignore"):
            tiles.liquid_level[:] = np.fmax(np.fmin(level, 1), 0) * FULL
    return planes


def _spans(start: int, length: int, wrap: int | None = None) -> Iterator[tuple[int, slice, slice]]:
    """Split a run of tiles by region: its number, the part of it, and where that part lies in the run."""
    done = 0
    while done < length:
        position = (start + done) % wrap if wrap else start + done
        region, first = divmod(position, REGION_SIDE)
        size = min(REGION_SIDE - first, length - done, wrap - position if wrap else REGION_SIDE)
        yield region, slice(first, first + size), slice(done, done + size)
        done += size
