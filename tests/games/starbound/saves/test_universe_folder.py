"""A server's bare universe folder, and the temporary worlds in any."""

import shutil

import pytest

from sbtool.games.starbound.formats import sbvj
from sbtool.games.starbound.formats.records import Record
from tests.samples.saves import PLANET
from tests.saves.support import Saves, write
from tests.support import game_holding, sbtool_json

WORLD = PLANET.removeprefix("universe/")
UUID = "c" * 32
ARENA, ARENA_ID = f"universe/arena-{UUID}-3.tempworld", f"InstanceWorld:arena:{UUID}:3"
INDEX = "universe/tempworlds.index"
OTHER = {"InstanceWorld:other:-:-": [7, 8]}


@pytest.fixture(params=["universe", "worlds of my server"])
def universe(saves, tmp_path, request):
    return Saves((saves / "universe").rename(tmp_path / request.param), saves.store)


def test_a_universe_folder_is_listed_backed_up_and_restored(universe):
    before = universe.tree()
    rows = [(row["kind"], row["name"]) for row in universe.json("list")]
    good = universe.backup()
    write(universe.folder, {WORLD: b"ruined"})

    assert rows == [("folder", "Starbound"), ("world", "Larch Hollow I")]
    assert list(universe.json("backup")["damaged"]) == [WORLD]
    assert universe.json("restore", good, "--world", "Larch Hollow I")["replaced"] == [WORLD]
    assert universe.tree() == before


def test_a_universe_folder_has_profiles(universe):
    write(universe.folder, {"notes.txt": b"stay"})
    before = universe.tree()

    universe.run("swap", "fresh", "--new", "--empty")
    assert list(universe.tree()) == ["notes.txt"]
    universe.run("swap", "default")
    assert universe.tree() == before


def test_a_running_server_keeps_a_restore_out_of_its_universe(universe):
    universe.backup()

    with game_holding(universe / "universe.lock"):
        assert "Starbound is running" in universe.run("restore", "latest", exit_code=4).stderr


def test_no_character_is_put_into_a_universe_folder(saves, tmp_path):
    saves.run("export", "Hero", "-o", tmp_path / "hero.zip")

    result = Saves(saves / "universe", saves.store).run("import", tmp_path / "hero.zip", exit_code=4)

    assert "holds no characters" in result.stderr


@pytest.mark.parametrize("names", [["a.world", "b.world"], ["universe.chunks", "a.pdf", "b.pdf"]])
def test_downloads_are_no_universe(saves, tmp_path, names):
    downloads = write(tmp_path / "downloads", dict.fromkeys(names, b""))

    assert "does not look like" in Saves(downloads, saves.store).run("backup", exit_code=4).stderr


def index_file(entries):
    return sbvj.encode(Record("TempWorldIndex", 1, entries))


def lose_arena(saves, stored, present, seconds):
    shutil.copy(saves / PLANET, saves / ARENA)
    write(saves.folder, {INDEX: index_file(stored)})
    saves.backup()
    (saves / ARENA).unlink()
    clock = sbvj.encode(Record("UniverseSettings", 1, {"time": seconds}))
    write(saves.folder, {INDEX: present, "universe/universe.dat": clock})


@pytest.mark.parametrize(
    ("stored", "present", "seconds", "index"),
    [
        ({ARENA_ID: [5000, 9000]}, index_file(OTHER), 6.0, OTHER | {ARENA_ID: [5000, 9000]}),
        ({ARENA_ID: [5000, 9000]}, index_file(OTHER), 99.5, OTHER | {ARENA_ID: [99500, 9000]}),
        (OTHER | {ARENA_ID: [5000, 9000]}, b"damaged", 6.0, {ARENA_ID: [5000, 9000]}),
        ({}, index_file({}), 6.0, {ARENA_ID: [6000, 600_000]}),
    ],
    ids=["still due", "expired", "damaged index", "never listed"],
)
def test_a_restored_temporary_world_is_listed_and_not_expired(saves, stored, present, seconds, index):
    lose_arena(saves, stored, present, seconds)
    restore = ("restore", "latest", "--world", ARENA)

    assert saves.json(*restore, "--dry-run")["replaced"] == [INDEX]
    undo = saves.json(*restore)["undo"]

    assert sbtool_json("get", saves / INDEX, "{}") == index
    saves.run("restore", undo)
    assert (saves / INDEX).read_bytes() == present


def test_a_temporary_world_takes_its_index_along_to_another_folder(saves, tmp_path):
    lose_arena(saves, OTHER | {ARENA_ID: [5000, 9000]}, index_file({}), 99.5)

    saves.run("restore", "latest", "--world", ARENA, "--to", tmp_path / "copy")

    assert sbtool_json("get", tmp_path / "copy" / INDEX, "{}") == {ARENA_ID: [5000, 9000]}
