"""Small pictures of our own for plants and objects, at one pixel a tile."""

from __future__ import annotations

import functools
import re
from typing import NamedTuple

from PIL import Image, ImageDraw

from sbtool.games.starbound.pictures.map_entities import MapEntity, PlantShape
from sbtool.pictures.colors import pick, rgb, scaled, stable_hash

_VARIANTS = 6
_LEAVES = (0x4C9A45, 0x62A844, 0x3E8C58, 0x7FAE3F, 0x4F9E68)
_BARK = rgb(0x6B4A32)
_FURNITURE = (0xC2955C, 0xA9B2BD, 0xB8785A, 0x8FA3A0, 0xCDB88C)
_CHEST, _FLAME = rgb(0xE0A93A), rgb(0xFFE08A)
_LIGHTS = re.compile(r"torch|lamp|light|lantern|fire|candle|brazier", re.IGNORECASE)
_GLOW_RADIUS = 6
# The balls of a crown: right and up from the top of the stem, and the radius, all in crown sizes.
_CROWN = ((-0.62, -0.1, 0.55), (0.62, -0.05, 0.55), (0.0, 0.05, 0.62), (-0.3, 0.48, 0.55), (0.32, 0.52, 0.5))


class Sprite(NamedTuple):
    picture: Image.Image
    #: The pixel that lies on the entity's own tile.
    anchor: tuple[int, int]


def sprite_of(thing: MapEntity) -> Sprite:
    if thing.growth is None:
        return (
            _light() if _LIGHTS.search(thing.name) else _furniture(thing.kind, stable_hash(thing.name) % 20)
        )
    variant = (int(thing.x) * 7 + int(thing.y) * 13) // 3 % _VARIANTS
    if thing.growth.height > 0:
        return _tree(thing.growth, variant)
    return _vine(thing.growth) if thing.growth.height < 0 else _tuft(variant)


@functools.lru_cache(1024)
def _tree(growth: PlantShape, variant: int) -> Sprite:
    size = min(2.5 + growth.height * 0.27, 8) + variant % 3 * 0.4
    middle = round(size * 1.3) + 1
    picture = Image.new("RGBA", (2 * middle + 2, middle + growth.height + 1))
    draw = ImageDraw.Draw(picture)
    draw.line((middle, middle, middle, picture.height), _BARK)
    draw.line((middle + 1, middle, middle + 1, picture.height), scaled(_BARK, 0.75))
    if growth.foliage is None:
        draw.line((middle, middle + 4, middle - 3, middle), _BARK)
        draw.line((middle + 1, middle + 2 + variant, middle + 4, middle - 1 + variant), _BARK)
        return Sprite(picture, (middle, picture.height - 1))
    leaves = scaled(pick(_LEAVES, growth.foliage), 0.88 + variant * 0.025)
    side = 1 if variant % 2 else -1
    # Each ball is drawn smaller and lighter towards its upper left.
    for light, shrink in ((0.7, 0.0), (0.98, 0.2), (1.2, 0.58)):
        for right, up, radius in _CROWN:
            x = middle + 0.5 + (right * side - radius * shrink * 0.5) * size
            y = middle - (up + radius * shrink * 0.8) * size
            reach = radius * size * (1 - shrink)
            draw.ellipse((x - reach, y - reach, x + reach, y + reach), scaled(leaves, light))
    return Sprite(picture, (middle, picture.height - 1))


@functools.lru_cache(256)
def _vine(growth: PlantShape) -> Sprite:
    picture = Image.new("RGBA", (3, 1 - growth.height))
    leaves = pick(_LEAVES, growth.foliage)
    for y in range(picture.height):
        picture.putpixel((1, y), scaled(leaves, 0.7))
        if y % 2:
            picture.putpixel((y % 4 - 1, y), leaves)
    return Sprite(picture, (1, 0))


@functools.cache
def _tuft(variant: int) -> Sprite:
    return Sprite(Image.new("RGBA", (1, 1), (*pick(_LEAVES, variant), 190)), (0, 0))


@functools.cache
def _furniture(kind: str, variant: int) -> Sprite:
    color = _CHEST if kind == "container" else pick(_FURNITURE, variant)
    picture = Image.new("RGBA", (2, 2), color)
    picture.paste(scaled(color, 0.72), (0, 1, 2, 2))
    return Sprite(picture, (0, 1))


@functools.cache
def _light() -> Sprite:
    picture = Image.new("RGBA", (2 * _GLOW_RADIUS + 1,) * 2)
    for y in range(picture.height):
        for x in range(picture.width):
            nearness = max(1 - abs(complex(x, y) - complex(_GLOW_RADIUS, _GLOW_RADIUS)) / _GLOW_RADIUS, 0)
            picture.putpixel((x, y), (255, 190, 96, round(130 * nearness**1.6)))
    picture.putpixel((_GLOW_RADIUS, _GLOW_RADIUS), _FLAME)
    return Sprite(picture, (_GLOW_RADIUS, _GLOW_RADIUS))
