import json
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

from sbtool import NotFoundError, UsageError
from sbtool.api import files
from sbtool.api.calling import SbtoolWarning
from sbtool.api.saves import undo
from tests.documents.conftest import among_samples, sample_files  # noqa: F401
from tests.saves.support import tree
from tests.support import sbtool, sbtool_json

MONEY = "inventory.currencies.money"
NOVA = Path("storage/player/fedcba9876543210fedcba9876543210.player")


def printed(line):
    text = sbtool(*line.split(), exit_code=None).stdout
    return [json.loads(row) for row in text.splitlines()]


@pytest.mark.parametrize(
    ("call", "line"),
    [
        (lambda: files.info("hero.player", Path("valley")), "info hero.player valley --json"),
        (lambda: files.check("damaged.world", "storage"), "check damaged.world storage --json"),
        (
            lambda: files.check("Starbound/storage", assets="Starbound", without="Glowworms"),
            "check Starbound/storage --assets Starbound --without Glowworms --json",
        ),
        (
            lambda: files.get("storage", MONEY, each=True, only="*.player"),
            f"get storage {MONEY} --each --only *.player --format jsonl",
        ),
        (
            lambda: files.diff("valley-yesterday", "survival", stat=True),
            "diff valley-yesterday survival --stat --format jsonl",
        ),
        (lambda: files.find("name", "storage", keys=True), "find name storage --keys --format jsonl"),
    ],
)
def test_a_listing_gives_the_rows_of_its_command(call, line):
    assert list(call()) == printed(line) != []


def test_get_gives_one_value_bare_and_several_as_a_list():
    slots = "Data.Player.Inventory[].Slot"

    assert files.get("hero.player", "identity.name") == "Hero"
    assert files.get("level.dat", slots) == sbtool_json("get", "level.dat", slots)
    assert list(files.get("level.dat", slots, all=True)) == sbtool_json("get", "level.dat", slots, "--all")
    assert files.get("garden.world")["entities"] == sbtool_json("get", "garden.world", "entities")


def test_no_match_is_an_error_for_a_path_and_not_for_a_search():
    assert list(files.find("zzzz", "hero.player")) == []
    assert not files.replace("zzzz", "y", "hero.player").ok
    with pytest.raises(NotFoundError):
        files.get("hero.player", "nothing")
    with pytest.raises(NotFoundError):
        files.set("storage", "nothing", 1, each=True)


@pytest.mark.parametrize(
    ("call", "line"),
    [
        (lambda **to: files.dump("level.dat", **to), "dump level.dat"),
        (lambda **to: files.set("hero.player", MONEY, 7, **to), f"set hero.player {MONEY} 7"),
        (
            lambda **to: files.set("level.dat", "Data.raining", "1s", as_text=True, retype=True, **to),
            "set level.dat Data.raining 1s --retype",
        ),
        (lambda **to: files.delete("level.dat", "Data.raining", **to), "delete level.dat Data.raining"),
        (
            lambda **to: files.repair("damaged.world", backups="damaged.world.bak1", **to),
            "repair damaged.world --from damaged.world.bak1",
        ),
    ],
)
def test_a_writer_gives_the_bytes_and_the_fields_of_its_command(call, line):
    told = sbtool_json(*line.split(), "-o", "out", "--json")
    expected = Path("out").read_bytes()
    Path("out").unlink()

    assert call(output="out").to_json() == told
    assert Path("out").read_bytes() == expected


def test_without_an_output_a_dump_and_a_rescued_file_are_in_the_result():
    rescued = sbtool("repair", "headless.world", "-o", "-").stdout_bytes

    assert files.dump("level.dat").data == sbtool("dump", "level.dat").stdout_bytes
    assert files.repair("headless.world").data == rescued


@pytest.mark.parametrize(
    ("call", "place"),
    [
        (lambda: files.set(NOVA, MONEY, 7), "storage"),
        (lambda: files.set("storage", MONEY, 7, each=True, only="*.player"), "storage"),
        (lambda: files.delete("storage", MONEY, each=True), "storage"),
        (lambda: files.replace("diamond", "coal", "storage"), "storage"),
        (lambda: files.set("island", "players.local.PlayerLevel", 31, store="store"), "island"),
    ],
)
def test_a_change_in_place_is_taken_back(call, place):
    def saves():
        return {path: data for path, data in tree(Path(place)).items() if "sbtool-bak" not in str(path)}

    before = saves()

    result = call()

    assert result.rows
    assert saves() != before
    undo(result)
    assert saves() == before


def test_a_folder_is_repaired_in_place_and_that_is_taken_back():
    shutil.copy(NOVA, f"{NOVA}.bak1")
    sound = NOVA.read_bytes()
    NOVA.write_bytes(sound[:40])

    result = files.repair("storage")

    assert (result.ok, NOVA.read_bytes()) == (True, sound)
    undo(result)
    assert NOVA.read_bytes() == sound[:40]


@pytest.mark.parametrize(
    "call",
    [
        lambda: files.set("hero.player", MONEY),
        lambda: files.set("hero.player", 5, 5),
        lambda: files.set("hero.player", MONEY, object()),
        lambda: files.set("hero.player", "new", {1, 2}, create=True),
        lambda: files.set("hero.player", MONEY, 5, as_text=True),
        lambda: files.set("hero.player", MONEY, 5, only="*.player"),
        lambda: files.delete("hero.player"),
        lambda: files.get(None),
        lambda: files.find(5, "hero.player"),
        lambda: files.check("hero.player", engine="steam"),
    ],
)
def test_a_wrong_value_is_a_usage_error(call):
    with pytest.raises(UsageError):
        call()


def test_an_open_world_is_tried_and_then_written_with_a_snapshot():
    before = tree(Path("island"))

    with files.open("island") as world:
        world.set("players.local.PlayerLevel", 31)
        world.write(dry_run=True)
        assert (world.result.dry_run, tree(Path("island"))) == (True, before)
        assert world.write(store="store") is None

    assert files.get("island", "players.local.PlayerLevel") == world.result.rows[0]["new"] == 31
    undo(world.result)
    assert tree(Path("island")) == before


def test_write_has_the_warnings_of_set_and_gives_them_once_the_file_is_written():
    bag = "inventory.itemBags.mainBag"
    told = sbtool_json("set", "hero.player", bag, "null", "--append", "-o", "expected", "--json")

    with files.open("hero.player") as save, warnings.catch_warnings():
        warnings.simplefilter("error")
        save.append(bag, None)
        with pytest.raises(SbtoolWarning, match="slots"):
            save.write()

    assert save.warnings == told["warnings"] != []
    assert Path("hero.player").read_bytes() == Path("expected").read_bytes()


def test_write_keeps_a_backup_even_without_a_change():
    with files.open("hero.player") as save:
        assert save.write().read_bytes() == Path("hero.player").read_bytes()


def test_importing_it_loads_no_numpy():
    subprocess.run(
        [sys.executable, "-c", "import sys, sbtool.api.files; sys.exit('numpy' in sys.modules)"], check=True
    )
