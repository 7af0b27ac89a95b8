"""A gzip file may be several streams in a row, which Java reads as one."""

import gzip
from pathlib import Path

import pytest

from tests.hostile import bombs
from tests.samples import minecraft, starmade
from tests.support import sbtool, sbtool_json

LEVEL = gzip.decompress(minecraft.gzipped(minecraft.level()))
CHUNK = gzip.decompress(minecraft.gzipped(minecraft.chunk(0, 0)))


def in_members(data, size):
    return b"".join(gzip.compress(data[start : start + size]) for start in range(0, len(data), size))


@pytest.mark.parametrize("size", [7, 500])
@pytest.mark.parametrize(
    ("name", "data", "wrap"),
    [
        ("level.dat", LEVEL, bytes),
        ("ship.ent", starmade.ship_entity()[2:], bytes),
        ("r.0.0.mca", CHUNK, lambda packed: bombs.region(packed, method=1)),
    ],
    ids=["nbt", "starmade", "region"],
)
def test_several_members_read_like_one(name, data, wrap, size):
    Path(name).write_bytes(wrap(gzip.compress(data)))
    whole = sbtool_json("get", name, "{}")
    Path(name).write_bytes(wrap(in_members(data, size)))

    assert sbtool_json("get", name, "{}") == whole


def test_an_edit_keeps_the_data_of_every_member():
    Path("level.dat").write_bytes(in_members(LEVEL, 500) + gzip.compress(b"more"))

    sbtool("set", "level.dat", "Data.LevelName", "Sunshine")

    edited = gzip.decompress(Path("level.dat").read_bytes())
    assert edited == LEVEL.replace(b"Survival", b"Sunshine") + b"more"


@pytest.mark.parametrize("method", ["gzip", "zlib", "none"])
@pytest.mark.parametrize(
    "junk", [gzip.compress(b"cut short")[:-3], b"\x1f\x8b\x08" + b"\xff" * 20], ids=["cut", "damaged"]
)
def test_what_is_no_whole_member_is_reported_and_kept(method, junk):
    Path("level.dat").write_bytes(gzip.compress(LEVEL) + junk)

    result = sbtool("nbt", "convert", "level.dat", "--compression", method, "-o", "new.dat")

    assert f"{len(junk)} trailing bytes follow the compressed data" in result.stderr
    assert Path("new.dat").read_bytes().endswith(junk)


def test_the_inflate_limit_holds_for_all_members_together(monkeypatch):
    monkeypatch.setenv("SBTOOL_MAX_INFLATE_MB", "1")
    data = gzip.compress(LEVEL) + gzip.compress(bytes(bombs.MB // 2)) * 3

    assert "inflates to more than 1 MB" in sbtool("info", "-", stdin=data, exit_code=3).stderr


@pytest.mark.parametrize("header", ["1f8b08", "1f8b08080000000000ff6e616d65", "1f8b08000000000000ff00"])
def test_a_dump_with_a_broken_header_is_refused_by_name(header):
    dump = sbtool("nbt", "dump", "-", "--format", "typed", stdin=minecraft.gzipped({"a": 1})).stdout
    dump = dump.replace("1f8b08000000000000ff", header)

    result = sbtool("nbt", "encode", "-", "-o", "new.dat", stdin=dump, exit_code=3)

    assert "compression_header: not a gzip header" in result.stderr
