"""Light, shadow and grain on arrays of tiles."""

from __future__ import annotations

import functools

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter

from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.pictures.atlas import Mask

Light = NDArray[np.floating]
#: Rows of pixels with four channels.
Pixels = NDArray[np.uint8]

_GRAIN_SIDE = 256
# Few levels of light make few colours, and so small files.
_LIGHT_STEPS = 32
# What each channel is multiplied by at each level. Taking four at once is faster than broadcasting one.
_FACTORS = np.array([(step, step, step, _LIGHT_STEPS) for step in range(256)], np.uint16)


def noise(side: int, seed: int) -> Light:
    """A square of numbers from 0 to 1. They are hashed, since numpy's generators may change."""
    state = np.arange(side * side, dtype=np.uint32) + np.uint32(seed * side * side)
    for multiplier in (0x9E3779B1, 0x85EBCA6B, 0xC2B2AE35):
        state = (state ^ state >> 15) * np.uint32(multiplier)
    return ((state >> 8) / (1 << 24)).astype(np.float32).reshape(side, side)


def grain(rect: Rect) -> Light:
    """-1, 0 or 1 for each tile, mostly 0, and the same for a tile in every picture."""
    ys = np.arange(rect.y + rect.height - 1, rect.y - 1, -1) % _GRAIN_SIDE
    return _grain().take(ys, axis=0).take(np.arange(rect.x, rect.x + rect.width) % _GRAIN_SIDE, axis=1)


def nearness(mask: Mask, *radii: float) -> Light:
    """How much of each tile's surroundings is in `mask`, from 0 to 1. A second radius makes it softer."""
    blurred = Image.fromarray(mask.view(np.uint8) * np.uint8(255))
    for radius in radii:
        blurred = blurred.filter(ImageFilter.BoxBlur(radius))
    return np.asarray(blurred, np.float32) / 255


def under(mask: Mask, rows: int = 1) -> Mask:
    """The tiles that have `mask` this many rows above them."""
    return np.roll(mask, rows, axis=0)


def lit(pixels: Pixels, light: Light) -> Pixels:
    """The colours times `light`, which may be over 1, with their opacity kept."""
    steps = (light * _LIGHT_STEPS + 0.5).astype(np.uint8)
    product = _FACTORS.view(np.uint64).take(steps)[..., None].view(np.uint16)
    product *= pixels
    product //= _LIGHT_STEPS
    result: Pixels = product.clip(0, 255, product).astype(np.uint8)
    return result


@functools.cache
def _grain() -> Light:
    chance = noise(_GRAIN_SIDE, seed=1)
    return (chance > 0.86).astype(np.float32) - (chance < 0.14)
