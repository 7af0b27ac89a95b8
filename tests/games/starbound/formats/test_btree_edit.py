"""btree put, rm, compact and build."""

import json
import zlib

import pytest

from tests.games.starbound import beta
from tests.games.starbound.btree_rules import check_rules
from tests.games.starbound.repair.history import played_world
from tests.samples.starbound import read_pairs
from tests.support import sbtool, sbtool_json

TILES, ENTITIES = "0100020003", "0200020003"


def test_put_changes_one_pair_and_keeps_a_backup(garden):
    original, pairs = garden.read_bytes(), read_pairs(garden)

    result = sbtool("btree", "put", garden, "0900000001", "-", stdin=b"mine")

    assert check_rules(garden.read_bytes()) == pairs | {bytes.fromhex("0900000001"): b"mine"}
    (backup,) = garden.parent.glob("*.sbtool-bak")
    assert backup.read_bytes() == original
    assert "added" in result.stderr and backup.name in result.stderr


def test_put_deflate_is_the_inverse_of_get_inflate(garden):
    pairs = read_pairs(garden)
    inflated = sbtool("btree", "get", garden, TILES, "--inflate").stdout_bytes

    result = sbtool("btree", "put", garden, TILES, "-", "--deflate", stdin=inflated)

    assert read_pairs(garden) == pairs
    assert "replaced" in result.stderr and "warning" not in result.stderr


def test_put_warns_of_a_value_that_the_game_cannot_read(garden):
    result = sbtool("btree", "put", garden, TILES, "-", stdin=zlib.compress(b"no tiles"))

    assert "will not be able to read" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "exit_code"),
    [(("put", "0100", "-"), 2), (("put", "xy", "-"), 2), (("rm", TILES, "0177770000"), 1)],
)
def test_a_wrong_key_changes_nothing(garden, arguments, exit_code):
    original = garden.read_bytes()

    sbtool("btree", arguments[0], garden, *arguments[1:], stdin=b"x", exit_code=exit_code)

    assert [file.read_bytes() for file in garden.parent.iterdir()] == [original]


@pytest.mark.parametrize("arguments", [("put", TILES, "-"), ("rm", TILES), ("compact",)])
def test_a_dry_run_and_an_output_leave_the_file_alone(garden, tmp_path, arguments):
    original, out = garden.read_bytes(), tmp_path / "out.world"

    sbtool("btree", arguments[0], garden, *arguments[1:], "--dry-run", stdin=b"x")
    sbtool("btree", arguments[0], garden, *arguments[1:], "-o", out, stdin=b"x")

    assert garden.read_bytes() == original
    assert sorted(tmp_path.iterdir()) == [garden, out]


def test_removing_every_key_leaves_an_empty_database(garden):
    sbtool("btree", "rm", garden, *(key.hex() for key in read_pairs(garden)))

    assert check_rules(garden.read_bytes()) == {}


def test_removing_unique_entities_warns_unless_the_indexes_follow(garden, tmp_path):
    (key,) = ("02" + key[1:].hex() for key in read_pairs(garden) if key[0] == 4)

    warned = sbtool("btree", "rm", garden, key, "-o", tmp_path / "stale.world")
    sbtool("btree", "rm", garden, key, "--reindex")

    assert "--reindex" in warned.stderr
    assert {key[0] for key in read_pairs(tmp_path / "stale.world")} == {0, 1, 2, 3, 4}
    assert {key[0] for key in read_pairs(garden)} == {0, 1, 2}


def test_compact_drops_free_blocks_and_no_pair(tmp_path):
    path, data = tmp_path / "a.world", played_world().to_bytes()
    path.write_bytes(data)

    sbtool("btree", "compact", path)

    assert check_rules(path.read_bytes()) == check_rules(data)
    assert path.stat().st_size < len(data)


def test_a_damaged_database_is_not_rewritten(garden):
    garden.write_bytes(damaged := garden.read_bytes().replace(b"LL", b"XX", 1))

    sbtool("btree", "compact", garden, exit_code=3)

    assert [file.read_bytes() for file in garden.parent.iterdir()] == [damaged]


def test_build_takes_pairs_in_any_order_but_each_once(garden, tmp_path):
    dump, out = sbtool_json("btree", "dump", garden), tmp_path / "out"
    dump["pairs"].reverse()

    sbtool("btree", "build", "-", "-o", out, stdin=json.dumps(dump))
    dump["pairs"].append(dump["pairs"][0])
    refused = sbtool("btree", "build", "-", "-o", tmp_path / "no", stdin=json.dumps(dump), exit_code=3)

    assert check_rules(out.read_bytes()) == read_pairs(garden)
    assert "appears twice" in refused.stderr


@pytest.mark.parametrize("container", ["SBSF", "SBBF01", "SBBF02", "SBBF03"])
def test_a_beta_container_is_read_only_and_says_so(tmp_path, container):
    path, out = tmp_path / "old.db", tmp_path / "out"
    path.write_bytes(original := beta.database(container, "Test", 5, {b"\0\0\0\0\1": b"value"}))
    dump = sbtool("btree", "dump", path).stdout_bytes

    for arguments in (
        ("btree", "put", path, "0000000002", "-"),
        ("btree", "rm", path, "0000000001"),
        ("btree", "compact", path),
        ("btree", "build", "-", "-o", out),
        ("repair", path, "-o", out),
    ):
        assert f"{container} is a beta container" in sbtool(*arguments, stdin=dump, exit_code=4).stderr
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [original]
