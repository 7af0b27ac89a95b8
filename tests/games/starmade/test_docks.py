"""Where docks lie: `blocks --placed`, `inspect` and `render`."""

import json
import math

import pytest

from sbtool.core.values import Byte
from sbtool.documents.detect import open_document
from sbtool.games.starmade.formats import parts
from sbtool.games.starmade.formats.blocks import BlockFilter
from sbtool.games.starmade.formats.meta import listed_docks
from sbtool.games.starmade.pictures.appearance import block_looks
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
    zipped,
)
from tests.support import CORPUS, needs_corpus, posix_only, sbtool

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


def old_ship(folder, hull, block_id=289, size=-1.0):
    """With a lone core on the docking block at 16,20,16, which a meta file of version 0 counts from 8."""
    path = ship(folder, rail_link(), {(16, 16, 16): word(CORE)}, hull)
    dock = {"path": "S/ATTACHED_0", "position": [8, 12, 8], "size": [size] * 3, "id": block_id}
    chunks = [{"type": "docks", "docks": [dock | {"orientation": -1}]}, {"type": "end"}]
    (path / "meta.smbpm").write_bytes(parts.META.encode({"version": 0, "chunks": chunks}))
    return path


@pytest.mark.parametrize(
    ("block_id", "orientation", "size", "core", "cell"),
    [
        (289, 2, -1.0, [16, 21.5, 16], (16, 22, 16)),
        (289, 3, -1.0, [16, 18.5, 16], (16, 18, 16)),
        (289, 0, -3.0, [16, 20, 19.5], (16, 20, 20)),
        (289, 1, -3.0, [16, 20, 12.5], (16, 20, 12)),
        (7, 4, -3.0, [14.5, 20, 16], (14, 20, 16)),
        (7, 5, -3.0, [17.5, 20, 16], (18, 20, 16)),
    ],
)
def test_an_old_dock_follows_its_block(tmp_path, block_id, orientation, size, core, cell):
    path = old_ship(tmp_path, {(16, 20, 16): word(block_id, orientation)}, block_id, size)

    assert inspect(path)["docks"][0]["position"] == core
    assert placed(path) == {CORE: cell}


def test_people_are_told_a_position_to_a_tenth(tmp_path):
    drifted = [*SLID[:3], -16.004, *SLID[4:7], 0.5, *SLID[8:]]
    path = ship(tmp_path, rail_link(moved=drifted))

    assert inspect(path)["docks"][0]["position"] == [-0.004, 19.5, 11]
    assert "core at 0,19.5,11" in sbtool("starmade", "inspect", path).stdout


def test_filters_take_the_placed_positions(samples):
    result = sbtool("starmade", "blocks", "Scout", "--placed", "--box", "0,19,0,30,19,30", "--json")

    assert [row["id"] for row in json.loads(result.stdout)] == [CORE, BARREL]
    assert "no main entity" in sbtool("starmade", "blocks", "home.smsec", "--placed", exit_code=2).stderr


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        (None, "name no rail"),
        (tag_document({"#0": Byte(1)}), "name no rail"),
        (rail_link(moved=[0.0] * 16), "stretch or mirror"),
        (rail_link(moved=[-1.0, *SLID[1:]]), "stretch or mirror"),
        (rail_link(moved=[1e30] * 16), "not within 1,048,576 blocks"),
        (rail_link(moved=[math.nan] * 16), "not within 1,048,576 blocks"),
        (rail_link(((2**31 - 1, 0, 0), RAIL, 14)), "not within 1,048,576 blocks"),
    ],
)
def test_a_dock_without_a_place_is_left_out_with_the_cause(tmp_path, link, cause):
    result = sbtool("starmade", "blocks", ship(tmp_path, link), "--placed")

    assert "ATTACHED_0" not in result.stdout
    assert "left out ATTACHED_0: " in result.stderr
    assert cause in result.stderr
    assert inspect(tmp_path / "S")["docks"][0]["position"] is None


@pytest.mark.parametrize(
    ("hull", "cause"),
    [({(16, 16, 16): word(CORE)}, "is gone"), ({(16, 20, 16): word(289, 9)}, "orientation 9")],
)
def test_an_old_dock_needs_its_docking_block(tmp_path, hull, cause):
    assert cause in sbtool("starmade", "blocks", old_ship(tmp_path, hull), "--placed").stderr


def chain(folder, depth, link):
    """An archive, since the paths are too long for some disks."""
    own = entity_files("", TURRET, links=[link])
    files = {"S" + "/ATTACHED_0" * level + name: own[name] for level in range(depth + 1) for name in own}
    (folder / "chain.sment").write_bytes(zipped(files))
    return folder / "chain.sment"


def test_offsets_that_add_up_to_too_much_are_told_once(tmp_path):
    path = chain(tmp_path, 4, rail_link(((16, 600_000, 16), RAIL, 14)))

    for verb in (["render", "--size", 320], ["export"]):
        told = sbtool("starmade", *verb, path, "-o", "-").stderr
        assert told.count("left out ATTACHED_0") == 1
        assert "left out ATTACHED_0/ATTACHED_0 and what is docked to it: its place is not within" in told


def test_docks_are_placed_down_to_the_limit_of_depth(tmp_path, monkeypatch):
    monkeypatch.setenv("SBTOOL_MAX_DEPTH", "20")
    link = rail_link(((16, 16, 17), RAIL, 14))

    assert placed(chain(tmp_path, 17, link), "/".join(["ATTACHED_0"] * 17))[CORE] == (16, 50, 33)
    told = sbtool("starmade", "export", chain(tmp_path, 20, link), "-o", "-", exit_code=3).stderr
    assert "nested deeper than 20 levels" in told


@posix_only
def test_a_dock_that_is_a_link_to_its_own_ship_is_no_dock(tmp_path):
    path = ship(tmp_path, rail_link())
    (path / "ATTACHED_0" / "ATTACHED_0").symlink_to(path)

    assert "2 entities" in sbtool("starmade", "export", path, "-o", tmp_path / "a.glb").stderr


def test_a_folder_that_the_meta_file_does_not_list_is_left_out(tmp_path):
    path = ship(tmp_path, rail_link())
    write_files(tmp_path, entity_files("S/ATTACHED_1", TURRET))

    assert (
        "ATTACHED_1: its parent's meta file does not list"
        in sbtool("starmade", "blocks", path, "--placed").stderr
    )


def test_docks_are_drawn_unless_declined(tmp_path):
    path = ship(tmp_path, rail_link(), {(16, 15, 16): word(RED_HULL)}, {(16, 17, 14): word(HULL)})
    pixels = render(path, "--view", "side")

    assert is_red(pixels)[[len(pixels) // 4, -len(pixels) // 4], 40].tolist() == [True, False]
    assert not is_red(render(path, "--view", "side", "--no-docks")).any()


def test_without_docks_the_picture_is_that_of_the_hull_alone(tmp_path):
    write_files(tmp_path / "alone", entity_files("S", SCOUT))

    assert (render(ship(tmp_path, rail_link()), "--no-docks") == render(tmp_path / "alone" / "S")).all()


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
@pytest.mark.parametrize("kind", ["rail", "dock"])
def test_under_one_in_a_hundred_docked_blocks_fall_on_a_filled_cell(kind):
    """Each kind alone, since one station's old docks have most of the blocks."""
    docked = overlapping = 0
    for path in [*CORPUS.glob("starmade/sment/*.sment"), *CORPUS.glob("starmade/blueprints/*/")]:
        with open_document(path) as document:
            if kind not in listed_docks(document.main.meta).values():
                continue
            filled = set()
            for structure in document.assembled():
                batches = structure.blocks(BlockFilter())
                cells = [cell for b in batches for cell in ((b.x << 40) + (b.y << 20) + b.z).tolist()]
                if structure.placement:
                    docked += len(cells)
                    overlapping += sum(cell in filled for cell in cells)
                filled.update(cells)
            assert document.warnings == []

    assert overlapping < docked / 100, f"{overlapping} of {docked}"
