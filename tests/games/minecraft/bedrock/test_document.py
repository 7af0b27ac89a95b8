import base64
import json
import shutil

import pytest

from tests.games.minecraft.bedrock.helpers import files_in, only, pairs_of, put
from tests.samples import bedrock
from tests.samples.bedrock import ACCOUNT, COW, GUEST, prefix
from tests.support import sbtool, sbtool_json


def test_info_counts_and_names_no_account(world):
    text = sbtool("info", world, "--json").stdout

    facts = json.loads(text)
    assert (facts["name"], facts["players"], facts["chunks"]) == ("Island", 2, {"overworld": 3, "nether": 1})
    assert GUEST[:8] not in text and ACCOUNT[:8] not in text


def test_dump_has_every_key_once(world):
    dump = sbtool_json("dump", world)

    assert list(dump) == ["level", "players", "chunks", "entities", "maps", "other"]
    assert list(dump["players"]) == ["local", GUEST]
    chunk = dump["chunks"]["overworld"]["0,0"]
    assert chunk["block_entities"][0]["id"] == "Chest"
    assert base64.b64decode(chunk["sub_chunks"]["0"]) == bedrock.pairs()[prefix(0, 0) + b"/\0"]
    records = sum(len(each) for chunks in dump["chunks"].values() for each in chunks.values())
    others = sum(len(dump[name]) for name in ("players", "entities", "maps", "other"))
    assert records + others == len(bedrock.pairs())


def test_find_gives_paths_that_get_takes(world):
    (row,) = sbtool_json("find", "diamond", world.parent, "--json")

    assert (row["position"], row["holder"], row["world"]) == ([3, 5, 7], "Chest", "Island")
    assert sbtool("get", row["file"], row["path"]).stdout == "minecraft:diamond\n"


def test_diff_names_what_changed(world, tmp_path):
    old = bedrock.write_archive(world, tmp_path / "old.mcworld")
    put(world, b"~local_player", bedrock.player(8.5, 4))
    sbtool("leveldb", "rm", world, (b"actorprefix" + COW).hex())

    rows = sbtool_json("diff", old, world, "--json", exit_code=1)

    assert [(row["path"], row["summary"]) for row in rows] == [
        ("players.local.PlayerLevel", "3 -> 4"),
        (f"entities.{COW.hex()}", "minecraft:cow at 4,5,4"),
    ]


def test_a_compacted_world_does_not_differ(world, tmp_path):
    sbtool("repair", world, "-o", tmp_path / "other" / "island")

    sbtool("diff", world.parent, tmp_path / "other")


def test_the_other_files_of_a_world_are_still_checked(world):
    (world / "level.dat_old").write_bytes((world / "level.dat").read_bytes()[:30])

    lines = sbtool("check", world.parent, "--json", exit_code=1).stdout.splitlines()

    statuses = {verdict["file"]: verdict["status"] for verdict in map(json.loads, lines)}
    assert statuses == {
        str(world): "sound",
        str(world / "level.dat_old"): "damaged",
        str(world / "levelname.txt"): "skipped",
    }


@pytest.mark.parametrize(
    ("mark", "owner"), [("00000000fcb9cf9b", "Marketplace"), ("801d3001", "NetEase"), ("901d3001", "NetEase")]
)
def test_an_encrypted_world_is_named_and_left_alone(world, tmp_path, mark, owner):
    store = ["--store", tmp_path / "store"]
    sbtool("save", "backup", "--dir", world, *store)
    for file in (world / "db").iterdir():
        file.write_bytes(bytes.fromhex(mark) + b"\x93" * 300)
    before = files_in(world)

    assert sbtool_json("info", world, "--json")["encrypted_by"] == owner
    assert f"note: a {owner} world" in sbtool("check", world).stdout
    assert "warning" not in sbtool("save", "backup", "--dir", world, *store).stderr
    assert "Nothing in" in sbtool("repair", world, *store).stderr
    sbtool("find", "Island", world.parent)
    for command in (
        ["dump", world],
        ["leveldb", "rm", world, "aa"],
        ["repair", world, "-o", tmp_path / "new"],
    ):
        result = sbtool(*command, exit_code=None)
        assert result.exit_code and f"is a {owner} world" in result.stderr
    assert files_in(world) == before


def test_neteases_long_string_is_kept_as_bytes(world):
    value = bedrock.nbt("{saveLongString: 1b}")[:-1] + b"\x08\x0a\0scriptData\3\0\0\0abc\0"
    put(world, b"~local_player", value)

    sbtool("check", world)
    assert base64.b64decode(sbtool_json("get", world, "players.local")) == value


def test_a_guest_of_an_old_version_is_a_player(world):
    put(world, b"player_-1234", bedrock.player(1.5, 7))

    assert sbtool_json("get", world, 'players."-1234".PlayerLevel') == 7


def test_what_is_sound_is_read_past_a_missing_table(scattered):
    only(scattered, "*.ldb").unlink()

    result = sbtool("dump", scattered, exit_code=3)

    assert json.loads(result.stdout)["players"]["local"]["PlayerLevel"] == 3
    assert result.stderr.count("the table is missing") == 1
    assert "missing" in sbtool("leveldb", "rm", scattered, "scoreboard", exit_code=3).stderr


def test_a_java_world_with_a_database_of_a_mod_is_no_bedrock_world(world, tmp_path):
    sbtool("nbt", "encode", "-", "--syntax", "snbt", "-o", tmp_path / "level.dat", stdin="{Data: {a: 1b}}")
    shutil.copy(tmp_path / "level.dat", world)

    assert "bedrock-world" not in sbtool("check", world, "--json", exit_code=None).stdout
    assert pairs_of(world / "db") == bedrock.pairs()


def test_the_other_files_of_a_world_are_compared_too(world, tmp_path):
    old = shutil.copytree(world, tmp_path / "old")
    (world / "levelname.txt").write_text("Renamed")

    (row,) = sbtool_json("diff", old, world, "--json", exit_code=1)

    assert (row["file"], row["summary"]) == ("levelname.txt", "levelname.txt: its bytes differ")
