"""`world copy` between two states of one world."""

import shutil

import pytest

from tests.games.starbound.bases.worlds import (
    BASE,
    GATE,
    GUARD,
    assert_tile,
    base_entities,
    change,
    contents,
    guard,
    named,
    wires,
    write_home,
)
from tests.samples.bases import EMPTY, NULL, column, land, write_planet, write_ship
from tests.samples.starbound import entity, read_pairs, write_pairs
from tests.support import sbtool


@pytest.fixture
def backup(home, tmp_path):
    return shutil.copy(home, tmp_path / "backup.world")


def test_everything_comes_back_with_the_far_ends_of_its_wires(home, away, backup):
    change("copy", away, home, "--rect", BASE)
    assert wires(named(home, "farlamp")[0]) == []

    report = change("copy", backup, home, "--rect", BASE)

    assert report["action"] == "rollback"
    assert read_pairs(home) == read_pairs(backup)


def test_what_changed_outside_the_area_stays(home, backup):
    change("replace", home, "--rect", "0,0,30,30", "--set", "foreground_material=22")

    change("copy", backup, home, "--rect", BASE)

    assert_tile(home, 3, 3, foreground_material=44, dungeon_id=2)
    assert_tile(home, 5, 3, liquid_source=1)
    assert_tile(home, 15, 3, rooted=1, root_x=15)
    assert_tile(home, 22, 3, foreground_material=22)


def test_with_to_it_is_a_paste(home, backup):
    assert change("copy", backup, home, "--rect", BASE, "--to", "2,2")["action"] == "copy"


def test_an_unchanged_area_writes_nothing(home, backup):
    report = change("copy", backup, home, "--rect", BASE)

    assert (report["changed"], report["backup"], report["added"], report["removed"]) == (False, None, {}, {})


def test_who_walked_out_is_not_doubled_and_who_walked_in_is_not_lost(home, backup):
    write_home(home, [*base_entities()[:5], guard(28.0, 20.0)])

    report = change("copy", backup, home, "--rect", BASE)
    change("copy", backup, home, "--rect", "24,16,8,8")

    assert [left["reason"] for left in report["left_behind"]] == ["now elsewhere in the world"]
    assert contents(home, "--unique-id", GUARD) == [guard(28.0, 20.0)["content"]]


def test_an_object_whose_id_is_now_elsewhere_comes_back_with_a_new_one(home, backup):
    write_home(home, [*base_entities()[:3], entity("teleporter", 28, 20, GATE)])

    report = change("copy", backup, home, "--rect", BASE)

    assert [one["uniqueId"] for one in named(home, "teleporter")] == [GATE, report["new_ids"][GATE]]


def test_a_wire_to_an_object_that_has_gone_is_cut(home, backup):
    change("reset", home, "--rect", "70,4,1,1")

    report = change("copy", backup, home, "--rect", BASE)

    assert wires(named(home, "switch")[0]) == [(6, 4)]
    assert report["cut_wires"] == [{"at": [3, 4], "led_to": [70, 4]}]


def test_ground_generated_since_gets_no_null_and_no_placeholder(tmp_path):
    front = column(NULL, {(0, 0): 65527})
    then = write_planet(
        tmp_path / "then.world", [land(0, 0, material=NULL, level=0, foreground_material=front)]
    )
    now = write_planet(tmp_path / "now.world", [land(0, 0, [entity("chest", 2, 2)], EMPTY)])

    report = change("copy", then, now, "--rect", "0,0,4,4")

    assert_tile(now, 0, 0, foreground_material=8, background_material=EMPTY, collision=5, block_biome=1)
    assert_tile(now, 1, 0, foreground_material=EMPTY)
    assert (report["left_behind"][0]["count"], len(named(now, "chest"))) == (15, 1)


def test_a_reset_is_undone(home, backup):
    change("reset", home, "--rect", "0,0,32,32", "--force")

    change("copy", backup, home, "--rect", "0,0,32,32")

    assert read_pairs(home) == read_pairs(backup)


def test_a_ship_comes_back_with_its_door_unless_it_was_upgraded(tmp_path, away):
    then, now = (write_ship(tmp_path / f"{name}.shipworld") for name in ("then", "now"))
    change("copy", away, now, "--rect", "4,4,3,3")

    change("copy", then, now, "--rect", "4,4,3,3")

    assert read_pairs(now) == read_pairs(then)
    result = sbtool("world", "copy", then, write_ship(now, level=4), "--rect", "4,4,3,3", exit_code=2)
    assert "was of level 3" in result.stderr


@pytest.mark.parametrize("kind", [1, 2])
def test_a_damaged_region_is_replaced_if_the_area_covers_it(home, backup, kind):
    write_pairs(home, read_pairs(home) | {bytes([kind, 0, 0, 0, 0]): b"junk"})

    sbtool("world", "copy", backup, home, "--rect", BASE, exit_code=3)
    change("copy", backup, home, "--rect", "0,0,32,32")

    assert read_pairs(home) == read_pairs(backup)


def test_the_damaged_region_of_the_spawn_is_replaced(tmp_path):
    then, now = (write_ship(tmp_path / f"{name}.shipworld") for name in ("then", "now"))
    write_pairs(now, read_pairs(now) | {bytes([1, 0, 0, 0, 0]): b"junk"})

    change("copy", then, now, "--rect", "0,0,32,32")

    assert read_pairs(now) == read_pairs(then)


def test_a_chest_that_is_filled_again_is_counted(home, tmp_path):
    robbed = shutil.copy(home, tmp_path / "robbed.world")
    sbtool("delete", robbed, '..{name:"chest"}.items[0]')

    said = sbtool("world", "copy", home, robbed, "--rect", BASE, "--dry-run").stderr
    report = change("copy", home, robbed, "--rect", BASE)

    assert "as they were then: 1 object\n" in said
    assert (report["tiles"], report["added"], report["reverted"]) == (0, {}, {"object": 1})
