"""The sizes and kinds of picture, and the views of the builds of any game."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from sbtool.core.errors import UsageError

if TYPE_CHECKING:
    from sbtool.core.files.safe_write import Destination
    from sbtool.ops.context import Context
    from sbtool.ops.output import Output
    from sbtool.ops.result import Result
    from sbtool.pictures.voxels.model import Model
    from sbtool.pictures.voxels.sheet import Views

MAP_FORMATS = ("png", "html")
SCALES, SCALES_TEXT = (1 / 16, 1 / 8, 1 / 4, 1 / 2, *range(1, 65)), "1 to 64, or 1/2, 1/4, 1/8 or 1/16"
VIEWS = ("all", "isometric", "top", "side", "front")
MIN_SIZE, DEFAULT_SIZE, MAX_SIZE = 320, 1920, 4096


def require_png_name(output: Output) -> None:
    if Path(output.path or "").suffix.lower() not in ("", ".png"):
        raise UsageError(f"the picture is a PNG, so it cannot be named {output.path}")


def write_views(
    ctx: Context, model: Model, views: Views, title: str, view: str, size: int, destination: Destination
) -> Result:
    from sbtool.pictures.png import write_png
    from sbtool.pictures.voxels.sheet import sheet, single_view

    picture = sheet(model, views, title, size) if view == "all" else single_view(model, views, view, size)
    written = write_png(destination, picture.size, [picture], {"Title": title})
    width, height = picture.size
    return ctx.result(None, written, {"width": width, "height": height}, detail=f"{width} by {height} pixels")
