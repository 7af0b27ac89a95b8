"""Finding what was built, in a folder of worlds."""

import pytest

from tests.games.starbound.bases.worlds import BASE, change, write_away, write_home
from tests.samples.starbound import write_player, write_universe
from tests.support import sbtool, sbtool_json

BUILT_TILES = ["--where", "dungeon_id=player-built"]


@pytest.fixture
def universe(tmp_path):
    folder = tmp_path / "storage" / "universe"
    folder.mkdir(parents=True)
    write_player(folder.parent / "hero.player")
    change(
        "copy", write_home(folder / "1_0_0_1.world"), write_away(folder / "120_-45_7_2.world"), "--rect", BASE
    )
    return folder


@pytest.mark.parametrize("jobs", [1, 2])
def test_tiles_are_counted_in_each_world(universe, jobs):
    rows = sbtool_json(
        "world", "tiles", universe.parent, *BUILT_TILES, "--count", "dungeon_id", "-j", jobs, "--json"
    )

    assert [(row["file"], row["world"], row["count"]) for row in rows] == [
        (str(universe / "120_-45_7_2.world"), "Planet 2", 200)
    ]


def test_a_folder_gives_the_rows_of_its_worlds_in_turn(universe):
    for command in (["tiles", "--region", "0,0"], ["entities", "--records"]):
        rows = sbtool_json("world", *command, universe, "--json")

        files = sorted(map(str, universe.glob("*.world")))
        alone = [
            {"file": file, **row} for file in files for row in sbtool_json("world", *command, file, "--json")
        ]
        assert [{key: row[key] for key in row if key != "world"} for row in rows] == alone


def test_a_damaged_world_is_reported_and_the_others_are_listed(universe):
    (universe / "0.world").write_bytes(b"junk")

    result = sbtool("world", "entities", universe, "--name", "chest", "--format", "csv", exit_code=3)

    assert "0.world" in result.stderr
    assert result.stdout.startswith("file,world,type,name")
    assert result.stdout.count("3 diamond") == 2


def test_a_mistake_is_told_once_and_no_match_is_the_answer_no(universe, tmp_path):
    (tmp_path / "empty").mkdir()

    assert sbtool("world", "tiles", universe, "--where", "a=1", exit_code=2).stderr.count("no field") == 1
    sbtool("world", "entities", universe, "--name", "dragon", exit_code=1)
    assert "holds no Starbound world" in sbtool("world", "tiles", tmp_path / "empty", exit_code=3).stderr


def test_planets_show_their_built_tiles_on_request(universe):
    write_universe(universe / "universe.chunks")

    assert [row["built"] for row in sbtool_json("universe", "planets", universe, "--built", "--json")] == [
        200,
        None,
        None,
    ]
    assert "built" not in sbtool_json("universe", "planets", universe, "--json")[0]


@pytest.mark.parametrize("name", [".", "..", "universe.chunks"])
def test_without_a_star_map_the_world_files_are_the_planets(universe, name):
    rows = sbtool_json("universe", "planets", universe / name, "--built", "--json")

    assert [(row["name"], row["type"], row["file"], row["built"]) for row in rows] == [
        ("Planet 2", "moon", "120_-45_7_2.world", 200),
        ("Planet 1", "moon", "1_0_0_1.world", 0),
    ]
    sbtool("universe", "planets", universe / name, "--type", "ocean", exit_code=1)


@pytest.mark.parametrize("command", [["entities"], ["tiles", "--count", "dungeon_id"]])
def test_the_games_backups_can_be_passed_over(universe, command):
    before = sbtool_json("world", *command, "--json", universe)
    write_home(universe / "1_0_0_1.world.bak1")

    assert sbtool_json("world", *command, "--json", universe) != before
    assert sbtool_json("world", *command, "--json", universe, "--skip-backups") == before
