import json
import sys

import pytest

from sbtool.documents.detect import open_document
from sbtool.documents.nodes import loaded
from tests.games.minecraft.bedrock.helpers import files_in, pairs_of
from tests.samples import bedrock
from tests.samples.bedrock import COW, GUEST, PIG, prefix
from tests.support import IDLE_EDITOR, game_holding, sbtool, sbtool_json, undo_as_told


def changed(world):
    before, after = bedrock.pairs(), pairs_of(world)
    return {key: after.get(key) for key in {*before, *after} if before.get(key) != after.get(key)}


def test_set_changes_one_value_and_says_how_to_undo(world):
    result = sbtool("set", world, f'players."{GUEST}".PlayerLevel', "30")

    assert changed(world) == {f"player_server_{GUEST}".encode(): bedrock.player(20.5, 30)}
    undo_as_told(result)
    assert changed(world) == {}


def test_level_and_database_change_together(world):
    before = files_in(world)

    result = sbtool("set", world, "level.Difficulty", "3", "players.local.PlayerLevel", "4")

    assert sbtool_json("get", world / "level.dat", "Difficulty") == 3
    assert changed(world) == {b"~local_player": bedrock.player(8.5, 4)}
    undo_as_told(result)
    assert files_in(world) == before


def test_editing_a_chunk_keeps_its_checksums_true(world):
    sbtool("set", world, "chunks.overworld.-1,0.entities[0].identifier", "minecraft:goat")

    assert changed(world).keys() == {prefix(-1, 0) + b"2", prefix(-1, 0) + b";"}
    assert "note" not in sbtool("check", world).stdout


def test_a_moved_entity_is_listed_in_its_new_chunk(world):
    sbtool("set", world, f"entities.{PIG.hex()}.Pos[0]", "2.5")

    assert changed(world).items() > {b"digp" + prefix(0, 0): COW + PIG, b"digp" + prefix(1, 0): b""}.items()


def test_a_deleted_chunk_takes_its_entities_and_spares_other_dimensions(world):
    sbtool("delete", world, "chunks.overworld.0,0")

    records = {prefix(0, 0) + tag for tag in (b",", b"/\0", b"1", b"6")}
    assert changed(world) == dict.fromkeys({*records, b"digp" + prefix(0, 0), b"actorprefix" + COW})


@pytest.mark.parametrize(
    "line",
    [
        "set chunks.overworld.0,0.version 5 --retype",
        "set chunks.overworld.0,0.nonsense {} --create",
        "set chunks.overworld.here {} --create",
        "set players.local [1] --retype",
        "set other.~local_player {} --create",
        "set entities.cow {} --create",
        "delete chunks.nether",
        "delete level",
    ],
)
def test_what_cannot_be_stored_is_refused(world, line):
    before = files_in(world)
    verb, *words = line.split()

    sbtool(verb, world, *words, exit_code=2)

    assert files_in(world) == before


def test_a_chunk_survives_the_text_of_edit(world, monkeypatch):
    with open_document(world) as document:
        tree = document.value_tree()
        chunk = loaded(tree.root["chunks"]["overworld"].get("0,0"))

        assert tree.types.from_text(json.loads(tree.types.to_text(chunk))) == chunk
    monkeypatch.setenv("EDITOR", IDLE_EDITOR)
    assert "Nothing to change" in sbtool("edit", world, "chunks.overworld.0,0").stderr


@pytest.mark.parametrize("path", ["level.Difficulty", "players.local.PlayerLevel"])
def test_an_edit_is_refused_while_the_game_runs(world, path):
    with game_holding(world / "db/LOCK", "lockf"):
        sbtool("set", world, path, "1", exit_code=4)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such permissions")
@pytest.mark.parametrize("more", [[], ["level.LevelName", "Atoll"]])
def test_a_new_log_is_as_open_to_the_server_as_its_other_files(world, more):
    for name in ("level.dat", "db/CURRENT"):
        (world / name).chmod(0o660)
    (world / "db").chmod(0o770)

    sbtool("set", world, "players.local.PlayerLevel", "30", *more)

    assert max((world / "db").glob("*.log")).stat().st_mode & 0o777 == 0o660
