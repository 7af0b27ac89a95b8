"""`minecraft render` of a schematic, or of a box of a world."""

import numpy as np
import pytest

from sbtool.games.minecraft.pictures.shapes import CUBE, boxes_of
from sbtool.games.minecraft.schematics.palettes import parse_block
from tests.games.minecraft.pictures.test_map import hue, pixels_of
from tests.games.minecraft.pictures.worlds import chunk, write_world
from tests.samples.schematics import TINY, write_snbt, write_tiny
from tests.support import sbtool


def render(path, *options):
    picture = path.with_name("picture.png")
    sbtool("minecraft", "render", path, "-o", picture, "--size", 320, "--force", *options)
    return pixels_of(picture)


def row_of(folder, *entries):
    """From west to east."""
    blocks = ",".join(f"{{pos: [{x}, 0, 0], state: {x}}}" for x in range(len(entries)))
    text = f"{{size: [{len(entries)}, 1, 1], palette: [{','.join(entries)}], blocks: [{blocks}]}}"
    return write_snbt(folder / "row.nbt", text)


def test_every_kind_gives_the_same_picture(tmp_path):
    first, *others = (render(write_tiny(tmp_path, name), "--view", "top") for name in TINY)

    assert first[..., 3].any()
    assert all(np.array_equal(first, other) for other in others)


def test_the_sheet_has_the_size_asked_for(tmp_path):
    assert render(write_tiny(tmp_path, "two.litematic")).shape == (180, 320, 4)


@pytest.mark.parametrize(
    ("turn", "first", "is_wide"), [(0, "red", True), (90, "red", False), (180, "blue", True)]
)
def test_north_is_up_until_it_is_turned(tmp_path, turn, first, is_wide):
    path = row_of(tmp_path, '{Name: "red_wool"}', '{Name: "blue_wool"}')

    pixels = render(path, "--view", "top", "--turn", turn)

    assert hue(pixels[40, 40]) == first
    assert (pixels.shape[1] > pixels.shape[0]) == is_wide


def test_stairs_rise_to_the_side_that_they_face(tmp_path):
    pixels = render(row_of(tmp_path, '{Name: "oak_stairs", Properties: {facing: "east"}}'), "--view", "front")

    assert (pixels[[20, 20, -20, -20], [20, -20, 20, -20], 3] > 0).tolist() == [False, True, True, True]


@pytest.mark.parametrize(
    "name", ["grass_block", "bedrock", "sea_lantern", "red_mushroom_block", "oak_slab[type=double]"]
)
def test_whole_blocks_are_not_taken_for_the_small_things_in_their_names(name):
    assert boxes_of(parse_block(name)) == CUBE


def test_a_box_of_a_world_is_drawn_as_a_schematic_is(tmp_path):
    world = write_world(tmp_path / "world", chunk(0, 0, spots={(1, 64, 1): "red_wool"}))

    pixels = render(world, "--box", "1,63,1,1,70,1", "--view", "side")

    assert (hue(pixels[40, 40]), hue(pixels[-40, 40])) == ("red", "green")


def test_nothing_but_air_and_the_options_of_maps_are_refused(tmp_path):
    command = "minecraft", "render", row_of(tmp_path, '{Name: "air"}'), "-o", tmp_path / "a.png"

    assert "has no blocks" in sbtool(*command, exit_code=1).stderr
    assert "--below is for the map" in sbtool(*command, "--below", 3, exit_code=2).stderr
