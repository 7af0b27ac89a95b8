"""Working with single colours."""

import zlib
from collections.abc import Sequence

from sbtool.pictures.textures import Color as Color


def rgb(number: int) -> Color:
    """The colour `0xRRGGBB`."""
    return number >> 16, number >> 8 & 0xFF, number & 0xFF


def css(color: Color) -> str:
    return "#" + bytes(color).hex()


def scaled(color: Color, light: float) -> Color:
    red, green, blue = (min(round(channel * light), 255) for channel in color)
    return red, green, blue


def mixed(color: Color, other: Color, share: float) -> Color:
    """`color` with that share of `other` in it."""
    red, green, blue = (round(own + (added - own) * share) for own, added in zip(color, other, strict=True))
    return red, green, blue


def stable_hash(key: object) -> int:
    """The same number for `key` in every run and on every system."""
    return zlib.crc32(ascii(key).encode())


def pick(colors: Sequence[int], key: object) -> Color:
    """One of `colors`, a little lighter or darker, and always the same for `key`."""
    shade, index = divmod(stable_hash(key), len(colors))
    return scaled(rgb(colors[index]), 0.88 + shade % 25 / 100)
