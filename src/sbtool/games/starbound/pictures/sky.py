"""What lies behind the tiles: daylight or stars above the ground, and darkness below it."""

from __future__ import annotations

import functools

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from sbtool.core.values import Value, dig
from sbtool.games.starbound.formats.world.area import REGION_SIDE, Rect
from sbtool.games.starbound.formats.world.metadata import Metadata, world_facts
from sbtool.games.starbound.pictures.atlas import Mask
from sbtool.games.starbound.pictures.overview import RegionOverview
from sbtool.games.starbound.pictures.shading import noise
from sbtool.pictures.colors import rgb

DAYLIGHT, SPACE = rgb(0xA9D8F5), rgb(0x0B1026)
CAVE, UNEXPLORED = rgb(0x1B1519), rgb(0x14161D)

# Colours by height above the surface.
_DAY = {0: rgb(0xD5ECF7), 45: DAYLIGHT, 160: rgb(0x79B4EC), 500: rgb(0x4679C8), 1100: SPACE}
_AIRLESS = {0: rgb(0x232C55), 90: rgb(0x121936), 400: SPACE}
_AIRLESS_SKIES = ("barren", "atmosphereless", "orbital", "warp", "space")
_DUSK_DEPTH = 48
_STAR_FIELD = 512
_DARK_ENOUGH_FOR_STARS = 190
_CLOUD_FIELD = (1536, 200)
# A cloud's puffs: how far right each is, and its radius, in cloud sizes.
_PUFFS = ((-2.1, 0.5), (-1.1, 0.85), (0.0, 1.2), (1.2, 0.8), (2.2, 0.55))


class Sky:
    def __init__(self, metadata: Metadata, overview: RegionOverview, has_hull: bool) -> None:
        content = metadata.record.content
        is_ship = has_hull or world_facts(content)["kind"] == "ship"
        self._width = metadata.width
        self._surface = None if is_ship else _surface_level(metadata)
        self.is_airless = (
            is_ship or dig(content, "worldTemplate", "skyParameters", "skyType") in _AIRLESS_SKIES
        )
        self._base = (metadata.spawn or (0, 0))[1] if self._surface is None else self._surface
        lows = {} if self._surface is None else overview.horizon(self._surface)
        # Looking at its neighbours too keeps a tower or a floating island from raising the horizon.
        heights = [min(lows.get(column + step, low) for step in (-1, 0, 1)) for column, low in lows.items()]
        self._horizon = [(column + 0.5) * REGION_SIDE for column in lows] or [0], heights or [int(self._base)]

    @property
    def has_ground(self) -> bool:
        return self._surface is not None

    def paint(self, rect: Rect, is_known: Mask) -> Image.Image:
        ys = np.arange(rect.y + rect.height - 1, rect.y - 1, -1)
        xs = np.arange(rect.x, rect.x + rect.width)
        rows = self._gradient(ys)
        picture = Image.fromarray(rows[:, None]).convert("RGBA").resize(rect[2:], Image.Resampling.NEAREST)
        is_dark = rows.sum(axis=1) < _DARK_ENOUGH_FOR_STARS
        if is_dark.any():
            stars = _stars().take(ys, axis=0, mode="wrap").take(xs % _STAR_FIELD, axis=1) * is_dark[:, None]
            picture.paste((235, 240, 255), Image.fromarray(stars))
        above = ys - int(self._base)
        if not self.is_airless and above[0] > 0 and above[-1] < _CLOUD_FIELD[1]:
            clouds = _clouds().take(above, axis=0, mode="clip").take(xs % _CLOUD_FIELD[0], axis=1)
            picture.paste((255, 255, 255), Image.fromarray(clouds))
        if self.has_ground:
            horizon = np.interp(xs, *self._horizon, period=self._width).astype(np.float32)
            depth = horizon[None, :] - ys[:, None].astype(np.float32)
            if is_known.any():
                dusk = (depth * (255 / _DUSK_DEPTH)).clip(0, 255).astype(np.uint8)
                picture.paste(CAVE, Image.fromarray(dusk))
            picture.paste(UNEXPLORED, Image.fromarray((depth > 0) & ~is_known))
        return picture

    def _gradient(self, ys: NDArray[np.int64]) -> NDArray[np.uint8]:
        stops = _DAY
        if self.is_airless:
            stops = _AIRLESS if self.has_ground else {0: SPACE}
        channels = zip(*stops.values(), strict=True)
        blended = [np.interp(ys - self._base, list(stops), channel) for channel in channels]
        return np.stack(blended, axis=1).astype(np.uint8)


def _surface_level(metadata: Metadata) -> float | None:
    """About where the ground ends. Asteroid fields and instances have no such level."""
    content = metadata.record.content
    parameters = dig(content, "worldTemplate", "worldParameters")
    levels: list[Value] = [
        dig(parameters, "surfaceLayer", "layerBaseHeight"),
        dig(content, "planet", "config", "surfaceLevel"),
        None if parameters else dig(metadata.spawn, 1),
    ]
    return next((y for y in levels if isinstance(y, int | float) and 0 <= y <= metadata.height), None)


@functools.cache
def _stars() -> NDArray[np.uint8]:
    """How bright each tile of a square of night sky is."""
    chance = noise(_STAR_FIELD, seed=7)
    return np.where(chance < 0.003, 30 + (chance / 0.003) ** 3 * 190, 0).astype(np.uint8)


@functools.cache
def _clouds() -> NDArray[np.uint8]:
    """How white each tile of a stretch of sky is, from the surface up."""
    field = Image.new("L", _CLOUD_FIELD)
    draw = ImageDraw.Draw(field)
    for number, (shift, rise, growth) in enumerate(noise(20, seed=3)[:, :3].tolist()):
        x, size = 50 + 75 * number + shift * 24, 3.5 + growth * 3.5
        y = round(42 + rise * (130 if number % 3 == 2 else 16))
        for right, radius in _PUFFS:
            middle, reach = x + right * size, round(radius * size)
            draw.pieslice((middle - reach * 1.3, y - reach, middle + reach * 1.3, y + reach), 0, 180, 125)
    return np.asarray(field)
