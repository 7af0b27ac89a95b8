"""A scene as one PNG."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Collection, Iterator

import numpy as np
from PIL import Image, ImageDraw

from sbtool.core.errors import NotFoundError
from sbtool.core.files.safe_write import Destination, Written
from sbtool.core.wording import position_text
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.pictures.layer_names import TERRAIN
from sbtool.games.starbound.pictures.map_entities import MARKERS
from sbtool.games.starbound.pictures.palette import Palette
from sbtool.games.starbound.pictures.scene import CHUNK, Scene
from sbtool.pictures.png import check_size, enlarged_strips, write_png

_GOOD_SIZE = (2000, 1400)
_LARGEST_DEFAULT_SCALE = 12
_PIXELS_PER_STRIP = 1 << 18
_MARKER_OVERSAMPLING = 4
_MARKER_OUTLINE = (16, 18, 26)
_AREA_OUTLINE = (255, 214, 60)

_Marker = tuple[Image.Image, int, int]
_PREVIEW_MARGIN = 24
_LONGEST_PREVIEW_SIDE = 4000
_SMALLEST_PREVIEW_SCALE = 1 / 16


def default_scale(scene: Scene) -> int:
    """The pixels per tile that about fill a screen."""
    fitting = min(_GOOD_SIZE[0] // scene.rect.width, _GOOD_SIZE[1] // scene.rect.height)
    return max(1, min(fitting, _LARGEST_DEFAULT_SCALE))


def picture_size(scene: Scene, scale: float) -> tuple[int, int]:
    return math.ceil(scene.rect.width * scale), math.ceil(scene.rect.height * scale)


def write_picture(
    destination: Destination,
    scene: Scene,
    layers: Collection[str],
    scale: float,
    advance: Callable[[int], object],
    outlined: Rect | None = None,
) -> Written:
    """Write a scene as a PNG.

    `scale` is a whole number, or one over a power of two. `advance` gets each number of rows done.
    """
    size = picture_size(scene, scale)
    check_size(*size, "pixels", "choose a smaller --scale, or a part with --rect")
    notes = {"Title": scene.title, "Comment": f"--rect {position_text(scene.rect)}"}
    markers = _markers(scene, scale) if "entities" in layers else []
    strips: Iterator[Image.Image] = (
        strip for band in _bands(scene, layers, advance) for strip in _scaled(band, scale)
    )
    if outlined:
        strips = _outlined(strips, scene, outlined, scale)
    return write_png(destination, size, _marked(strips, markers), notes)


def write_preview(destination: Destination, world: World, palette: Palette, area: Rect | None) -> Written:
    """Draw `area` with an outline, or all that is explored if there is no area or nothing near it."""
    around = area and area.grown(_PREVIEW_MARGIN)
    try:
        scene = Scene(world, palette, around, lambda error: None)
    except NotFoundError:
        scene = Scene(world, palette, None, lambda error: None)
    scale: float = default_scale(scene)
    while scale > _SMALLEST_PREVIEW_SCALE and max(scene.rect[2:]) * scale > _LONGEST_PREVIEW_SIDE:
        scale /= 2
    return write_picture(destination, scene, {*TERRAIN, "entities"}, scale, lambda rows: None, area)


def _outlined(strips: Iterator[Image.Image], scene: Scene, area: Rect, scale: float) -> Iterator[Image.Image]:
    width = scene.world.size[0]
    left = (area.x - scene.rect.x) % width
    top = (scene.rect.y + scene.rect.height - area.y - area.height) * scale
    for strip in strips:
        for start in (left, left - width):
            box = start * scale, top, (start + area.width) * scale, top + area.height * scale
            ImageDraw.Draw(strip).rectangle(
                [math.floor(edge) for edge in box], outline=_AREA_OUTLINE, width=2
            )
        top -= strip.height
        yield strip


def _bands(scene: Scene, layers: Collection[str], advance: Callable[[int], object]) -> Iterator[Image.Image]:
    for number, chunks in enumerate(scene.bands(layers)):
        band = Image.new("RGBA", (scene.rect.width, min(CHUNK, scene.rect.height - number * CHUNK)))
        for chunk in chunks:
            if chunk.layers:
                band.paste(functools.reduce(Image.alpha_composite, chunk.layers.values()), (chunk.left, 0))
        yield band
        advance(band.height)


def _scaled(band: Image.Image, scale: float) -> Iterator[Image.Image]:
    if scale < 1:
        return iter([band.reduce(round(1 / scale))])
    return enlarged_strips(band, int(scale), _PIXELS_PER_STRIP)


def _markers(scene: Scene, scale: float) -> list[_Marker]:
    markers = []
    for kind in MARKERS:
        radius = min(3 + scale * 0.7, 9) * (0.6 if kind in ("object", "item") else 1)
        dot = _dot(kind, 2 * round(radius) + 1)
        for x, y in (scene.place(thing) for thing in scene.things if thing.kind == kind):
            markers.append((dot, int(x * scale) - dot.width // 2, int(y * scale) - dot.height // 2))
    return markers


def _dot(kind: str, side: int) -> Image.Image:
    large = side * _MARKER_OVERSAMPLING
    dot = Image.new("RGBA", (large, large))
    outline = max(_MARKER_OVERSAMPLING, large // 8)
    ImageDraw.Draw(dot).ellipse((0, 0, large - 1, large - 1), MARKERS[kind], _MARKER_OUTLINE, outline)
    return dot.reduce(_MARKER_OVERSAMPLING)


def _marked(strips: Iterator[Image.Image], markers: list[_Marker]) -> Iterator[Image.Image]:
    tops, bottoms = np.array([(y, y + dot.height) for dot, _, y in markers]).reshape(-1, 2).T
    top = 0
    for strip in strips:
        for index in np.flatnonzero((bottoms > top) & (tops < top + strip.height)).tolist():
            dot, x, y = markers[index]
            strip.alpha_composite(dot, (x, y - top))
        top += strip.height
        yield strip
