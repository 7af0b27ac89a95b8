"""What fuzzing found, each as the behaviour that is right."""

import json
from pathlib import Path

import pytest

from fuzz.targets.saves import manifest_body
from tests.core.json.patching import apply_patch
from tests.hostile import bombs
from tests.samples import saves, starbound
from tests.support import WINDOWS, sbtool, sbtool_json

no_name_here = pytest.mark.skipif(WINDOWS, reason="on Windows, half a surrogate pair is a name")


@pytest.mark.parametrize("number", [1.5, {"$float": "nan"}])
def test_like_lets_a_filter_turn_an_integer_into_a_float(number):
    starbound.write_player(Path("hero.player"))
    dump = sbtool_json("sbvj", "decode", "hero.player")
    dump["content"]["log"]["deathCount"] = number

    sbtool("sbvj", "encode", "-", "--like", "hero.player", "-o", "new.player", stdin=json.dumps(dump))

    assert sbtool_json("get", "new.player", "log.deathCount") == number


def test_repair_rescues_a_database_that_ends_inside_its_first_block():
    Path("cut.world").write_bytes(bombs.world({})[:1000])

    sbtool("repair", "cut.world", "-o", "new.world", exit_code=None)

    assert sbtool_json("get", "new.world", "metadata.version") == 26


def test_a_patch_changes_a_copy_apart_from_its_source():
    document = {"a": {"b": [1]}}
    operations = [{"op": "copy", "from": "/a", "path": "/c"}, {"op": "add", "path": "/c/b/-", "value": 2}]

    assert apply_patch(document, operations) == {"a": {"b": [1]}, "c": {"b": [1, 2]}}
    assert document == {"a": {"b": [1]}}


def test_a_patch_cannot_nest_values_without_end():
    Path("a.json").write_bytes(bombs.nested_json(1000))
    Path("a.patch").write_text(json.dumps([{"op": "copy", "from": "", "path": "/a" * 1000}]))

    assert "nested deeper" in sbtool("set", "a.json", "--patch", "a.patch", exit_code=3).stderr


@pytest.mark.parametrize(
    ("old", "new"),
    [
        pytest.param(b'"folder":"', b'"folder":"\\ud800', marks=no_name_here),
        pytest.param(b'"path":"starbound.config', b'"path":"\\ud800', marks=no_name_here),
        (b'"size":', b'"size":' + b"9" * 400),
    ],
    ids=["folder", "path", "size"],
)
def test_a_manifest_with_an_impossible_name_or_size_is_damaged(old, new):
    saves.populate(Path())
    sbtool("save", "backup", "--dir", "storage", "--store", "backups")
    path = next(Path("backups/snapshots").iterdir())
    ((_, body, with_checksum),) = manifest_body(path.read_bytes())
    path.write_bytes(with_checksum(body.replace(old, new)))

    result = sbtool("save", "verify", "--store", "backups", exit_code=None)

    assert "is damaged" in result.stdout + result.stderr
    assert result.exit_code in (1, 3)
