"""Colours as assets give them. Opacity is dropped: a map has its own idea of what shows through."""

from __future__ import annotations

import re

from sbtool.core.values import Value
from sbtool.pictures.textures import Color

# The engine's own, which are not those of the web.
_NAMED = {
    "red": (255, 73, 66),
    "orange": (255, 180, 47),
    "yellow": (255, 239, 30),
    "green": (79, 230, 70),
    "blue": (38, 96, 255),
    "indigo": (75, 0, 130),
    "violet": (160, 119, 255),
    "black": (0, 0, 0),
    "white": (255, 255, 255),
    "magenta": (221, 92, 249),
    "darkmagenta": (142, 33, 144),
    "cyan": (0, 220, 233),
    "darkcyan": (0, 137, 165),
    "cornflowerblue": (100, 149, 237),
    "gray": (160, 160, 160),
    "lightgray": (192, 192, 192),
    "darkgray": (128, 128, 128),
    "darkgreen": (0, 128, 0),
    "pink": (255, 162, 187),
    "clear": (0, 0, 0),
}
_HEX = re.compile(r"#?([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})")


def parse_color(value: Value) -> Color | None:
    """Read `[r, g, b]`, `[r, g, b, a]`, hex digits or a colour's name. Anything else gives None."""
    if isinstance(value, str):
        value = _channels_of(value.strip().lower())
    if not isinstance(value, list | tuple) or len(value) not in (3, 4):
        return None
    if not all(isinstance(channel, int | float) and 0 <= channel <= 255 for channel in value):
        return None
    return int(value[0]), int(value[1]), int(value[2])


def _channels_of(text: str) -> tuple[int, ...] | None:
    if not (match := _HEX.fullmatch(text)):
        return _NAMED.get(text)
    digits = match[1] if len(match[1]) > 4 else "".join(digit * 2 for digit in match[1])
    return tuple(bytes.fromhex(digits))
