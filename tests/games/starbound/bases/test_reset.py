"""`world reset`."""

import pytest

from tests.games.starbound.bases.worlds import change, changed_regions, named, wires
from tests.samples.bases import NULL, column, land, write_planet, write_ship
from tests.samples.starbound import entity, read_pairs, write_pairs
from tests.support import sbtool


def test_tiles_entities_and_ids_go_together_and_far_wires_are_cut(home):
    before = read_pairs(home)

    report = change("reset", home, "--rect", "5,5,1,1", "--force")

    assert (report["rect"], report["regions_deleted"]) == ([0, 0, 32, 32], 1)
    assert {key[0] for key in read_pairs(home)} == {0, 1, 2}
    assert changed_regions(before, home) == {(0, 0), (2, 0)}
    assert wires(named(home, "farlamp")[0]) == []


def test_a_reset_runs_across_the_wrap(away):
    before = read_pairs(away)

    report = change("reset", away, "--rect", "-2,0,4,4")

    assert changed_regions(before, away) == {(3, 0), (0, 0)}
    assert report["rect"] == [96, 0, 46, 32]


@pytest.mark.parametrize(
    ("region", "loss"),
    [
        (land(0, 0, dungeon_id=column(65535, {(30, 30): 65532})), "1 built tile"),
        (land(0, 0, dungeon_id=column(65535, {(30, 30): 0})), "1 dungeon tile"),
        (land(0, 0, material=NULL, level=0, background_material=column(NULL, {(1, 1): 8})), "1 dungeon tile"),
        (land(0, 0, [entity("altar", 3, 3)], NULL, level=0), "1 dungeon object"),
    ],
)
def test_what_would_not_come_back_needs_force(tmp_path, region, loss):
    world = write_planet(tmp_path / "a.world", [region])

    result = sbtool("world", "reset", world, "--rect", "0,0,1,1", exit_code=4)

    assert f"hold {loss}," in result.stderr
    assert "--force" in result.stderr
    assert change("reset", world, "--rect", "0,0,1,1", "--force")["regions_deleted"] == 1


@pytest.mark.parametrize("dungeon_id", [65531, 65533])
def test_tunnels_and_micro_dungeons_need_no_force(tmp_path, dungeon_id):
    world = write_planet(tmp_path / "a.world", [land(0, 0, dungeon_id=dungeon_id)])

    assert change("reset", world, "--rect", "0,0,1,1")["regions_deleted"] == 1


def test_a_damaged_region_goes_with_its_ids(home):
    write_pairs(home, read_pairs(home) | {bytes([2, 0, 0, 0, 0]): b"junk"})

    change("reset", home, "--rect", "0,0,1,1", "--force")

    assert {key[0] for key in read_pairs(home)} == {0, 1, 2}


def test_a_ship_is_refused_under_any_name(tmp_path):
    ship = write_ship(tmp_path / "renamed.world")

    assert "is a ship" in sbtool("world", "reset", ship, "--rect", "0,0,9,9", "--force", exit_code=4).stderr


def test_nothing_stored_is_the_answer_no(home):
    sbtool("world", "reset", home, "--rect", "0,64,9,9", exit_code=1)


def test_the_last_region_can_be_reset_with_a_preview(tmp_path):
    world = write_planet(tmp_path / "a.world", [land(0, 0)])

    result = sbtool(
        "world", "reset", world, "--rect", "0,0,1,1", "--dry-run", "--preview", tmp_path / "a.png"
    )

    assert "nothing to draw" in result.stderr
