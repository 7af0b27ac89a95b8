"""Real files against values from independent readers."""

import base64
import hashlib
import json
import struct
from collections import Counter

import pytest

from tests.support import CORPUS, corpus_cases, needs_corpus, sbtool, sbtool_json


def sha256(*parts):
    return hashlib.sha256(b"".join(parts)).hexdigest()


def json_hash(value):
    def unmark(item):
        return float(item["$float"].split(":")[0]) if list(item) == ["$float"] else item

    restored = json.loads(json.dumps(value), object_hook=unmark)
    return sha256(json.dumps(restored, sort_keys=True, separators=(",", ":")).encode())


def spread(column):
    return column if isinstance(column, list) else [column] * 1024


@pytest.mark.parametrize(("path", "expected"), corpus_cases("starbound", "btree"))
def test_database_has_the_expected_pairs(path, expected):
    dump = sbtool_json("btree", "dump", path)

    pairs = [(bytes.fromhex(pair["key"]), base64.b64decode(pair["value"])) for pair in dump["pairs"]]
    for field in ("format", "name", "key_size", "block_size"):
        assert dump[field] == expected[field]
    assert len(pairs) == expected["keys"] == sbtool_json("info", path, "--json")["keys"]
    assert sha256(*map(b"".join, pairs)) == expected["content_sha256"]
    for key, value in pairs[:: max(len(pairs) // 4, 1)]:
        assert sbtool("btree", "get", path, key.hex()).stdout_bytes == value


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        case
        for case in corpus_cases("starbound", "btree")
        if case.values[1] is None or "width" in case.values[1]
    ],
)
def test_world_has_the_expected_tiles_entities_and_metadata(path, expected):
    dump = sbtool_json("world", "dump", path)

    tiled = [region for region in dump["regions"] if region["tiles"]]
    materials = (struct.pack(">1024H", *spread(region["tiles"]["foreground_material"])) for region in tiled)
    assert (dump["width"], dump["height"]) == (expected["width"], expected["height"])
    assert dump["metadata"]["version"] == expected["metadata_version"]
    assert sha256(*materials) == expected["foreground_sha256"]
    assert Counter(str(region["tile_version"]) for region in tiled) == expected["tile_versions"]
    rooted = sum(1024 - spread(region["tiles"].get("rooted", 0)).count(0) for region in tiled)
    assert rooted == expected["rooted_tiles"]
    assert sum(len(region["entities"] or []) for region in dump["regions"]) == expected["entity_count"]
    assert len(dump["unique_index"]) == expected["keys_by_type"].get("3", 0)
    assert sum("unique_ids" in region for region in dump["regions"]) == expected["keys_by_type"].get("4", 0)
    if "metadata_sha256" in expected:
        assert json_hash(dump["metadata"]["content"]) == expected["metadata_sha256"]


@pytest.mark.parametrize(("path", "expected"), corpus_cases("starbound", "sbvj", "legacy"))
def test_record_decodes_as_expected_and_encodes_to_the_same_bytes(path, expected):
    text = sbtool("sbvj", "decode", path).stdout_bytes
    info = sbtool_json("info", path, "--json")

    record = json.loads(text)
    assert record["version"] == expected["version"]
    if expected["kind"] == "sbvj":
        assert (record["id"], json_hash(record["content"])) == (expected["name"], expected["data_sha256"])
    else:
        assert sha256(base64.b64decode(record["payload"])) == expected["payload_sha256"]
    if "player_name" in expected:
        assert [info[key] for key in ("uuid", "name", "species")] == [
            expected[key] for key in ("uuid", "player_name", "species")
        ]
    assert sbtool("sbvj", "encode", "-", "-o", "-", stdin=text).stdout_bytes == path.read_bytes()


@pytest.mark.parametrize(("path", "expected"), corpus_cases("starbound", "pak"))
def test_pak_extracts_as_expected_and_packs_again(path, expected, tmp_path):
    def content(pak, folder):
        names = sorted((entry["path"] for entry in sbtool_json("pak", "list", pak, "--json")), key=str.encode)
        sbtool("pak", "extract", pak, "-o", folder)
        return len(names), sha256(*(name.encode() + (folder / name[1:]).read_bytes() for name in names))

    wanted = expected["files"], expected["content_sha256"]
    assert content(path, tmp_path / "first") == wanted
    sbtool("pak", "create", tmp_path / "first", "--no-skip-list", "-o", tmp_path / "again.pak")
    assert content(tmp_path / "again.pak", tmp_path / "second") == wanted
    if "metadata_sha256" in expected:
        for pak in (path, tmp_path / "again.pak"):
            assert json_hash(sbtool_json("pak", "list", pak, "--metadata")) == expected["metadata_sha256"]


@pytest.mark.parametrize(("path", "expected"), corpus_cases("starbound", "json"))
def test_plain_json_dumps_as_expected(path, expected):
    assert json_hash(sbtool_json("dump", path)) == expected["data_sha256"]


@needs_corpus
def test_planet_list_names_the_world_file_that_the_game_made():
    world = sbtool_json("info", CORPUS / "starbound/save13-planet.world", "--json")

    planets = sbtool_json("universe", "planets", CORPUS / "starbound/save13-universe.chunks", "--json")

    (planet,) = (row for row in planets if row["coordinate"] == world["coordinate"])
    assert (planet["name"], planet["type"], planet["threat"]) == (
        world["name"],
        world["biome"],
        world["threat"],
    )
    assert planet["file"] == world["coordinate"].replace(":", "_") + ".world"
