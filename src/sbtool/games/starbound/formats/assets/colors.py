"""Colours as assets give them. Opacity is dropped: a map has its own idea of what shows through."""

from __future__ import annotations

from sbtool.core.values import Value
from sbtool.pictures.textures import Color


def parse_color(value: Value) -> Color | None:
    """Read `[r, g, b]`, `[r, g, b, a]`, hex digits or a colour's name. Anything else gives None."""
    if isinstance(value, str):
        value = _channels_of(value.strip())
    if not isinstance(value, list | tuple) or len(value) not in (3, 4):
        return None
    if not all(isinstance(channel, int | float) and 0 <= channel <= 255 for channel in value):
        return None
    return int(value[0]), int(value[1]), int(value[2])


def _channels_of(text: str) -> tuple[int, ...] | None:
    from PIL import ImageColor

    for spelling in (text, f"#{text}"):
        try:
            return ImageColor.getrgb(spelling)
        except ValueError:
            continue
    return None
