"""`world replace`."""

import pytest

from tests.games.starbound.bases.worlds import BUILT, DESTROYED, assert_tile, change, changed_regions, tile
from tests.samples.assets import material, write_asset_pak
from tests.samples.bases import EMPTY, HULL, NULL, column, land, write_planet, write_ship
from tests.samples.starbound import read_pairs
from tests.support import sbtool

CLEAR = ["--set", "foreground_material=empty", "--set", "background_material=empty"]


def test_a_placed_block_has_its_collision_its_biomes_hue_and_no_liquid(home):
    before = read_pairs(home)

    change("replace", home, "--rect", "15,3,1,1", "--set", "foreground_material=45")
    change("replace", home, "--rect", "3,3,3,1", "--set", "foreground_material=8")

    assert_tile(home, 4, 3, foreground_hue_shift=40, collision=5, dungeon_id=BUILT)
    assert_tile(home, 5, 3, liquid=0, liquid_level=0, liquid_source=0)
    assert_tile(home, 15, 3, foreground_hue_shift=0, collision=2, rooted=0)
    assert changed_regions(before, home) == {(0, 0)}


def test_assets_give_names_and_collisions(home, tmp_path):
    files = {
        "/a.material": material(44, "planks"),
        "/b.material": material(90, "ledge", collisionKind="platform"),
    }
    pak = write_asset_pak(tmp_path / "assets.pak", files, name="base")
    swap = ["--where", "foreground_material=planks", "--set", "foreground_material=ledge"]

    assert "need --assets" in sbtool("world", "replace", home, *swap, exit_code=2).stderr
    report = change("replace", home, *swap, "--assets", pak)

    assert_tile(home, 3, 3, foreground_material=90, collision=2)
    assert (report["tiles"], report["warnings"]) == (1, [])


def test_a_guessed_collision_is_told_and_can_be_set(home):
    guessed = change("replace", home, "--rect", "25,20,1,1", "--set", "foreground_material=90")
    given = change(
        "replace", home, "--rect", "5,3,1,1", "--set", "foreground_material=91", "--set", "collision=2"
    )

    assert "taken for a solid block" in guessed["warnings"][0]
    assert given["warnings"] == []
    assert_tile(home, 5, 3, collision=2, liquid=1)


def test_a_removed_block_takes_its_mod_and_paint_along(tmp_path):
    painted = land(
        0, 0, foreground_mod=1, foreground_color=3, foreground_hue_shift=9, foreground_mod_hue_shift=9
    )
    world = write_planet(tmp_path / "a.world", [painted])

    change("replace", world, "--rect", "0,0,1,1", "--set", "foreground_material=empty")

    assert_tile(world, 0, 0, foreground_mod=65535, foreground_color=0, foreground_hue_shift=0, collision=1)
    assert_tile(world, 0, 0, background_material=8, dungeon_id=DESTROYED)


def test_the_ocean_fills_what_is_cleared_under_it_until_a_wall_is_built(tmp_path):
    sea = {"oceanLiquid": 1, "oceanLiquidLevel": 10}
    layers = [{"yStart": 0, "boundaries": [20], "cells": [sea, sea | {"encloseLiquids": True}]}]
    world = write_planet(tmp_path / "a.world", [land(0, 0)], layers=layers)

    change("replace", world, "--rect", "0,0,30,30", *CLEAR)
    change("replace", world, "--rect", "1,4,1,1", "--set", "background_material=8")

    assert_tile(world, 0, 4, liquid=1, liquid_level=1, liquid_pressure=6, liquid_source=1)
    assert_tile(world, 1, 4, liquid=1, liquid_source=0)
    assert_tile(world, 0, 10, liquid=0)
    assert_tile(world, 25, 4, liquid=0)


@pytest.mark.parametrize("setting", ["liquid=none", "liquid_level=0"])
def test_no_liquid_is_four_zeros(home, setting):
    change("replace", home, "--where", "liquid!=0", "--set", setting)

    assert_tile(home, 5, 3, liquid=0, liquid_level=0, liquid_pressure=0, liquid_source=0, dungeon_id=65535)


def test_liquid_fills_only_open_tiles_and_grass_grows_only_on_blocks(home):
    change("replace", home, "--rect", "2,3,2,1", "--set", "liquid=8", "--set", "foreground_mod=1")

    assert_tile(home, 2, 3, liquid=8, liquid_level=1, foreground_mod=65535)
    assert_tile(home, 3, 3, liquid=0, foreground_mod=1, foreground_mod_hue_shift=40)


def test_lifting_protection_changes_nothing_else(home):
    report = change("replace", home, "--where", "dungeon_id=2", "--set", "dungeon_id=none")

    assert report["tiles"] == 1
    assert_tile(home, 3, 3, foreground_material=44, foreground_hue_shift=7, dungeon_id=65535)


def test_a_change_to_an_unfinished_region_gets_a_dungeon_id_to_survive(tmp_path):
    world = write_planet(tmp_path / "a.world", [land(0, 0, level=2)])

    change("replace", world, "--rect", "0,0,1,1", "--set", "foreground_color=2")

    assert_tile(world, 0, 0, foreground_color=2, dungeon_id=BUILT)


def test_ground_that_is_not_generated_is_cleared_but_never_matched_by_chance(home):
    change("replace", home, "--rect", "0,40,2,2", *CLEAR)
    change("replace", home, "--where", "foreground_material!=empty", "--set", "foreground_material=22")

    assert_tile(home, 0, 40, foreground_material=EMPTY, collision=1, dungeon_id=DESTROYED)
    assert_tile(home, 2, 40, foreground_material=NULL)


def test_a_hull_is_not_cleared_and_objects_at_risk_are_told_of(tmp_path):
    ship = write_ship(tmp_path / "a.shipworld")

    report = change("replace", ship, "--rect", "0,0,32,32", *CLEAR)

    assert_tile(ship, 9, 4, foreground_material=HULL, background_material=HULL, collision=5)
    assert report["left_behind"][0]["count"] == 32
    assert report["warnings"][0].startswith("3 objects or plants")


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("foreground_material=65534", "never fill it in"),
        ("background_mod=65533", "never fill it in"),
        ("foreground_material=structure", "hull"),
        ("foreground_material=65500", "invisible wall"),
        ("foreground_material=70000", "0 to 65535"),
        ("liquid_level=nan", "from 0 up"),
        ("collision=0", "1 to 5"),
        ("rooted=1", "only 0"),
        ("root_x=3", "cannot be set"),
        ("colision=1", "did you mean collision"),
        ("liquid", "FIELD=VALUE"),
        ("block_biome=3", "above the metadata's 2 biomes"),
    ],
)
def test_a_value_that_the_game_cannot_take_is_refused(home, setting, message):
    before = home.read_bytes()

    assert (
        message in sbtool("world", "replace", home, "--rect", "0,0,4,4", "--set", setting, exit_code=2).stderr
    )
    assert home.read_bytes() == before


def test_no_match_is_the_answer_no_and_no_filter_is_a_mistake(home):
    sbtool("world", "replace", home, "--where", "liquid=9", "--set", "liquid=0", exit_code=1)
    sbtool("world", "replace", home, "--set", "liquid=0", exit_code=2)


def test_liquid_stays_out_of_blocks_that_have_no_collision_yet(tmp_path):
    front = column(EMPTY, {(1, 1): 8, (2, 1): 65527, (3, 1): 45})
    unfinished = land(0, 0, level=2, foreground_material=front, collision=0)
    world = write_planet(tmp_path / "a.world", [unfinished, land(1, 0), land(2, 0, material=45, collision=2)])

    report = change("replace", world, "--rect", "0,1,4,1", "--set", "liquid=1")

    assert [tile(world, x, 1)["liquid"] for x in range(4)] == [1, 0, 0, 1]
    assert report["warnings"] == []


def test_lifting_protection_in_vain_is_told_with_a_command_that_works(home):
    sbtool("set", home, "metadata.content.protectedDungeonIds", "[2, 65535]", "--create")
    lifting = ["replace", home, "--where", "dungeon_id=2", "--set", "dungeon_id=none", "--dry-run"]

    (warning,) = change(*lifting)["warnings"]
    sbtool("delete", home, warning.split("'")[1])

    assert "protects dungeon id 65535" in warning
    assert change(*lifting)["warnings"] == []
