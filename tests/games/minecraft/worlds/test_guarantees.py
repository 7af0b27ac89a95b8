"""What holds for every change to a world, in both editions and in every layout."""

import gzip
import os
import shutil
from pathlib import Path

import pytest

from sbtool.games.minecraft.formats.file import NbtFile
from sbtool.games.minecraft.worlds import opening
from sbtool.ops.minecraft import players
from sbtool.saves.commit import change, steps
from sbtool.saves.transaction import Transaction
from tests.games.minecraft.bedrock.helpers import files_in
from tests.samples import bedrock
from tests.samples.minecraft_worlds import ALEX, write_level
from tests.support import game_holding, posix_only, sbtool, sbtool_json, undo_as_told

#: Each with a file that it replaces, or one of the database that it adds to.
JAVA = {
    "minecraft trim WORLD --box 0,0,0,0": "region/r.0.0.mca",
    "minecraft replace WORLD stone dirt": "region/r.0.0.mca",
    "minecraft entities WORLD --type item --delete": "entities/r.0.0.mca",
    "minecraft player move WORLD Alex --to 1,70,1": f"playerdata/{ALEX}.dat",
    "minecraft player uuid WORLD Alex --to offline": f"playerdata/{ALEX}.dat",
}
BEDROCK = dict.fromkeys(
    [
        "minecraft trim WORLD --box 0,0,0,0",
        "minecraft entities WORLD --type pig --delete",
        "minecraft player move WORLD local --to 1,70,1",
        "leveldb put WORLD text:added -",
        "leveldb rm WORLD scoreboard",
        "set WORLD players.local.PlayerLevel 30",
    ],
    "db/CURRENT",
)
every_change = pytest.mark.parametrize(
    ("edition", "line"), [*(("java", line) for line in JAVA), *(("bedrock", line) for line in BEDROCK)]
)


@pytest.fixture
def make_world(original):
    def make(edition, folder):
        return shutil.copytree(original, folder) if edition == "java" else bedrock.write_world(folder)

    return make


@pytest.fixture
def server(tmp_path):
    (folder := tmp_path / "server").mkdir()
    (folder / "server.properties").write_text("level-name=world\n", "utf-8")
    return folder


def run(line, world, *options, **expected):
    words = (world if word == "WORLD" else word for word in line.split())
    return sbtool(*words, *options, stdin=b"1", **expected)


def homes():
    return [row["folder"] for row in sbtool_json("save", "history", "--json")]


@every_change
def test_a_change_is_filed_under_its_backed_up_server_and_undone(make_world, server, edition, line):
    world = make_world(edition, server / ("world" if edition == "java" else "worlds/world"))
    sbtool("save", "backup", "--dir", server)
    (home,) = homes()
    assert Path(home).name == "server" and world.is_relative_to(home)
    before, planned = files_in(server), run(line, world, "--dry-run", "--json")
    assert files_in(server) == before

    result = run(line, world)

    assert homes() == [home] * 2
    assert files_in(server) != before
    assert f'"{"db/" if edition == "bedrock" else JAVA[line]}' in planned.stdout
    undo_as_told(result)
    assert files_in(server) == before


@pytest.mark.parametrize("is_backed_up", [True, False])
@pytest.mark.parametrize("named", ["", "world"])
def test_the_three_folders_of_paper_change_and_are_undone_together(original, server, named, is_backed_up):
    world = shutil.copytree(original, server / "world")
    shutil.copytree(world / "DIM-1", write_level(server / "world_the_end") / "DIM1")
    shutil.move(world / "DIM-1", write_level(server / "world_nether"))
    if is_backed_up:
        sbtool("save", "backup", "--dir", server)
    before = files_in(server)

    result = run("minecraft trim WORLD --box 0,0,0,0 --dimension all --json", server / named)

    after = files_in(server)
    changed = {path.split("/")[0] for path in before if before[path] != after.get(path)}
    assert changed == {"world", "world_nether", "world_the_end"}
    assert '"world_nether/DIM-1/region/r.0.0.mca"' in result.stdout
    assert homes() == [str(server)] * (1 + is_backed_up)
    undo_as_told(result)
    assert files_in(server) == before


@pytest.mark.parametrize("is_backed_up", [True, False])
def test_a_dimension_without_a_level_changes_and_is_undone(original, server, is_backed_up):
    shutil.copytree(original, server / "world")
    bare = shutil.copytree(original / "DIM-1", server / "spare")
    if is_backed_up:
        sbtool("save", "backup", "--dir", server)
    before = files_in(server)

    result = run("minecraft replace WORLD * dirt --at 0,0,0 --json", bare)

    assert '"region/r.0.0.mca"' in result.stdout
    assert files_in(server) != before
    assert not is_backed_up or homes() == [str(server)] * 2
    undo_as_told(result)
    assert files_in(server) == before


@every_change
def test_a_read_only_file_is_refused(make_world, tmp_path, edition, line):
    world = make_world(edition, tmp_path / "world")
    (world / (JAVA if edition == "java" else BEDROCK)[line]).chmod(0o444)
    before = files_in(world)

    for options in ([], ["--dry-run"]):
        assert "read-only" in run(line, world, *options, exit_code=4).stderr
    assert files_in(world) == before


@every_change
def test_a_world_changes_while_the_game_has_another_one_open(make_world, tmp_path, edition, line):
    saves = tmp_path / ("saves" if edition == "java" else "minecraftWorlds")
    world, other = (make_world(edition, saves / name) for name in ("one", "other"))
    (lock := other / ("session.lock" if edition == "java" else "db/LOCK")).touch()
    sbtool("save", "backup", "--dir", saves)
    before = files_in(world)

    with game_holding(lock, "lockf"):
        result = run(line, world)
        run(line, other, exit_code=4)
        assert files_in(world) != before
        undo_as_told(result)

    assert set(homes()) == {str(saves)}
    assert files_in(world) == before


def during(monkeypatch, holder, name, act):
    """Have `act` happen once, just after the first call of a function."""
    function = getattr(holder, name)

    def interrupted(*arguments, **named):
        monkeypatch.setattr(holder, name, function)
        answer = function(*arguments, **named)
        act()
        return answer

    monkeypatch.setattr(holder, name, interrupted)


@pytest.mark.parametrize(
    ("holder", "name", "store"),
    [
        (players, "open_world", "store"),
        (players, "open_world", "other"),
        (Transaction, "__enter__", "other"),
        (Transaction, "put_checked", "other"),
        (change, "_keep_present", "other"),
        (steps.Steps, "prepare", "other"),
    ],
)
def test_a_set_during_a_bedrock_move_is_never_lost(tmp_path, monkeypatch, holder, name, store):
    world = bedrock.write_world(tmp_path / "island")
    monkeypatch.setenv("SBTOOL_STORE", str(tmp_path / store))
    during(monkeypatch, holder, name, lambda: sbtool("set", world, "players.local.PlayerLevel", "30"))

    moved = run(
        "minecraft player move WORLD local --to 1,70,1", world, "--store", tmp_path / "store", exit_code=4
    )

    assert "changed meanwhile" in moved.stderr
    assert sbtool_json("get", world, "players.local.PlayerLevel") == 30


def test_a_set_during_a_move_in_an_archive_is_never_lost(tmp_path, monkeypatch):
    world = bedrock.write_archive(bedrock.write_world(tmp_path / "island"), tmp_path / "a.mcworld")
    during(
        monkeypatch, players, "open_world", lambda: sbtool("set", world, "players.local.PlayerLevel", "30")
    )

    run("minecraft player move WORLD local --to 1,70,1", world, exit_code=4)

    assert sbtool_json("get", world, "players.local.PlayerLevel") == 30


@pytest.mark.parametrize("line", ["player move WORLD Alex --to spawn", "player uuid WORLD Alex --to offline"])
def test_a_level_that_changed_since_the_world_was_opened_is_not_relied_on(valley, monkeypatch, line):
    during(
        monkeypatch,
        opening,
        "find_java_world",
        lambda: sbtool("set", valley / "level.dat", "Data.SpawnX", "99"),
    )

    assert "level.dat: the file changed meanwhile" in run(f"minecraft {line}", valley, exit_code=4).stderr


@pytest.mark.parametrize("line", ["player move WORLD Alex --to spawn", "player uuid WORLD Alex --to offline"])
def test_a_players_files_are_held_to_the_rules_unless_unchecked(valley, monkeypatch, line):
    gzipped = NbtFile.to_bytes
    monkeypatch.setattr(NbtFile, "to_bytes", lambda file: gzip.decompress(gzipped(file)))

    assert "only if it is gzip" in run(f"minecraft {line}", valley, exit_code=2).stderr
    run(f"minecraft {line}", valley, "--unchecked")


@posix_only
@pytest.mark.parametrize("line", BEDROCK)
def test_a_new_log_belongs_to_the_account_of_the_server(tmp_path, line):
    world = bedrock.write_world(tmp_path / "island")
    owner = (4321, 4321) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    for path in (world / "db", *(world / "db").iterdir()):
        path.chmod(0o770 if path.is_dir() else 0o660)
        os.chown(path, *owner)

    run(line, world)

    status = max((world / "db").glob("*.log")).stat()
    assert (status.st_uid, status.st_gid, status.st_mode & 0o777) == (*owner, 0o660)


def test_copy_and_restore_give_the_same_warning(valley, tmp_path):
    shutil.move(valley / "entities", tmp_path / "entities")
    old = shutil.copytree(valley, tmp_path / "old")
    sbtool("save", "backup", "--dir", valley)
    shutil.move(tmp_path / "entities", valley)
    options = "--box", "0,0,1,1", "--dry-run", "--json"

    for words in (["minecraft", "copy", old, valley], ["save", "restore", "latest", "--dir", valley]):
        (warning,) = sbtool_json(*words, *options)["warnings"]
        assert warning.endswith("has no entities/, so those chunks are left without mobs and items")
