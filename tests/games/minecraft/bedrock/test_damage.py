"""`check` and `repair`."""

import shutil

import pytest

from sbtool.games.minecraft.formats.leveldb.logs import encode_log
from tests.games.minecraft.bedrock.helpers import files_in, flip, only, pairs_of, put, write_table
from tests.samples import bedrock
from tests.samples.bedrock import prefix
from tests.support import sbtool, sbtool_json


def cut(path, size):
    path.write_bytes(path.read_bytes()[:size])


MISHAPS = {
    "CURRENT: is missing": lambda world: only(world, "CURRENT").unlink(),
    "does not name a manifest": lambda world: only(world, "CURRENT").write_bytes(bytes(16)),
    "is missing, though CURRENT names it": lambda world: only(world, "MANIFEST-*").unlink(),
    "is cut short, and does not say": lambda world: cut(only(world, "MANIFEST-*"), 30),
    "offset 0x0: a record fails its checksum": lambda world: flip(only(world, "MANIFEST-*"), 40),
    "the table is missing": lambda world: only(world, "*.ldb").unlink(),
    "the table is cut short": lambda world: cut(only(world, "*.ldb"), 100),
    "a block fails its checksum": lambda world: flip(only(world, "*.ldb"), 10),
    "footer is damaged": lambda world: flip(only(world, "*.ldb"), -1),
    "the game drops what was saved there": lambda world: flip(only(world, "*.log"), 30),
}


def repaired(world, *options, exit_code=1):
    out = world.parent.with_name("rescued")
    report = sbtool_json("repair", world, "-o", out, "--json", *options, exit_code=exit_code)
    sbtool("check", out)
    return report, pairs_of(out)


@pytest.mark.parametrize("problem", MISHAPS)
def test_each_mishap_is_a_fault_that_a_backup_mends(scattered, tmp_path, problem):
    backup = shutil.copytree(scattered, tmp_path / "backup")
    MISHAPS[problem](scattered)
    before = files_in(scattered)

    said = sbtool("check", scattered, exit_code=1).stdout
    report, pairs = repaired(scattered, "--from", backup, exit_code=0)

    assert problem in said and "sbtool repair" in said
    assert report["complete"] and pairs == bedrock.pairs()
    assert files_in(scattered) == before


@pytest.mark.exhaustive
@pytest.mark.parametrize("problem", MISHAPS)
def test_a_snapshot_from_before_a_mishap_is_kept_and_repairs_it(scattered, tmp_path, problem):
    where = ["--dir", scattered.parent, "--store", tmp_path / "store"]
    sound = sbtool_json("save", "backup", *where, "--json")["id"]
    MISHAPS[problem](scattered)
    damaged = files_in(scattered)

    warning = sbtool("save", "backup", *where).stderr
    (scattered / "levelname.txt").write_bytes(b"Later")
    assert "warning" not in sbtool("save", "backup", *where).stderr
    kept = sbtool_json("save", "prune", *where, "--keep-last", "1", "--json")["kept"]
    undo = sbtool_json("repair", scattered, *where[2:], "--json")["undo"]

    assert warning.count("no longer opens") == 1 and f"it was sound in snapshot {sound}" in warning
    assert sound in [snapshot["id"] for snapshot in kept]
    assert pairs_of(scattered) == bedrock.pairs()
    put(scattered, b"played", b"on")
    sbtool("save", "restore", undo, *where[2:])
    assert files_in(scattered) == damaged | {"levelname.txt": b"Later"}


@pytest.mark.parametrize(("pattern", "is_loss"), [("*.ldb", True), ("*4.log", True), ("*5.log", False)])
def test_a_backup_tells_a_lost_file_from_an_edit_that_was_undone(world, pattern, is_loss):
    put(world, b"new", b"1")
    sbtool("save", "backup", "--dir", world)
    only(world, pattern).unlink()

    assert ("no longer opens" in sbtool("save", "backup", "--dir", world).stderr) == is_loss


def test_compaction_is_no_damage(scattered, tmp_path):
    where = ["--dir", scattered, "--store", tmp_path / "store"]
    sbtool("save", "backup", *where)
    shutil.rmtree(scattered / "db")
    bedrock.write_database(scattered / "db", bedrock.pairs(), first_number=500)

    assert "warning" not in sbtool("save", "backup", *where).stderr


@pytest.mark.exhaustive
def test_a_flipped_bit_is_found_in_any_part_of_a_table(world):
    table = only(world, "*.ldb")
    size = table.stat().st_size

    for offset in (0, size // 2, size - 110, size - 60, size - 49, size - 48, size - 44):
        flip(table, offset)
        sbtool("check", world, exit_code=1)
        flip(table, offset)


def test_unreadable_values_are_reported_by_chunk_and_left_out(world):
    put(world, prefix(0, 0) + b"1", b"\x0a\0\0\x08")
    put(world, prefix(0, 0, 1) + b"/\0", bedrock.pairs()[prefix(0, 0, 1) + b"/\0"][:99])

    said = sbtool("check", world, exit_code=1).stdout
    report, pairs = repaired(world)

    assert "fault: chunk 0,0: block entities" in said and "fault: nether chunk 0,0: sub-chunk 0" in said
    assert [part["part"] for part in report["parts"] if part["status"] == "lost"] == ["nether chunk", "chunk"]
    assert bedrock.pairs().keys() - pairs.keys() == {prefix(0, 0) + b"1", prefix(0, 0, 1) + b"/\0"}


def test_a_damaged_block_costs_only_its_own_keys(scattered):
    flip(only(scattered, "*.ldb"), 10)

    assert "it held keys from nether chunk 0,0 to" in sbtool("check", scattered, exit_code=1).stdout
    report, pairs = repaired(scattered)

    assert bedrock.pairs().keys() - pairs.keys() == {min(bedrock.pairs())}
    assert len(report["lost_ranges"]) == 1 and report["counts"]["uncertain"]


@pytest.mark.parametrize("method", [0, 2, 4])
def test_a_table_without_its_index_is_read_block_by_block(tmp_path, method):
    world = bedrock.write_world(tmp_path / "saves/world", block_size=1, method=method)
    cut(only(world, "*.ldb"), -60)

    assert repaired(world, exit_code=0)[1] == bedrock.pairs()


def test_deleted_data_returns_only_without_the_manifest_and_is_then_uncertain(world):
    write_table(world / "db", 1, 0, [(b"deleted", 1, b"long ago")])
    only(world, "CURRENT").unlink()
    assert repaired(world, exit_code=0)[1] == bedrock.pairs()
    shutil.rmtree(world.parent.with_name("rescued"))
    only(world, "MANIFEST-*").unlink()

    report, pairs = repaired(world)

    statuses = {part["key"]: part["status"] for part in report["parts"]}
    assert pairs == bedrock.pairs() | {b"deleted": b"long ago"}
    assert (statuses["deleted"], statuses["~local_player"]) == ("uncertain", "recovered")


def test_a_manifest_that_has_lost_its_last_record_is_noticed(world):
    only(world, "*.log").write_bytes(encode_log({b"newest": b"1"}, 9))
    write_table(world / "db", 20, 0, [(b"flushed", 5, b"2")])

    assert "does not list 000020.ldb" in sbtool("check", world, exit_code=1).stdout
    sbtool("leveldb", "rm", world, "newest", exit_code=3)
    assert repaired(world)[1].items() >= {b"newest": b"1", b"flushed": b"2"}.items()


def test_records_after_a_damaged_one_are_rescued(world):
    log = only(world, "*.log")
    log.write_bytes(log.read_bytes() + encode_log({b"later": b"1"}, 3))
    flip(log, 30)

    assert b"later" not in pairs_of(world)
    assert repaired(world)[1][b"later"] == b"1"


def test_a_torn_last_write_is_only_a_note(world):
    cut(only(world, "*.log"), 30)

    assert "note: db/000004.log: offset 0x0: the last write was cut short" in sbtool("check", world).stdout


@pytest.mark.exhaustive
def test_level_dat_comes_from_the_games_spare(world, tmp_path):
    level = (world / "level.dat").read_bytes()
    (world / "level.dat_old").write_bytes(level)
    (world / "level.dat").write_bytes(b"")
    database = files_in(world / "db")

    assert "fault: level.dat" in sbtool("check", world, exit_code=1).stdout
    assert repaired(world, exit_code=0)[0]["counts"]["from_backup"] == 1
    sbtool("repair", world, "--store", tmp_path / "store")

    assert (world / "level.dat").read_bytes() == level and files_in(world / "db") == database


def test_an_archive_is_repaired_into_an_archive(world, tmp_path):
    only(world, "CURRENT").unlink()

    sbtool("repair", bedrock.write_archive(world, tmp_path / "a.mcworld"), "-o", tmp_path / "b.mcworld")

    assert pairs_of(tmp_path / "b.mcworld") == bedrock.pairs()


def test_with_nothing_to_rescue_nothing_is_written_or_replaced(world, tmp_path):
    for file in (world / "db").iterdir():
        file.write_bytes(b"\xff" * 100)
    before = files_in(world)

    sbtool("repair", world, "-o", tmp_path / "new", exit_code=3)
    assert (
        "nothing in it can be rescued"
        in sbtool("repair", world, "--store", tmp_path / "s", exit_code=1).stdout
    )

    assert not (tmp_path / "new").exists() and files_in(world) == before


def test_a_value_past_our_limits_is_kept_by_a_repair(world, tmp_path, monkeypatch):
    deep = bedrock.nbt("{a: " * 9 + "1" + "}" * 9)
    put(world, b"scoreboard", deep)
    monkeypatch.setenv("SBTOOL_MAX_DEPTH", "6")

    sbtool("repair", world, "-o", tmp_path / "new")

    assert pairs_of(tmp_path / "new")[b"scoreboard"] == deep
