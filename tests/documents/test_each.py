import re
import shutil
from pathlib import Path

import pytest

from tests.documents.helpers import get, nbt_file, typed
from tests.saves.support import HERO, NOVA, tree
from tests.support import game_holding, needs_links, sbtool, sbtool_json, undo_as_told

MONEY = "inventory.currencies.money"
STORAGE = Path("storage")


def money():
    return [get(STORAGE / player, MONEY) for player in (HERO, NOVA)]


def test_get_without_a_path_is_the_root():
    assert sbtool_json("get", "hero.player") == get("hero.player", "{}")


def test_get_gives_a_row_for_each_match():
    rows = sbtool_json("get", "storage", "identity.name", "--each", "--json")

    assert rows == [
        {"file": str(STORAGE / HERO), "path": "identity.name", "value": "Hero"},
        {"file": str(STORAGE / NOVA), "path": "identity.name", "value": "^orange;Nova^reset;"},
    ]
    assert "key is name" in sbtool("get", "storage", "identity.nam", "--each", exit_code=1).stderr


@pytest.mark.parametrize(
    ("glob", "count"), [("*.PLAYER", 2), ("player/0*", 1), ("**/f*.player", 1), ("player/", 2), ("*.bak?", 1)]
)
def test_only_takes_a_name_or_the_end_of_a_path(glob, count):
    shutil.copy(STORAGE / HERO, STORAGE / f"{HERO}.bak1")

    assert len(sbtool_json("get", "storage", MONEY, "--each", "--only", glob, "--json")) == count


@pytest.mark.parametrize(("folder", "jobs"), [("storage", 2), ("storage/player", 1)])
def test_one_snapshot_undoes_it_and_the_games_backups_stay(folder, jobs):
    shutil.copy(STORAGE / HERO, STORAGE / f"{HERO}.bak1")
    before = tree(STORAGE)

    result = sbtool("set", folder, MONEY, 7, "--each", "--jobs", jobs)

    assert re.search(r"Changed 2 files in .*, and passed over \d", result.stderr)
    assert money() == [7, 7]
    assert {path for path, content in tree(STORAGE).items() if before[path] != content} == {HERO, NOVA}
    assert "Nothing to change" in sbtool("set", folder, MONEY, 7, "--each").stderr
    undo_as_told(result)
    assert tree(STORAGE) == before


def test_a_dry_run_lists_the_changes(own_home):
    before = tree(STORAGE, exact=True)

    result = sbtool("delete", "storage", "shipUpgrades.maxFuel", "--each", "--dry-run")

    assert result.stdout.count("removed\tshipUpgrades.maxFuel") == 2
    assert (tree(STORAGE, exact=True), list(own_home.iterdir())) == (before, [])


def test_a_value_that_one_file_refuses_changes_none():
    nbt_file("survival/a.dat", "{n: 1}")
    nbt_file("survival/b.dat", "{n: 1b}")

    assert "b.dat" in sbtool("set", "survival", "n", 300, "--each", exit_code=2).stderr
    assert typed("survival/a.dat", "n") == "1"


def test_a_damaged_file_is_named_and_the_others_are_changed():
    (STORAGE / NOVA).write_bytes(b"SBVJ01\x0cPla")

    result = sbtool("set", "storage", MONEY, 7, "--each", exit_code=3)

    assert Path(NOVA).name in result.stderr
    assert get(STORAGE / HERO, MONEY) == 7


def test_a_patch_passes_over_the_files_that_fail_its_test():
    patch = """[{"op": "test", "path": "/identity/name", "value": "^orange;Nova^reset;"},
        {"op": "replace", "path": "/inventory/currencies/money", "value": 1}]"""

    sbtool("set", "storage", "--each", "--patch", "-", stdin=patch)

    assert money() == [1250, 1]


def test_a_new_key_is_not_spread_over_files_of_every_kind():
    assert "--only" in sbtool("set", "storage", "new", 1, "--each", "--create", exit_code=2).stderr

    sbtool("set", "storage", "new", 1, "--each", "--create", "--only", "*.player")

    assert len(sbtool_json("get", "storage", "new", "--each", "--json")) == 2


def test_a_running_game_refuses_it():
    with game_holding("survival/session.lock", "lockf"):
        assert "running" in sbtool("set", "survival", "Data.raining", 1, "--each", exit_code=4).stderr


@pytest.mark.parametrize(
    ("line", "exit_code", "words"),
    [
        ("get storage uuid", 3, "add --each"),
        ("get hero.player uuid --only x", 2, "needs --each"),
        ("set storage uuid x --each -o out", 2, "no -o"),
        ("set storage nothing 1 --each", 1, "none has"),
        ("delete storage uuid --each --only *.nothing", 1, "no file fits"),
    ],
)
def test_mistakes_are_explained(line, exit_code, words):
    assert words in sbtool(*line.split(), exit_code=exit_code).stderr


@needs_links
@pytest.mark.parametrize("link", ["more", "more.nbt"])
def test_a_link_that_no_snapshot_follows_is_refused(link):
    Path("elsewhere").mkdir()
    file = Path(nbt_file("elsewhere/a.nbt", "{n: 1}")).absolute()
    (STORAGE / link).symlink_to(file if "." in link else file.parent, target_is_directory="." not in link)

    refusal = sbtool("set", STORAGE, "--each", "n", "2", exit_code=4).stderr

    assert f"{link}: is a link out of the folder" in refusal
    assert (STORAGE / link).is_symlink()
    assert get(file, "n") == 1


def test_a_missing_folder_is_only_said_to_be_missing():
    assert len(sbtool("get", "nowhere", "--each", "a", exit_code=4).stderr.splitlines()) == 1
