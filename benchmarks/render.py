"""`world render` as a whole process, against pstarbound doing no more than decoding the same tiles."""

import sys

import numpy as np
from PIL import Image

from benchmarks import inputs
from benchmarks.harness import InProcess, race, sbtool
from benchmarks.worlds import starbound_tiles, their_world

# py-starbound gives ids as signed numbers.
EMPTY, NOT_GENERATED = -1, -2


def require_same_tiles(world, picture):
    """The foreground must be drawn exactly where py-starbound finds one."""
    left, bottom, width, height = map(int, picture.text["Comment"].split()[1].split(","))
    expected = np.zeros((height, width), bool)
    for column, row in list(world.get_all_regions_with_tiles()):
        ids = np.array([tile.foreground_material for tile in world.get_tiles(column, row)]).reshape(32, 32)
        ys, xs = np.nonzero(~np.isin(ids, (EMPTY, NOT_GENERATED)))
        xs, ys = (xs + column * 32 - left) % world.width, ys + row * 32 - bottom
        inside = (xs < width) & (ys >= 0) & (ys < height)
        expected[ys[inside], xs[inside]] = True
    if not expected.any() or (expected[::-1] != (np.asarray(picture)[..., 3] > 0)).any():
        sys.exit("sbtool does not draw the tiles that pstarbound finds")


def run(folder):
    path, output = inputs.big_world(folder), folder / "map.png"
    world = their_world(path)

    def render(*options):
        return sbtool("world", "render", path, "-o", output, "--force", "--no-assets", *options)

    render("--layers", "foreground", "--scale", "1").run()
    require_same_tiles(world, Image.open(output))
    sides = {
        "PNG": render(),
        "PNG of the whole world": render("--rect", f"0,0,{world.width},{world.height}"),
        "HTML": render("--format", "html"),
        "pstarbound, decoding alone": InProcess(starbound_tiles, path),
    }
    race(f"world render {path.name}", sides, rounds=2)
