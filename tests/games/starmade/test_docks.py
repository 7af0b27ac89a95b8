"""Where docks lie: `blocks --placed`, `inspect` and `render`."""

import json
import math

import pytest

from sbtool.core.values import Byte
from sbtool.documents.detect import open_document
from sbtool.games.starmade.formats import parts
from sbtool.games.starmade.formats.blocks import Selection
from sbtool.games.starmade.pictures.looks import block_looks
from sbtool.games.starmade.pictures.model import model_of
from tests.games.starmade.pictures.test_render import is_red, render
from tests.games.starmade.stored import inspect
from tests.samples.starmade import (
    BARREL,
    CORE,
    DOCKER,
    HULL,
    RAIL,
    RED_HULL,
    SCOUT,
    TURRET,
    WEDGE,
    entity_files,
    rail_link,
    tag_document,
    word,
    write_files,
)
from tests.support import CORPUS, needs_corpus, sbtool

HALF = math.sqrt(0.5)
SLANTED = (HALF, 0.0, HALF, 0.0, 0.0, 1.0, 0.0, 0.0, -HALF, 0.0, HALF, 0.0, 0.0, 0.0, 0.0, 1.0)
SLID = (1.0, 0.0, 0.0, 2.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, -3.0, 0.0, 0.0, 0.0, 1.0)


def ship(folder, link, dock=TURRET, hull=SCOUT):
    write_files(folder, entity_files("S", hull, links=[link]) | entity_files("S/ATTACHED_0", dock))
    return folder / "S"


def placed(path, entity="ATTACHED_0"):
    rows = json.loads(sbtool("starmade", "blocks", path, "--placed", "--json").stdout)
    return {row["id"]: (row["x"], row["y"], row["z"]) for row in rows if row["entity"] == entity}


@pytest.mark.parametrize(
    ("link", "docker", "core", "barrel"),
    [
        (rail_link(), (16, 18, 14), (16, 19, 14), (16, 19, 15)),
        (rail_link(moved=SLID), (18, 18, 11), (18, 19, 11), (18, 19, 12)),
        (rail_link(((16, 17, 14), RAIL, 13)), (16, 18, 14), (16, 19, 14), (17, 19, 14)),
        (rail_link(((22, 15, 14), RAIL, 20)), (23, 15, 14), (24, 15, 14), (24, 15, 15)),
        (rail_link(((22, 15, 14), RAIL, 20), old=True), (23, 15, 14), (24, 15, 14), (24, 15, 15)),
        (
            rail_link(((16, 30, 14), 679, 14), ((16, 16, 16), CORE, 0)),
            (16, 29, 14),
            (16, 30, 14),
            (16, 30, 15),
        ),
    ],
)
def test_a_docker_faces_its_rail(tmp_path, link, docker, core, barrel):
    path = ship(tmp_path, link)

    assert placed(path) == {DOCKER: docker, CORE: core, BARREL: barrel}
    assert inspect(path)["docks"][0]["position"] == list(core)


def test_a_dock_on_a_dock_turns_with_it(tmp_path):
    path = ship(tmp_path, rail_link(((22, 15, 14), RAIL, 20)))
    files = entity_files("S/ATTACHED_0", TURRET, links=[rail_link(((16, 16, 17), RAIL, 14))])
    write_files(tmp_path, files | entity_files("S/ATTACHED_0/ATTACHED_0", TURRET))

    assert placed(path, "ATTACHED_0/ATTACHED_0")[BARREL] == (26, 15, 16)
    assert inspect(path)["dimensions_total"] == [17, 3, 11]


@pytest.mark.parametrize(("orientation", "height", "cell"), [(2, 21.5, 22), (3, 18.5, 18)])
def test_an_old_dock_follows_its_block_and_counts_from_8(tmp_path, orientation, height, cell):
    path = ship(tmp_path, rail_link(), {(16, 16, 16): word(CORE)}, {(16, 20, 16): word(289, orientation)})
    dock = {"path": "S/ATTACHED_0", "position": [8, 12, 8], "size": [-1.0] * 3, "id": 289, "orientation": -1}
    chunks = [{"type": "docks", "docks": [dock]}, {"type": "end"}]
    (path / "meta.smbpm").write_bytes(parts.META.encode({"version": 0, "chunks": chunks}))

    assert inspect(path)["docks"][0]["position"] == [16, height, 16]
    assert placed(path) == {CORE: (16, cell, 16)}


def test_filters_take_the_placed_positions(samples):
    result = sbtool("starmade", "blocks", "Scout", "--placed", "--box", "0,19,0,30,19,30", "--json")

    assert [row["id"] for row in json.loads(result.stdout)] == [CORE, BARREL]
    assert "no main entity" in sbtool("starmade", "blocks", "home.smsec", "--placed", exit_code=2).stderr


@pytest.mark.parametrize(
    "link", [None, tag_document({"#0": Byte(1)}), rail_link(moved=[0.0] * 16), rail_link(moved=[1e30] * 16)]
)
def test_a_dock_without_a_place_is_left_out_with_a_warning(tmp_path, link):
    result = sbtool("starmade", "blocks", ship(tmp_path, link), "--placed")

    assert "ATTACHED_0" not in result.stdout
    assert "does not say where ATTACHED_0 is docked" in result.stderr
    assert inspect(tmp_path / "S")["docks"][0]["position"] is None


def test_docks_are_drawn_unless_declined(tmp_path):
    path = ship(tmp_path, rail_link(), {(16, 15, 16): word(RED_HULL)}, {(16, 17, 14): word(HULL)})
    pixels = render(path, "--view", "side")

    assert is_red(pixels)[[len(pixels) // 4, -len(pixels) // 4], 40].tolist() == [True, False]
    assert not is_red(render(path, "--view", "side", "--no-docks")).any()


def test_the_wedges_of_a_dock_turn_with_it(tmp_path):
    about_turn = rail_link(((16, 17, 14), RAIL, 12))
    path = ship(tmp_path, about_turn, {(16, 15, 16): word(WEDGE, 2)}, {(16, 17, 14): word(HULL)})

    opacity = render(path, "--view", "side")[..., 3]

    assert (opacity[20, 5], opacity[20, -5]) == (255, 0)


def test_a_slanting_plate_is_drawn_without_holes(tmp_path):
    plate = {(x, 15, z): word(HULL) for x in range(10, 23) for z in range(10, 23)}
    path = ship(tmp_path, rail_link(moved=SLANTED), plate, {(16, 17, 14): word(HULL)})

    opacity = render(path, "--view", "top")[..., 3]

    assert (opacity[110:210, 110:210] == 255).all()
    assert inspect(path)["dimensions_total"] == [17, 2, 17]
    with open_document(path) as document:
        assert model_of(document.assembled(), block_looks(None), False)[0].blocks == 170


def test_stray_blocks_do_not_shrink_the_ship(samples):
    strays = {(16, 16, 200): word(HULL), (-150, 90, 16): word(HULL)}
    path = ship(samples, rail_link(), hull=SCOUT | strays)
    result = sbtool("starmade", "render", path, "--size", 320, "-o", "a.png")

    assert "left out 2 stray blocks" in result.stderr
    assert (render(path, "--view", "top") == render("Scout", "--view", "top")).all()
    assert render(path, "--view", "top", "--keep-strays")[..., 3].mean() < 5


@needs_corpus
def test_under_one_in_a_hundred_docked_blocks_fall_on_a_filled_cell():
    docked = overlapping = 0
    for path in [*CORPUS.glob("starmade/sment/*.sment"), *CORPUS.glob("starmade/blueprints/*/")]:
        with open_document(path) as document:
            filled = set()
            for structure in document.assembled() if document.main.docks else ():
                batches = structure.blocks(Selection())
                cells = [cell for b in batches for cell in ((b.x << 40) + (b.y << 20) + b.z).tolist()]
                if structure.placement:
                    docked += len(cells)
                    overlapping += sum(cell in filled for cell in cells)
                filled.update(cells)
            assert document.warnings == []

    assert overlapping < docked / 100
