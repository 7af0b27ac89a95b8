import struct
import zipfile

import pytest
import xxhash

from sbtool.core.errors import RefusedError
from sbtool.games.minecraft.bedrock.storage.world import World
from sbtool.games.minecraft.bedrock.storage.writing import new_files
from tests.games.minecraft.bedrock.helpers import files_in, flip, only, pairs_of, put
from tests.samples import bedrock
from tests.samples.bedrock import COW, PIG, prefix
from tests.support import game_holding, sbtool, sbtool_json, undo_as_told


def test_ls_explains_keys(world):
    meanings = {row["key"]: row["meaning"] for row in sbtool_json("leveldb", "ls", world, "--json")}

    assert meanings[(prefix(0, 0, 1) + b"/\0").hex()] == "nether chunk 0,0: sub-chunk 0"
    assert meanings[(b"digp" + prefix(1, 0)).hex()] == "chunk 1,0: ids of its entities"
    assert meanings[b"scoreboard".hex()] == "scoreboard"
    assert meanings[bedrock.MAP.hex()] == "map (map_-4294967295)"
    sbtool("leveldb", "ls", world, "--prefix", "nothing", exit_code=1)


@pytest.mark.parametrize("key", [b"BiomeData", b"Overworld", b"map_12345", b"map_123456/1", b"map_-12345678"])
def test_text_of_the_length_of_a_chunk_key_is_no_chunk(world, key):
    put(world, key, bedrock.nbt("{a: 1}"))

    assert "chunk" not in sbtool("leveldb", "ls", world, "--prefix", key.hex()).stdout


@pytest.mark.parametrize("key", ["SST_WORD", "text:SST_WORD", b"SST_WORD".hex(), "0x" + b"SST_WORD".hex()])
def test_a_key_is_hex_or_text(world, key):
    assert sbtool("leveldb", "get", world / "db", key).stdout_bytes == b"\1\2\3"


def test_reading_changes_nothing(world):
    before = files_in(world)

    for command in ("info", "dump", "check", "leveldb ls", "leveldb dump", "find diamond"):
        sbtool(*command.split(), world)

    assert files_in(world) == before


def test_a_write_adds_one_log_that_undo_takes_back(world):
    before = files_in(world)

    result = put(world, b"big", bytes(100_000))

    (new,) = files_in(world).keys() - before.keys()
    assert files_in(world).items() > before.items()
    assert new.endswith(".log")
    assert pairs_of(world)[b"big"] == bytes(100_000)
    undo_as_told(result)
    assert files_in(world) == before


@pytest.mark.parametrize("offset", [0, 5, 40, 32_770, -1])
def test_a_flipped_bit_in_the_new_log_leaves_the_old_world(world, offset):
    put(world, b"scoreboard", bytes(70_000))
    flip(max((world / "db").glob("*.log")), offset)

    assert pairs_of(world) == bedrock.pairs()


def test_nothing_is_written_in_a_dry_run_or_if_a_key_is_missing(world):
    before = files_in(world)

    assert "Would write" in sbtool("leveldb", "rm", world, "scoreboard", "--dry-run").stderr
    sbtool("leveldb", "rm", world, "scoreboard", "nothing", exit_code=1)

    assert files_in(world) == before


def test_a_world_that_the_game_has_open_is_refused(world):
    with game_holding(world / "db/LOCK", "lockf"):
        assert "is running" in sbtool("leveldb", "rm", world, "scoreboard", exit_code=4).stderr
        sbtool("repair", world, "-o", world.with_name("new"), exit_code=4)

    assert pairs_of(world) == bedrock.pairs()


def test_a_world_that_changed_since_it_was_read_is_refused(world):
    opened = World.in_folder(world)
    opened.database.get(b"a")
    with only(world, "*.log").open("ab") as log:
        log.write(b"\0")

    with pytest.raises(RefusedError, match="changed meanwhile"):
        new_files(opened, {b"a": b"1"})


def test_lists_of_entities_follow_the_entities(world):
    put(world, b"actorprefix" + COW, bedrock.entity("cow", 17.5, 2.5))
    assert [pairs_of(world)[b"digp" + prefix(x, 0)] for x in (0, 1)] == [b"", PIG + COW]

    sbtool("leveldb", "rm", world, (b"actorprefix" + PIG).hex())
    assert pairs_of(world)[b"digp" + prefix(1, 0)] == COW

    sbtool("leveldb", "rm", world, (b"actorprefix" + COW).hex(), "--raw")
    assert "1 entity of those cannot be found" in sbtool("check", world).stdout


def test_checksums_follow_the_records(world):
    blocks = bedrock.sub_chunk(1, lambda *_: "stone")

    put(world, prefix(-1, 0) + b"/\1", blocks)
    sbtool("leveldb", "rm", world, (prefix(-1, 0) + b"2").hex())

    pairs = pairs_of(world)
    sums = [(47, y, xxhash.xxh64_intdigest(pairs[prefix(-1, 0) + bytes([47, y])])) for y in (0, 1)]
    assert pairs[prefix(-1, 0) + b";"] == b"\2\0\0\0" + b"".join(struct.pack("<HBQ", *each) for each in sums)
    put(world, prefix(-1, 0) + b"/\0", blocks, "--raw")
    assert "chunk -1,0: sub-chunk 0: does not match its checksum" in sbtool("check", world).stdout


@pytest.mark.parametrize("top", ["", "My World/"])
def test_an_archive_keeps_its_members_and_gains_a_log(world, tmp_path, top):
    archive = bedrock.write_archive(world, tmp_path / "a.mcworld", top)

    put(archive, b"new", b"1")

    assert pairs_of(archive) == bedrock.pairs() | {b"new": b"1"}
    assert pairs_of(next(tmp_path.glob("*.sbtool-bak"))) == bedrock.pairs()
    with zipfile.ZipFile(archive) as opened:
        assert all(opened.read(top + name) == data for name, data in files_in(world).items())


@pytest.mark.parametrize("name", ["copy", "copy.mcworld"])
def test_output_is_a_whole_world_and_the_original_stays(world, tmp_path, name):
    before = files_in(world)

    put(world, b"new", b"1", "-o", tmp_path / name)

    assert pairs_of(tmp_path / name) == bedrock.pairs() | {b"new": b"1"}
    assert files_in(world) == before


def test_output_is_never_mixed_into_another_database(world, tmp_path):
    other = bedrock.write_world(tmp_path / "other", {})

    for place in (other, world / "inside"):
        sbtool("leveldb", "rm", world, "scoreboard", "-o", place, "--force", exit_code=4)

    assert pairs_of(other) == {}


def test_a_value_that_the_game_cannot_read_is_stored_only_unchecked(world):
    before = files_in(world)

    assert (
        "--unchecked"
        in sbtool("leveldb", "put", world, "~local_player", "-", stdin=b"\x0a\0", exit_code=2).stderr
    )
    assert files_in(world) == before
    assert "will not be able to read" in put(world, b"~local_player", b"\x0a\0").stderr
