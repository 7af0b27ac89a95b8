"""The average colours of a game's textures."""

from __future__ import annotations

import io
import warnings
from typing import TYPE_CHECKING

from sbtool.core import limits

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from PIL import Image

Color = tuple[int, int, int]


def average_colors(png: bytes, across: int = 1) -> list[Color | None]:
    """The mean of the visible pixels of each tile of a square sheet, row by row.

    A tile without any gives None, and so does every tile of what is no sound PNG.
    """
    import numpy as np
    from PIL import Image

    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(png), formats=["PNG"]) as image:
            if image.width * image.height > limits.max_pixels_in_memory() or min(image.size) < across:
                return [None] * across**2
            pixels = rgba_pixels(image)
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        return [None] * across**2
    colors: list[Color | None] = []
    for row in np.array_split(pixels, across):
        for tile in np.array_split(row, across, axis=1):
            weights = tile[..., 3:].astype(np.int64)
            red, green, blue = (tile[..., :3] * weights).sum(axis=(0, 1)) / max(weights.sum(), 1)
            colors.append((round(red), round(green), round(blue)) if weights.any() else None)
    return colors


def rgba_pixels(image: Image.Image) -> NDArray[np.uint8]:
    """Pillow's own conversion cuts 16-bit grey off at 255, where it should be scaled."""
    import numpy as np

    if not image.mode.startswith("I"):
        return np.asarray(image.convert("RGBA"))
    levels = np.asarray(image).astype(np.int64)
    grey = (levels + 128) // 257
    alpha = np.where(levels == image.info.get("transparency", -1), 0, 255)
    return np.dstack([grey, grey, grey, alpha]).astype(np.uint8)
