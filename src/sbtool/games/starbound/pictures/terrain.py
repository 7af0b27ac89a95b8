"""The layers that are made of tiles."""

from __future__ import annotations

import numpy as np
from PIL import Image

from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.tile_layouts import EMPTY_MATERIAL, NO_MOD, NULL_MATERIAL
from sbtool.games.starbound.pictures.atlas import FULL, Plane, Tiles, distinct, is_material
from sbtool.games.starbound.pictures.palette import PAINTS, Palette
from sbtool.games.starbound.pictures.shading import Pixels, grain, lit, nearness, under
from sbtool.pictures.colors import Color, rgb

#: How far a tile's look depends on its neighbours.
REACH = 16
BACKGROUND_LIGHT = 0.46
#: The ids that stand for nothing, by kind.
NOTHING = {"material": (EMPTY_MATERIAL, NULL_MATERIAL), "mod": (NO_MOD,), "liquid": (0,)}

_FIRST_RESERVED_DUNGEON = 65520
# Placed, and dug away.
_PLAYERS_WORK = {65532: rgb(0x2EF2C2), 65531: rgb(0xFF5C8A)}
_MICRO_DUNGEONS = {65533: rgb(0xC8CDD8)}
_OUTLINE_OPACITY = 216
_DUNGEON_COLORS = (0xA35CFF, 0x2F8CFF, 0xE040E0, 0x6A5CFF, 0x7ED321)
_GLOW = rgb(0xFF7A22)
_PAINT_STRENGTH = 0.6
_TALLEST_DECK, _ENGINE_GAP = 10, 6


class TerrainPainter:
    """Paints the tiles of a rectangle, a layer to a method. Each gives None if its layer is empty."""

    def __init__(self, palette: Palette) -> None:
        self._palette = palette
        self._tables = {kind: np.zeros((1 << 16, 4), np.uint8) for kind in NOTHING}
        self._looked_up: dict[str, set[int]] = {kind: set() for kind in NOTHING}
        self._has_real_color = np.zeros(1 << 16, bool)

    def background(self, tiles: Tiles, rect: Rect) -> Pixels | None:
        if not is_material(tiles.background).any():
            return None
        is_hidden = tiles.foreground == self._palette.structure
        pixels = self._materials(np.where(is_hidden, EMPTY_MATERIAL, tiles.background), tiles.background_tint)
        shadow = nearness(under(is_material(tiles.foreground)), 1.5)
        return lit(pixels, BACKGROUND_LIGHT + 0.04 - 0.2 * shadow + 0.02 * grain(rect))

    def foreground(self, tiles: Tiles, rect: Rect) -> Pixels | None:
        if not is_material(tiles.foreground).any():
            return None
        ids = self._with_hull(tiles)
        air = ids == EMPTY_MATERIAL
        light = 0.88 + 0.4 * np.minimum(nearness(air, 5), 0.4) + 0.04 * grain(rect)
        light += np.float32(0.14) * under(air) - np.float32(0.14) * under(air, -1)
        return lit(self._materials(ids, tiles.foreground_tint), light)

    def ores(self, tiles: Tiles, rect: Rect) -> Pixels | None:
        """Paint every mod, so grass and snow too."""
        in_front = is_material(tiles.foreground)
        mods = np.where(in_front, tiles.foreground_mod, tiles.background_mod)
        mods[~in_front & ~is_material(tiles.background)] = NO_MOD
        if (mods == NO_MOD).all():
            return None
        light = np.where(in_front, 1 + 0.12 * grain(rect), np.float32(BACKGROUND_LIGHT))
        pixels = lit(self._colors("mod", mods), light)
        pixels[..., 3] &= 0xE0
        return pixels

    def liquids(self, tiles: Tiles, rect: Rect) -> Pixels | None:
        wet = tiles.liquid > 0
        if not wet.any():
            return None
        lava = np.any([tiles.liquid == number for number in self._palette.lavas()], axis=0)
        body = wet | ~tiles.is_known
        surface = wet & ~under(body | is_material(tiles.foreground))
        light = 1.25 - 0.3 * nearness(body, 2, 2) + np.float32(0.3) * surface
        if lava.any():
            light += lava * (nearness(grain(rect) > 0, 1.5, 1.5) - 0.14)
        pixels = lit(self._colors("liquid", tiles.liquid), light)
        opacity = np.where(lava, 250, 190) * np.minimum(0.45 + tiles.liquid_level / FULL, 1)
        pixels[..., 3] = opacity * wet * np.where(is_material(tiles.foreground), 0.5, 1)
        if lava.any():
            glow = (nearness(lava, 5, 5) * 210).astype(np.uint8) & 0xFC
            dry = ~wet & (glow > 0) & tiles.is_known
            pixels[dry, :3], pixels[dry, 3] = _GLOW, glow[dry]
        return pixels

    def dungeons(self, tiles: Tiles, rect: Rect) -> Pixels | None:
        return _outlined(tiles.dungeon, set(distinct(tiles.dungeon)).difference(_PLAYERS_WORK), 48)

    def built(self, tiles: Tiles, rect: Rect) -> Pixels | None:
        return _outlined(tiles.dungeon, set(distinct(tiles.dungeon)).intersection(_PLAYERS_WORK), 96)

    def _with_hull(self, tiles: Tiles) -> Plane:
        """The foreground with a ship's invisible slab cut down to what is near its interior."""
        slab = tiles.foreground == self._palette.structure
        if not slab.any():
            return tiles.foreground
        heights = range(1, _TALLEST_DECK)
        roofed, floored = (np.any([under(slab, way * rows) for rows in heights], axis=0) for way in (1, -1))
        interior = ~slab & (roofed & floored | is_material(tiles.background) | is_material(tiles.foreground))
        # Bridging short gaps joins the engines on.
        interior |= np.roll(interior, _ENGINE_GAP, axis=1) & np.roll(interior, -_ENGINE_GAP, axis=1)
        return np.where(slab & (nearness(interior, 3, 3) < 0.07), EMPTY_MATERIAL, tiles.foreground)

    def _colors(self, kind: str, ids: Plane) -> Pixels:
        table = self._tables[kind]
        for number in set(distinct(ids)).difference(self._looked_up[kind], NOTHING[kind]):
            table[number] = (*self._palette.color(kind, number), 255)
            self._looked_up[kind].add(number)
            if kind == "material":
                self._has_real_color[number] = self._palette.asset_color(kind, number) is not None
        return table.view(np.uint32).take(ids)[..., None].view(np.uint8)

    def _materials(self, ids: Plane, tints: Plane) -> Pixels:
        pixels = self._colors("material", ids)
        if not tints.any():
            return pixels
        # Our own colours stay as they are, so that ground never takes the colour of water or sky.
        shifted = (tints & 0xFF > 0) & self._has_real_color.take(ids)
        if shifted.any():
            pixels[shifted, :3] = _hue_shifted(pixels[shifted, :3], tints[shifted].astype(np.uint8))
        for paint, color in enumerate(PAINTS[: int(tints.max()) >> 8], 1):
            painted = tints >> 8 == paint
            coat = np.multiply(rgb(color), _PAINT_STRENGTH)
            pixels[painted, :3] = pixels[painted, :3] * (1 - _PAINT_STRENGTH) + coat
        return pixels


PAINTERS = {
    "background": TerrainPainter.background,
    "foreground": TerrainPainter.foreground,
    "ores": TerrainPainter.ores,
    "liquids": TerrainPainter.liquids,
    "dungeons": TerrainPainter.dungeons,
    "built": TerrainPainter.built,
}


def dungeon_color(number: int) -> Color | None:
    """The colour of a dungeon id in the overlays, or None if they do not show it."""
    if number < _FIRST_RESERVED_DUNGEON:
        return rgb(_DUNGEON_COLORS[number % len(_DUNGEON_COLORS)])
    return (_PLAYERS_WORK | _MICRO_DUNGEONS).get(number)


def _hue_shifted(colors: Pixels, shifts: Pixels) -> Pixels:
    hsv = np.array(Image.fromarray(colors[None]).convert("HSV"))
    hsv[0, :, 0] += shifts
    shifted = Image.frombytes("HSV", (len(colors), 1), hsv.tobytes())
    return np.asarray(shifted.convert("RGB")).reshape(-1, 3)


def _outlined(dungeons: Plane, numbers: set[int], opacity: int) -> Pixels | None:
    """The area of each dungeon id tinted, with a stronger line just inside its edge."""
    colors = {number: color for number in numbers if (color := dungeon_color(number))}
    if not colors:
        return None
    table = np.zeros((1 << 16, 4), np.uint8)
    table[list(colors)] = [(*color, _OUTLINE_OPACITY) for color in colors.values()]
    pixels = table[dungeons]
    neighbours = [np.roll(dungeons, step, axis) for step in (1, -1) for axis in (0, 1)]
    pixels[(dungeons == neighbours).all(axis=0) & (pixels[..., 3] > 0), 3] = opacity
    return pixels
