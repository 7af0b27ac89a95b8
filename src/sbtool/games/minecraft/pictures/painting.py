"""The colours and the light of a tile. The sun stands in the north-west."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from PIL import Image, ImageFilter

from sbtool.games.minecraft.pictures.biomes import Shift, plant_shift, water_shift
from sbtool.games.minecraft.pictures.colors import BlockLook, look_of
from sbtool.games.minecraft.pictures.surface import SOLID_ROCK
from sbtool.games.minecraft.pictures.tiles import ABSENT, DAMAGED, SIDE, UNFINISHED, Plane, Tile, by_block
from sbtool.pictures.colors import rgb

#: How far a shadow reaches, and so how much of the neighbouring tiles is needed.
MARGIN = 12
EMPTY_COLOR, DAMAGED_COLOR, ROCK_COLOR = rgb(0x222A3E), rgb(0xFF3CDC), rgb(0x1A1214)
SHALLOW, DEEP = rgb(0x4690DC), rgb(0x1C3C8C)
_SEA_LEVEL = 63
_SHADOW_SLOPE = 1.1
_BLEND_RADIUS = 3
_SHIFT_STEPS = 128


def look_on_map(name: str) -> BlockLook:
    return BlockLook(ROCK_COLOR) if name == SOLID_ROCK else look_of(name)


def terrain(tile: Tile, tops: Plane, block_names: Sequence[str], biome_names: Sequence[str]) -> Image.Image:
    """Paint a tile. `tops` has a margin. Where there is no chunk, the picture is transparent."""
    looks = [look_on_map(name) for name in block_names]
    colors = np.array([look.color for look in looks], np.float32)[tile.blocks]
    is_tinted = np.array([look.is_tinted for look in looks])[tile.blocks]
    colors[is_tinted] *= _shifts(tile, biome_names, plant_shift)[is_tinted]
    if tile.depths.any():
        _flood(colors, tile, _shifts(tile, biome_names, water_shift))
    light = _light(tops)
    glows = np.array([look.glows for look in looks])[tile.blocks]
    light[glows] = 0.75 + 0.25 * light[glows]
    light[np.array([name == SOLID_ROCK for name in block_names])[tile.blocks]] = 1
    colors *= light[..., None]
    states = by_block(tile.states)
    colors[tile.blocks == 0] = EMPTY_COLOR
    is_faded = states == UNFINISHED
    colors[is_faded] += (np.array(EMPTY_COLOR, np.float32) - colors[is_faded]) * 0.6
    colors[states == DAMAGED] = DAMAGED_COLOR
    pixels = np.dstack([colors.clip(0, 255).astype(np.uint8), np.full((SIDE, SIDE), 255, np.uint8)])
    pixels[states == ABSENT] = 0
    return Image.fromarray(pixels)


def _shifts(tile: Tile, biome_names: Sequence[str], shift_of: Callable[[str], Shift]) -> Plane:
    """The biomes' colour factors for each column, blurred since biomes are stored in coarse cells."""
    table = (np.array([shift_of(name) for name in biome_names]) * _SHIFT_STEPS).astype(np.uint8)
    blurred = Image.fromarray(table[tile.biomes]).filter(ImageFilter.BoxBlur(_BLEND_RADIUS))
    return np.asarray(blurred, np.float32) / _SHIFT_STEPS


def _flood(colors: Plane, tile: Tile, shifts: Plane) -> None:
    """Add water. The bed shows through shallow water, and deep water is darker."""
    is_wet = tile.depths > 0
    depths = tile.depths[is_wet].astype(np.float32)[:, None]
    water = np.array(DEEP) + np.subtract(SHALLOW, DEEP) * np.exp(-depths / 20)
    clearness = 0.55 * np.exp(-depths / 4.5) + 0.03
    colors[is_wet] = colors[is_wet] * clearness + water * shifts[is_wet] * (1 - clearness)


def _light(tops: Plane) -> Plane:
    def towards_sun(west: int, north: int) -> Plane:
        return np.asarray(tops[MARGIN - north :, MARGIN - west :][:SIDE, :SIDE])

    here = towards_sun(0, 0)

    def rise(step: int) -> Plane:
        eastwards, southwards = here - towards_sun(step, 0), here - towards_sun(0, step)
        return np.asarray(np.nan_to_num(eastwards) + np.nan_to_num(southwards))

    # Single steps give the texture, and the longer slope gives hills their form.
    light = 1 + 0.2 * np.tanh(rise(1) / 3) + 0.13 * np.tanh(rise(4) / 9)
    horizon = here.copy()
    for step in range(1, MARGIN + 1):
        np.fmax(horizon, towards_sun(step, step) - step * _SHADOW_SLOPE, out=horizon)
    light *= 1 - 0.2 * np.nan_to_num((horizon - here) / 4).clip(0, 1)
    return np.asarray(light * (0.97 + 0.16 * np.tanh(np.nan_to_num(here - _SEA_LEVEL) / 70)))
