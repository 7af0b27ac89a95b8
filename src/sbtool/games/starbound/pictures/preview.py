"""A picture of a changed area and what is around it."""

from __future__ import annotations

from sbtool.core.errors import NotFoundError
from sbtool.core.files.safe_write import Destination, Written
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.pictures.layer_names import TERRAIN
from sbtool.games.starbound.pictures.palette import Palette
from sbtool.games.starbound.pictures.picture import default_scale, write_picture
from sbtool.games.starbound.pictures.scene import Scene

_MARGIN = 24
_LONGEST_SIDE = 4000
_SMALLEST_SCALE = 1 / 16


def write_preview(destination: Destination, world: World, palette: Palette, area: Rect | None) -> Written:
    """Draw `area` with an outline, or all that is explored if there is no area or nothing near it."""
    around = area and area.grown(_MARGIN)
    try:
        scene = Scene(world, palette, around, lambda error: None)
    except NotFoundError:
        scene = Scene(world, palette, None, lambda error: None)
    scale: float = default_scale(scene)
    while scale > _SMALLEST_SCALE and max(scene.rect[2:]) * scale > _LONGEST_SIDE:
        scale /= 2
    return write_picture(destination, scene, {*TERRAIN, "entities"}, scale, lambda rows: None, area)
