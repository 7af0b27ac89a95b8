"""`save restore --rect`."""

import shutil

import pytest

from tests.core.files.test_interruption import NEVER_MET, fill_disk, kill, run_with_fault
from tests.games.starbound.bases.worlds import BASE, assert_tile, change, write_away, write_home
from tests.mishaps import steps_of_a_long_sweep
from tests.samples.bases import EMPTY, write_ship
from tests.samples.saves import PLANET, write_storage
from tests.samples.starbound import HERO_UUID, read_pairs
from tests.support import game_holding, sbtool, sbtool_json, undo_as_told

SAVES = ["--dir", "storage", "--store", "store"]
RESTORE = ["save", "restore", "latest", *SAVES]
AREA = ["--world", "120_-45_7_2", "--rect", BASE]
SHIP = f"storage/player/{HERO_UUID}.shipworld"


@pytest.fixture
def planet(tmp_path, monkeypatch):
    """Griefed after a snapshot, in the base and beside it."""
    monkeypatch.chdir(tmp_path)
    world = write_home(write_storage(tmp_path / "storage") / PLANET)
    write_ship(tmp_path / SHIP)
    sbtool("save", "backup", *SAVES)
    change("replace", world, "--rect", "0,0,30,30", "--set", "foreground_material=22")
    return world


def test_only_the_area_comes_back_and_that_can_be_undone(planet):
    griefed = planet.read_bytes()

    result = sbtool(*RESTORE, "--world", "Planet 1", "--rect", BASE)

    assert_tile(planet, 3, 3, foreground_material=44, dungeon_id=2)
    assert_tile(planet, 25, 3, foreground_material=22)
    undo_as_told(result)
    assert planet.read_bytes() == griefed


def test_a_dry_run_tells_the_same_and_changes_nothing(planet):
    griefed = planet.read_bytes()

    dry = sbtool_json(*RESTORE, *AREA, "--dry-run", "--json")

    assert planet.read_bytes() == griefed
    assert dry["area"] == sbtool_json(*RESTORE, *AREA, "--json")["area"]
    assert (dry["area"]["tiles"], dry["replaced"]) == (200, [PLANET])
    assert "no file differs" in sbtool(*RESTORE, *AREA).stderr


def test_a_ship_is_named_by_its_character(planet):
    before = read_pairs(SHIP)
    change("replace", SHIP, "--rect", "6,6,2,2", "--set", "background_material=empty")
    assert_tile(SHIP, 6, 6, background_material=EMPTY)

    sbtool(*RESTORE, "--character", "Hero", "--rect", "5,5,4,4")

    assert read_pairs(SHIP) == before


@pytest.mark.parametrize(
    "options",
    [
        ["--rect", BASE],
        [*AREA, "--world", "other"],
        [*AREA, "--character", "Hero"],
        [*AREA, "--to", "elsewhere"],
        [*AREA, "--box", "0,0,1,1"],
    ],
)
def test_a_rectangle_is_of_one_world_in_place(planet, options):
    sbtool(*RESTORE, *options, exit_code=2)


def test_a_running_game_another_world_and_a_lost_one_are_refused(planet):
    with game_holding(planet.with_name("universe.lock")):
        sbtool(*RESTORE, *AREA, exit_code=4)

    write_away(planet)
    assert "another world" in sbtool(*RESTORE, *AREA, exit_code=4).stderr
    planet.unlink()
    assert "no longer has" in sbtool(*RESTORE, *AREA, exit_code=1).stderr


@pytest.mark.exhaustive
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("fault", [kill, fill_disk])
def test_a_fault_at_any_step_leaves_the_world_old_or_new(planet, tmp_path, fault):
    parts = ("storage", "store")
    for part in parts:
        shutil.copytree(tmp_path / part, tmp_path / "pristine" / part)
    old = planet.read_bytes()
    sbtool(*RESTORE, *AREA)
    new, outcomes = planet.read_bytes(), set()

    for step in steps_of_a_long_sweep():
        for part in parts:
            shutil.rmtree(tmp_path / part)
            shutil.copytree(tmp_path / "pristine" / part, tmp_path / part)
        exit_code = run_with_fault(" ".join([*RESTORE, *AREA]), tmp_path, fault, step)
        outcomes.add(planet.read_bytes())
        if exit_code == NEVER_MET:
            break

    assert outcomes == {old, new}
