"""A few chunks far from the rest do not make a map huge."""

from PIL import Image

from sbtool.games.minecraft.pictures.layout import axes_through
from tests.games.minecraft.pictures.worlds import chunk, write_world
from tests.support import sbtool


def test_strays_are_drawn_close_to_home(tmp_path):
    strays = [chunk(60 * n, -60 * n) for n in range(1, 7)]
    world = write_world(tmp_path / "world", chunk(0, 0), chunk(1, 0), *strays)

    sbtool("minecraft", "render", world, "-o", tmp_path / "map.png", "--bare", "--scale", "1")
    sbtool(
        "minecraft", "trim", world, "--outside", "0,0,31,15", "--preview", tmp_path / "trim.png", "--dry-run"
    )

    with Image.open(tmp_path / "map.png") as picture, Image.open(tmp_path / "trim.png") as preview:
        assert picture.size == (8 * 16 + 6 * 48, 7 * 16 + 6 * 48)
        assert picture.convert("RGBA").getchannel("A").histogram()[255] == 8 * 16 * 16
        assert preview.width * preview.height < 3_000_000


def test_a_well_filled_map_keeps_its_gaps():
    chunks = [*range(100), *range(140, 200)]

    across, down = axes_through(chunks, chunks, len(chunks) ** 2)

    assert (across.length, down.length) == (200 * 16, 200 * 16)
