"""`world render` as a PNG."""

import io

import numpy as np
import pytest
from PIL import Image

from sbtool.core.values import NonFinite
from sbtool.games.starbound.formats.world import keys
from tests.samples.assets import material, write_mod_folder
from tests.samples.starbound import EXAMPLES, entity, read_pairs, region, write_pairs, write_world
from tests.support import CORPUS, PROJECT, corpus_cases, needs_corpus, sbtool

GARDEN = EXAMPLES / "garden.world"
AIR, UNKNOWN, NONE = 65535, 65534, 65535


def render(world, *options, scale=1, exit_code=0):
    """The pixels, by row from the top and then by column."""
    result = sbtool("world", "render", world, "-o", "-", "--scale", scale, *options, exit_code=exit_code)
    return np.asarray(Image.open(io.BytesIO(result.stdout_bytes))).astype(int)


def frame_of(world, *options):
    picture = Image.open(io.BytesIO(sbtool("world", "render", world, "-o", "-", *options).stdout_bytes))
    return tuple(map(int, picture.text["Comment"].removeprefix("--rect ").split(",")))


def ground(x, y, entities=None, level=4, **columns):
    plain = {"foreground_material": 8, "background_material": AIR, "dungeon_id": NONE}
    plain |= {"foreground_mod": NONE, "background_mod": NONE}
    return region(x, y, entities, **plain | columns) | {"generation_level": level}


def only_at(x, y, value, others):
    return [value if index == y * 32 + x else others for index in range(1024)]


def drawn(pixels):
    return [tuple(place) for place in np.argwhere(pixels[..., 3]).tolist()]


def test_a_tile_is_drawn_where_it_is_with_y_growing_upward(tmp_path):
    world = write_world(tmp_path / "w", [ground(1, 2, foreground_material=only_at(3, 1, 8, AIR))])

    pixels = render(world, "--rect", "32,64,10,6", "--layers", "foreground", scale=2)

    assert pixels.shape == (12, 20, 4)
    assert drawn(pixels) == [(8, 6), (8, 7), (9, 6), (9, 7)]


def test_sky_ground_caves_water_and_lava_differ_at_a_glance():
    pixels = render(GARDEN, "--rect", "0,0,384,192")
    places = {"sky": (150, 140), "soil": (200, 110), "cave": (196, 58), "water": (150, 102), "lava": (99, 8)}
    sky, soil, cave, water, lava = (pixels[191 - y, x, :3] for x, y in places.values())

    assert sky.min() > 160 and sky.argmax() == 2
    assert soil[0] > soil[1] > soil[2] and soil[0] < 180
    assert cave.max() < 75
    assert water[2] > 170 and water[0] < 90
    assert lava[0] > 220 and lava[2] < 60


def test_the_background_is_a_darker_foreground(tmp_path):
    world = write_world(
        tmp_path / "w", [ground(0, 0), ground(1, 0, foreground_material=AIR, background_material=8)]
    )

    pixels = render(world, "--rect", "0,0,64,32")[..., :3]

    assert 0.4 < pixels[:, 40:].mean() / pixels[:, :24].mean() < 0.65


@pytest.mark.parametrize("width", [640, 630])
def test_what_lies_across_the_seam_stays_in_one_piece(tmp_path, width):
    world = write_world(tmp_path / "w", [ground(0, 1), ground(19, 1, foreground_material=22)], width=width)

    pixels = render(world, "--layers", "foreground")

    assert frame_of(world) == (608, 32, width - 608 + 32, 32)
    assert pixels[..., 3].all()
    assert pixels[16, -33, 0] > 180 > pixels[16, -32, 0]
    assert (
        render(world, "--rect", f"{608 - width},32,{width - 576},32", "--layers", "foreground") == pixels
    ).all()


def test_a_full_circle_is_not_cut_through_the_spawn(tmp_path):
    regions = [ground(x, 0) for x in range(4)]

    assert frame_of(write_world(tmp_path / "a", regions, {"playerStart": [64.0, 5.0]}))[::2] == (0, 128)
    assert frame_of(write_world(tmp_path / "b", regions, {"playerStart": [2.0, 5.0]}))[::2] == (64, 128)


def test_the_crop_leaves_out_what_no_player_has_been_near(tmp_path):
    regions = [ground(10, 5), ground(11, 5, level=2), ground(12, 5, level=0), ground(60, 5, level=1)]
    regions.append(ground(9, 5, foreground_material=UNKNOWN, background_material=UNKNOWN))

    assert frame_of(write_world(tmp_path / "w", regions, width=4000, height=3000)) == (320, 160, 64, 32)


def test_a_tile_looks_the_same_in_every_rectangle():
    layers = ("--layers", "background,trees,plants,objects,foreground,ores,liquids,dungeons,built")

    whole = render(GARDEN, "--rect", "0,0,384,192", *layers)

    assert (render(GARDEN, "--rect", "203,7,150,170", *layers) == whole[15:185, 203:353]).all()


def test_trees_are_the_same_whether_or_not_other_entities_are_read():
    trees = render(GARDEN, "--layers", "trees")
    with_vines = render(GARDEN, "--layers", "trees,plants")

    assert len(drawn(with_vines)) > len(drawn(trees)) > 1000
    assert (trees[:80] == with_vines[:80]).all()


def test_assets_give_colours_and_their_hue_shifts_apply(tmp_path):
    mod = write_mod_folder(tmp_path / "mod", {"/a.material": material(8, "ruby", [200, 0, 0])})
    world = write_world(tmp_path / "w", [ground(0, 0), ground(1, 0, foreground_hue_shift=85)])

    real, own = render(world, "--assets", mod), render(world)

    assert real[9, 9, 0] > 160 and not real[9, 9, 1:3].any()
    assert real[9, 41, 1] > 160 and real[9, 41, [0, 2]].max() < 9
    assert abs(own[9, 9] - own[9, 41]).max() < 20


@pytest.mark.parametrize(("dungeon", "layer"), [(65532, "built"), (65531, "built"), (3, "dungeons")])
def test_an_overlay_marks_its_own_tiles_only(tmp_path, dungeon, layer):
    world = write_world(tmp_path / "w", [ground(0, 0, dungeon_id=only_at(4, 30, dungeon, NONE))])
    other = {"built": "dungeons", "dungeons": "built"}[layer]

    changed = (render(world, "--overlay", layer) != render(world)).any(axis=2)

    assert np.argwhere(changed).tolist() == [[1, 4]]
    assert (render(world, "--overlay", other) == render(world)).all()


def test_entities_are_marked_across_strips(tmp_path):
    chest = entity("chest", 10, 44, items=[])
    world = write_world(tmp_path / "w", [ground(0, 1, [chest])], {"playerStart": [99.0, 0.0]}, height=400)

    marked = np.array(drawn(render(world, "--rect", "0,0,32,300", "--layers", "entities", scale=2)))

    assert marked.mean(axis=0).tolist() == [511, 21]


def test_a_scale_below_one_shrinks():
    assert render(GARDEN, "--rect", "0,0,382,190", scale="1/4").shape == (48, 96, 4)
    assert render(GARDEN, "--rect", "0,0,382,190", scale="0.5").shape == (95, 191, 4)


@pytest.mark.parametrize("kind", [keys.TILES, keys.ENTITIES])
def test_a_damaged_region_is_reported_and_the_rest_is_drawn(tmp_path, kind):
    world = write_pairs(tmp_path / "w", read_pairs(GARDEN) | {keys.region_key(kind, (2, 3)): b"junk"})

    result = sbtool("world", "render", world, "-o", tmp_path / "map.png", exit_code=3)

    assert result.stderr.count(f"key 0{kind}00020003") == 1
    assert Image.open(tmp_path / "map.png").size == (1920, 950)


def test_odd_levels_and_places_do_no_harm(tmp_path):
    tree = {
        "id": "PlantEntity",
        "version": 1,
        "content": {"tilePosition": [3, 3], "pieces": [7, {"kind": 1}]},
    }
    things = [tree, entity(7, 4e9, -4e9), entity("x", 1, 1, items=[{"name": [], "count": "y"}, {"name": 3}])]
    world = write_world(tmp_path / "w", [ground(0, 0, things, liquid=1, liquid_level=NonFinite.parse("nan"))])

    assert render(world, "--overlay", "entities", scale=2).shape == (64, 64, 4)


@pytest.mark.parametrize(
    ("options", "code", "message"),
    [
        (("--scale", "3/7"), 2, "whole number"),
        (("--scale", "1/0"), 2, "whole number"),
        (("--layers", "clouds"), 2, "not one of"),
        (("--rect", "0,5000,9,9"), 1, "no tiles are stored in that rectangle"),
        (("--rect", "0,0,384,2000000000"), 2, "too many to draw"),
        (("--rect", "0,0,384,1000", "--scale", "64"), 2, "smaller --scale"),
        (("--format", "html", "--scale", "2"), 2, "--scale is for a PNG"),
        (("-o", "map.jpg"), 2, "not .jpg"),
    ],
)
def test_a_request_that_cannot_be_met_writes_nothing(tmp_path, monkeypatch, options, code, message):
    monkeypatch.chdir(tmp_path)

    assert message in sbtool("world", "render", GARDEN, "-o", "a.png", *options, exit_code=code).stderr
    assert not list(tmp_path.iterdir())


def test_a_small_file_that_claims_a_huge_world_is_refused(tmp_path):
    world = write_world(
        tmp_path / "w", [ground(0, 0), ground(60000, 60000)], width=2**32 - 1, height=2**32 - 1
    )

    assert "--rect" in sbtool("world", "render", world, "-o", "-", exit_code=2).stderr
    assert render(world, "--rect", "0,0,8,8").shape == (8, 8, 4)


def test_the_picture_in_the_docs_is_of_the_example_world():
    kept = np.asarray(Image.open(PROJECT / "docs/images/garden.png").convert("RGBA")).astype(int)

    assert abs(render(GARDEN, scale=5) - kept).mean() < 0.5


REAL_WORLDS = [
    case for case in corpus_cases("starbound", "btree") if "width" in (case.values[1] or ["width"])
]


@pytest.mark.parametrize(("path", "expected"), REAL_WORLDS)
def test_every_real_world_and_ship_is_drawn(path, expected):
    pixels = render(path)

    assert pixels.shape[1] <= expected["width"] and pixels.shape[0] <= expected["height"]
    assert (pixels[..., 3] == 255).all()
    assert pixels[..., :3].std(axis=1).max() > 20


@needs_corpus
def test_an_early_beta_keeps_its_own_lava_whatever_later_assets_say(tmp_path):
    mod = write_mod_folder(
        tmp_path / "mod", {"/a.liquid": {"liquidId": 5, "name": "tar", "color": [9, 9, 9]}}
    )

    core = render(CORPUS / "starbound/sbsf-planet.world", "--rect", "0,0,16,8", "--assets", mod)

    assert core[..., 0].min() > 200 and core[..., 2].max() < 60
