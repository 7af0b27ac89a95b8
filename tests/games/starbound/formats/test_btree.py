import base64
import json
import random
import struct
import zlib

import pytest

from sbtool.core.files.source import Source
from sbtool.games.starbound.formats.btree.reader import BTree
from tests.games.starbound import beta
from tests.samples.starbound import EXAMPLES, read_pairs, write_pairs, write_universe
from tests.support import overwrite, sbtool, sbtool_json

GARDEN = EXAMPLES / "garden.world"
PAIRS = {number.to_bytes(2): bytes([number % 256]) * (number % 700) for number in range(0, 9000, 3)}


@pytest.fixture
def deep(tmp_path):
    """Three levels, with values that span blocks."""
    return write_pairs(tmp_path / "deep.db", PAIRS, "Test", 2, 512)


def listed(*arguments, exit_code=0):
    return [row["key"] for row in sbtool_json("btree", "ls", *arguments, "--json", exit_code=exit_code)]


def root_of(path):
    return struct.unpack_from(">I", path.read_bytes(), 45)[0]


@pytest.mark.parametrize("container", beta.CONTAINERS)
def test_beta_containers_are_read_through_their_live_root(container, tmp_path):
    pairs = {b"aa": b"x" * 1500, b"bb": b"", b"cc": b"last"}
    path = tmp_path / "beta.db"
    path.write_bytes(beta.database(container, "Old", 2, pairs))

    dump = sbtool_json("btree", "dump", path)

    assert (dump["format"], dump["name"], dump["key_size"]) == (container, "Old", 2)
    assert {bytes.fromhex(pair["key"]): base64.b64decode(pair["value"]) for pair in dump["pairs"]} == pairs


def test_beta_quest_databases_dump_their_values_decoded():
    data = beta.database("SBBF02", "JSON1", 32, {bytes(32): zlib.compress(b"\x06\x01\x04\x0e")})

    assert sbtool_json("dump", "-", stdin=data)["pairs"] == [{"key": "00" * 32, "content": [7]}]


def test_every_key_is_found_and_no_other(deep):
    with Source.open(deep) as source:
        tree = BTree(source)
        found = {key: pair.value for number in range(9010) if (pair := tree.get(key := number.to_bytes(2)))}

    assert found == PAIRS


def test_a_look_up_reads_only_its_path(deep, monkeypatch):
    sizes = []
    read = Source.read
    monkeypatch.setattr(Source, "read", lambda *arguments: sizes.append(arguments[2]) or read(*arguments))

    assert sbtool("btree", "get", deep, "1770").stdout_bytes == PAIRS[b"\x17\x70"]
    assert sum(sizes) < 6 * 512


def test_ls_filters_by_prefix_and_by_range(deep):
    assert listed(deep, "--prefix", "01") == [key.hex() for key in PAIRS if key[0] == 1]
    assert listed(deep, "--from", "0100", "--to", "0108") == ["0102", "0105", "0108"]
    assert listed(deep, "--from", "22ff", "--to", "23") == [key.hex() for key in PAIRS if key >= b"\x22\xff"]
    assert listed(deep, "--prefix", "ff", exit_code=1) == []


def test_ls_explains_keys(tmp_path):
    assert "\ttiles of region 2,3\n" in sbtool("btree", "ls", GARDEN, "--prefix", "0100020003").stdout
    assert "\tchunk 2,-1\n" in sbtool("btree", "ls", write_universe(tmp_path / "u")).stdout


def test_other_root_shows_the_previous_commit(deep):
    overwrite(deep, 50 + 12, struct.pack(">I?", 0, True))

    previous = listed(deep, "--other-root")

    assert 0 < len(previous) < 100
    assert previous == listed(deep)[: len(previous)]


def test_get_inflates_and_decodes():
    stored = sbtool("btree", "get", GARDEN, "0000000000").stdout_bytes

    assert sbtool("btree", "get", GARDEN, "0000000000", "--inflate").stdout_bytes == zlib.decompress(stored)
    assert sbtool_json("btree", "get", GARDEN, "0000000000", "--decode")["metadata"]["id"] == "WorldMetadata"


def test_get_tells_a_missing_key_from_a_malformed_one():
    assert "no key 01ffffffff" in sbtool("btree", "get", GARDEN, "01ffffffff", exit_code=1).stderr
    assert "10 hex digits" in sbtool("btree", "get", GARDEN, "01", exit_code=2).stderr
    assert "hex digits" in sbtool("btree", "get", GARDEN, "zz", exit_code=2).stderr


def test_build_is_the_inverse_of_dump_in_any_order(deep, tmp_path):
    dump = sbtool_json("btree", "dump", deep)
    random.Random(1).shuffle(dump["pairs"])

    sbtool("btree", "build", "-", "-o", tmp_path / "again", stdin=json.dumps(dump, sort_keys=True))

    assert read_pairs(tmp_path / "again") == PAIRS


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"pairs": [{"key": "0001", "value": ""}] * 2}, "pairs[1]: key 0001 appears twice"),
        ({"pairs": [{"key": "01", "value": ""}]}, "key 01 has 1 bytes, not 2"),
        ({"pairs": [{"key": "0001", "value": "?"}]}, "pairs[0].value: not valid base64"),
        ({"name": "x" * 17}, "at most 16 bytes"),
        ({"block_size": 16}, "cannot index"),
    ],
)
def test_build_refuses_what_the_game_could_not_use(change, message, tmp_path):
    text = json.dumps({"name": "Test", "key_size": 2, "pairs": [], **change})

    assert message in sbtool("btree", "build", "-", "-o", tmp_path / "out", stdin=text, exit_code=3).stderr
    assert list(tmp_path.iterdir()) == []


def test_a_cycle_of_indexes_is_an_error(deep):
    root = root_of(deep)
    overwrite(deep, 512 + 512 * root + 7, root.to_bytes(4))

    assert f"block {root} is reached twice" in sbtool("btree", "ls", deep, exit_code=3).stderr


def test_a_cycle_in_a_leaf_is_an_error(tmp_path):
    path = write_pairs(tmp_path / "loop.db", {b"k": bytes(5000)}, "Test", 1, 512)
    overwrite(path, 512 + 2 * 512 - 4, bytes(4))

    assert "block 0 is reached twice" in sbtool("btree", "get", path, "6b", exit_code=3).stderr


@pytest.mark.parametrize("size", [0, 5, 8, 100, 512, 3000])
def test_a_truncated_database_gets_one_line_and_no_output_file(size, deep, tmp_path):
    deep.write_bytes(deep.read_bytes()[:size])

    result = sbtool("btree", "dump", deep, "-o", tmp_path / "out.json", exit_code=3)

    assert result.stderr.startswith(f"sbtool: {deep}: offset 0x")
    assert result.stderr.count("\n") == 1
    assert list(tmp_path.iterdir()) == [deep]


def test_random_damage_gives_a_result_or_a_clear_error(tmp_path):
    original, chance = GARDEN.read_bytes(), random.Random(2)
    codes = set()
    for _ in range(60):
        data = bytearray(original)
        data[chance.randrange(chance.choice([67, len(data)]))] ^= 1 << chance.randrange(8)
        codes.add(sbtool("world", "dump", "-", stdin=bytes(data), exit_code=None).exit_code)

    assert codes == {0, 3}


def test_missing_free_blocks_at_the_end_are_a_warning(deep):
    overwrite(deep, 37, (deep.stat().st_size + 1024).to_bytes(8))

    assert "1024 bytes shorter than its header says" in sbtool("btree", "ls", deep).stderr
