"""Laying views of a model out as a picture."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from PIL import Image, ImageDraw

from sbtool.core.wording import count_text
from sbtool.pictures.colors import rgb
from sbtool.pictures.fonts import font_for
from sbtool.pictures.voxels.model import Model
from sbtool.pictures.voxels.stamps import Projection

#: Each view at a number of pixels per block.
Views = dict[str, Callable[[int], Projection]]
# The nose, +z, points left in all but the front view.
NOSE_LEFT: Views = {
    "isometric": lambda n: Projection(((_slant(n), 0, -_slant(n)), (n // 2, -n, n // 2)), (1, 1, 1)),
    "top": lambda n: Projection(((0, 0, -n), (n, 0, 0)), (0, 1, 0)),
    "side": lambda n: Projection(((0, 0, -n), (0, -n, 0)), (1, 0, 0)),
    "front": lambda n: Projection(((n, 0, 0), (0, -n, 0)), (0, 0, 1)),
}
# Seen from the top, -z is up, as on a map.
NORTH_UP: Views = {**NOSE_LEFT, "top": lambda n: Projection(((n, 0, 0), (0, 0, n)), (0, 1, 0))}
_FLAT_VIEWS = ("top", "side", "front")
_OVERSAMPLING = 1.5
_MOST_PIXELS_PER_BLOCK = 128
# Seen at an angle, a model seldom reaches the corners of its box.
_SLACK = 1.25
_GLOW, _NIGHT, _RULE = rgb(0x3C4B6B), rgb(0x151B2A), (255, 255, 255, 28)
_TEXT, _QUIET = rgb(0xEEF2F8), rgb(0x98A5BD)
_LONGEST_TITLE = 48


def single_view(model: Model, views: Views, name: str, side: int) -> Image.Image:
    """One view with nothing behind it, at most `side` pixels wide and high."""
    return _draw(model, views, name, side / max(_span(model, views, name)) * _SLACK, (side, side))


def sheet(model: Model, views: Views, title: str, width: int) -> Image.Image:
    """The isometric view under a title, and beside it the three flat views at one scale."""
    height, margin, split = width * 9 // 16, width // 40, width * 2 // 3
    picture = _backdrop(width, height)
    pen = ImageDraw.Draw(picture, "RGBA")
    title = title if len(title) <= _LONGEST_TITLE else title[:_LONGEST_TITLE] + "..."
    pen.text((margin, margin * 0.8), title, _TEXT, font_for(title, margin * 0.9))
    facts = "{}  ·  {} wide, {} high, {} long".format(count_text(model.blocks, "block"), *model.size)
    pen.text((margin, margin * 1.95), facts, _QUIET, font_for("", margin * 0.45))
    room = split - 2 * margin, height - 4 * margin
    view = _draw(
        model, views, "isometric", min(np.divide(room, _span(model, views, "isometric"))) * _SLACK, room
    )
    _centre(picture, view, split // 2, (height + 2 * margin) // 2)

    pen.rectangle((split, 0, width, height), (150, 175, 225, 16))
    pen.line((split, 0, split, height), _RULE)
    spans = [_span(model, views, name) for name in _FLAT_VIEWS]
    room = width - split - 2 * margin, height - 6 * margin
    scale = min(room[0] / max(across for across, _ in spans), room[1] / sum(up for _, up in spans))
    spare = (height - scale * sum(up for _, up in spans)) / len(spans)
    top = 0.0
    for name, (_, up) in zip(_FLAT_VIEWS, spans, strict=True):
        pen.line((split, top - 1, width, top - 1), _RULE)
        pen.text(
            (split + margin * 0.4, top + margin * 0.3), name.upper(), _QUIET, font_for("", margin * 0.34)
        )
        view = _draw(model, views, name, scale, room)
        _centre(picture, view, (split + width) // 2, round(top + (up * scale + spare + margin * 0.3) / 2))
        top += up * scale + spare
    return picture.convert("RGBA")


def _slant(pixels: int) -> int:
    return round(pixels * math.sqrt(3) / 2)


def _span(model: Model, views: Views, name: str) -> tuple[float, float]:
    """How many cells wide and high the model's box is in a view."""
    fine = 1000
    across, up = abs(np.array(views[name](fine).steps)) @ (model.cells.max(axis=0) + 1) / fine
    return across, up


def _draw(model: Model, views: Views, name: str, scale: float, room: tuple[int, int]) -> Image.Image:
    """A view at `scale` pixels per cell, or fewer if it would not fit `room`."""
    scale = min(scale, _MOST_PIXELS_PER_BLOCK)
    drawn_scale = 2 * math.ceil(scale * _OVERSAMPLING / 2)
    view = model.draw(views[name](drawn_scale))
    factor = min(scale / drawn_scale, room[0] / view.width, room[1] / view.height)
    size = max(round(view.width * factor), 1), max(round(view.height * factor), 1)
    return view.resize(size, Image.Resampling.LANCZOS)


def _centre(picture: Image.Image, view: Image.Image, x: int, y: int) -> None:
    picture.paste(view, (x - view.width // 2, y - view.height // 2), view)


def _backdrop(width: int, height: int) -> Image.Image:
    down, across = np.ogrid[:height, :width]
    distance = np.hypot(across / width - 0.35, (down / height - 0.55) * 0.62) / 0.8
    shade = Image.fromarray((distance.clip(0, 1) * 255).astype(np.uint8))
    return Image.composite(Image.new("RGB", shade.size, _NIGHT), Image.new("RGB", shade.size, _GLOW), shade)
