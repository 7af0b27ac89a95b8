"""`starmade render`."""

import io

import numpy as np
import pytest
from PIL import Image

from tests.samples import starmade
from tests.samples.starmade import HULL, RED_HULL, WEDGE, region_of, word
from tests.support import CORPUS, needs_corpus, sbtool

CORNER, HEPTA, TETRA = 600, 601, 602


@pytest.fixture
def folder(tmp_path):
    starmade.populate(tmp_path)
    return tmp_path


def render(path, *options):
    result = sbtool("starmade", "render", path, "-o", "-", "--size", 320, *options)
    return np.asarray(Image.open(io.BytesIO(result.stdout_bytes))).astype(int)


def view_of(tmp_path, blocks, view, *options):
    (tmp_path / "a.0.0.0.smd3").write_bytes(region_of(blocks))
    return render(tmp_path / "a.0.0.0.smd3", "--view", view, *options)


def is_red(pixels):
    return (pixels[..., 0] > 2 * pixels[..., 1]) & (pixels[..., 3] == 255)


def test_a_folder_and_its_archive_give_one_sheet_with_four_views(folder):
    pixels = render(folder / "Scout")

    assert pixels.shape == (180, 320, 4)
    assert (pixels == render(folder / "Scout.sment")).all()
    panels = pixels[:, :213], pixels[:75, 213:], pixels[75:128, 213:], pixels[128:, 213:]
    assert all(is_red(panel).any() for panel in panels)


@pytest.mark.parametrize(("view", "row", "column"), [("top", 1, 0), ("side", 0, 0), ("front", 0, 1)])
def test_the_upper_front_corner_is_where_each_view_should_have_it(tmp_path, view, row, column):
    blocks = {(x, y, z): word(HULL) for x in (0, 1) for y in (0, 1) for z in (0, 1)}

    pixels = view_of(tmp_path, blocks | {(1, 1, 1): word(RED_HULL)}, view)

    quarters = is_red(pixels)[len(pixels) // 4 :: len(pixels) // 2, len(pixels) // 4 :: len(pixels) // 2]
    assert np.argwhere(quarters).tolist() == [[row, column]]


def test_nearer_blocks_hide_farther_ones_and_each_face_has_its_own_light(tmp_path):
    pixels = view_of(tmp_path, {(1, 1, 1): word(HULL), (0, 0, 0): word(RED_HULL)}, "isometric")
    height, width, _ = pixels.shape
    top, left, right = (pixels[height * y // 8, width * x // 4, 1] for x, y in ((2, 2), (1, 5), (3, 5)))

    assert not is_red(pixels).any()
    assert top > left + 10 > right + 20


@pytest.mark.parametrize(
    ("block", "orientation", "view", "empty_corner"),
    [
        (WEDGE, 2, "side", (0, 0)),
        (WEDGE, 4, "side", (-1, -1)),
        (WEDGE, 1, "front", (0, 0)),
        (TETRA, 0, "top", (-1, -1)),
        (CORNER, 1, "front", (0, -1)),
    ],
)
def test_a_sloped_block_is_cut_on_the_side_that_its_orientation_says(
    tmp_path, block, orientation, view, empty_corner
):
    opacity = view_of(tmp_path, {(0, 0, 0): word(block, orientation)}, view)[4:-4, 4:-4, 3]

    assert opacity.mean() == pytest.approx(255 / 2, rel=0.05)
    assert opacity[empty_corner] == 0
    assert opacity[~empty_corner[0], ~empty_corner[1]] == 255


def test_config_gives_the_colours_of_the_users_textures(folder):
    sheet = Image.new("RGBA", (64, 64), (90, 90, 90, 255))
    left = list(starmade.BLOCK_NAMES).index(HULL) * 4
    sheet.paste((0, 200, 0, 255), (left, 0, left + 4, 4))
    without = sbtool(
        "starmade", "render", folder / "Scout", "-o", "-", "--size", 320, "--config", folder / "StarMade"
    )
    (folder / "StarMade/data/textures/block/Default/64").mkdir(parents=True)
    sheet.save(folder / "StarMade/data/textures/block/Default/64/t000.png")

    pixels = view_of(folder, {(0, 0, 0): word(HULL)}, "top", "--config", folder / "StarMade")

    assert pixels[60, 60].tolist() == [0, pytest.approx(200, abs=20), 0, 255]
    assert "colours are sbtool's own" in without.stderr


def test_blocks_far_apart_make_no_huge_picture(tmp_path):
    body = starmade.zlib_body({0: word(HULL)})
    far = starmade.smd3([((0, 0, 0), 6, 1, body), ((32 + (1 << 30), 1 << 30, -(1 << 30)), 6, 1, body)])
    (tmp_path / "a.0.0.0.smd3").write_bytes(far)

    assert render(tmp_path / "a.0.0.0.smd3", "--view", "top").shape == (320, 320, 4)


def test_a_template_is_drawn_and_what_has_no_blocks_is_refused(folder):
    (folder / "a.0.0.0.smd3").write_bytes(region_of({(0, 0, 0): 0}))
    refuse = ("starmade", "render", "-o", folder / "a.png")

    assert render(folder / "wing.smtpl", "--view", "top")[..., 3].mean() == pytest.approx(
        255 * 10 / 16, abs=3
    )
    assert "has no blocks" in sbtool(*refuse, folder / "a.0.0.0.smd3", exit_code=1).stderr
    assert "holds no blocks" in sbtool(*refuse, folder / "ENTITY_SHIP_Scout.ent", exit_code=2).stderr


@needs_corpus
@pytest.mark.parametrize("name", ["Isanth Type-Zero Cb", "T180-18 mk2", "Isanth-VI"])
def test_a_real_ship_is_symmetrical_from_the_front(name):
    is_solid = render(CORPUS / "starmade/blueprints" / name, "--view", "front")[..., 3] > 127

    assert 0.2 < is_solid.mean() < 0.95
    assert (is_solid == is_solid[:, ::-1]).mean() > 0.98
