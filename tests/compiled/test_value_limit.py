"""A small file cannot ask for gigabytes of values."""

import gzip

import pytest

from tests.support import sbtool


def nbt_list(count):
    return gzip.compress(b"\x09\0\0\x0a" + count.to_bytes(4) + bytes(count), 1)


def nbt_compound(count):
    return b"\x0a\0\0" + b"\x01\0\1a\0" * count + b"\0"


def nulls(count):
    return b"SBVJ01\1a\0\6\2" + (b"\6" + bytes([count // 2 - 1]) + b"\1" * (count // 2 - 1)) * 2


def starmade_struct(count):
    return b"\0\0\xf3" + b"\xff\0" * (count - 1) + b"\0"


def starmade_list(count):
    return b"\0\0\xf4\x0d" + (count - 1).to_bytes(4) + bytes(count - 1)


@pytest.mark.parametrize(
    ("name", "holding"),
    [
        ("a.nbt", nbt_list),
        ("a.nbt", nbt_compound),
        ("a.player", nulls),
        ("a.ent", starmade_struct),
        ("a.ent", starmade_list),
    ],
)
def test_one_value_more_than_the_limit_is_refused_with_the_way_out(tmp_path, monkeypatch, name, holding):
    path = tmp_path / name
    path.write_bytes(holding(100))

    monkeypatch.setenv("SBTOOL_MAX_VALUES", "100")
    sbtool("dump", path)
    monkeypatch.setenv("SBTOOL_MAX_VALUES", "99")
    result = sbtool("dump", path, exit_code=3)

    assert "holds more than 99 values" in result.stderr
    assert "raise SBTOOL_MAX_VALUES" in result.stderr


def test_twenty_million_empty_compounds_are_refused_before_any_is_built(tmp_path):
    (tmp_path / "a.nbt").write_bytes(nbt_list(20_000_000))

    result = sbtool("info", tmp_path / "a.nbt", exit_code=3)

    assert "offset 0x8: holds more than 10,000,000 values" in result.stderr
