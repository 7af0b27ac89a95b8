import json
import random
import struct
import zlib

import pytest

from sbtool.core.files.safe_write import Destination
from sbtool.core.files.source import Source
from sbtool.core.tagged import tags
from sbtool.documents.detect import open_document
from sbtool.games.minecraft.formats import chunks, lz4_blocks
from sbtool.games.minecraft.formats.chunks import StoredChunk
from sbtool.games.minecraft.formats.region import SECTOR, Region
from sbtool.games.minecraft.formats.region_write import NoChunk, write_region
from tests.games.minecraft.helpers import payload
from tests.samples import minecraft
from tests.support import overwrite, sbtool, sbtool_json


@pytest.fixture
def region(tmp_path):
    return minecraft.write_home_region(tmp_path / "r.0.0.mca")


def noisy(x, z, size):
    return {
        **minecraft.chunk(x, z),
        "noise": tags.Array(tags.BYTE_ARRAY, random.Random(size).randbytes(size)),
    }


def replace(path, changes):
    with Source.open(path) as source:
        write_region(Destination.in_place(source), changes, Region(source))


def raw(path, *options):
    return sbtool("nbt", "dump", path, "--format", "raw", *options).stdout_bytes


def through_typed(path, copy, exit_code=0):
    text = sbtool("nbt", "dump", path, "--format", "typed", exit_code=None).stdout_bytes
    return sbtool("nbt", "encode", "-", "-o", copy, stdin=text, exit_code=exit_code)


def findings(path):
    with open_document(path) as document:
        return list(document.check())


def test_a_written_region_has_the_layout_that_the_game_reads(tmp_path):
    data = minecraft.write_chunks(tmp_path / "r.0.0.mca", [minecraft.chunk(1, 2)]).read_bytes()

    length, compression = struct.unpack_from(">IB", data, 2 * SECTOR)
    assert (len(data), compression) == (3 * SECTOR, 2)
    assert data[65 * 4 : 66 * 4] == b"\0\0\2\1"
    assert struct.unpack_from(">I", data, SECTOR + 65 * 4) == (minecraft.SAVED_AT,)
    assert zlib.decompress(data[2 * SECTOR + 5 :][: length - 1]) == payload(minecraft.chunk(1, 2))


def test_chunks_lists_positions_in_the_world(tmp_path):
    path = minecraft.write_chunks(tmp_path / "R.-1.2.MCA", [minecraft.chunk(-3, 70)])

    (row,) = sbtool_json("nbt", "chunks", path, "--json")

    assert (row["x"], row["z"], row["compression"], row["data_version"]) == (-3, 70, "zlib", 3955)
    assert (
        sbtool("nbt", "chunks", path).stdout == f"-3\t70\t2024-08-30T06:40:00Z\t{row['size']}\tzlib\t3955\n"
    )
    assert raw(path, "--chunk", "-3,70") == raw(path, "--chunk", "29,6") == payload(minecraft.chunk(-3, 70))
    assert "r.3.0.mca" in sbtool("nbt", "dump", path, "--chunk", "100,0", exit_code=1).stderr
    assert "no chunk -4,70" in sbtool("nbt", "dump", path, "--chunk", "-4,70", exit_code=1).stderr


@pytest.mark.parametrize("compression", chunks.COMPRESSION_IDS)
def test_every_compression_is_written_and_read(compression, tmp_path):
    value = {**noisy(0, 0, 150_000), "zeros": tags.Array(tags.BYTE_ARRAY, bytes(150_000))}
    path = minecraft.write_chunks(tmp_path / "r.0.0.mca", [value])

    sbtool("nbt", "convert", path, "--compression", compression, "-o", tmp_path / "converted")
    through_typed(tmp_path / "converted", tmp_path / "copy")

    assert raw(tmp_path / "copy") == payload(value)
    assert (tmp_path / "copy").read_bytes() == (tmp_path / "converted").read_bytes()
    assert sbtool_json("info", tmp_path / "copy", "--json")["compression"] == compression


def test_lz4_streams_have_the_blocks_and_checksum_of_lz4_java():
    hello = b"\x0a\0\x0bhello world\x08\0\4name\0\x09Bananrama\0"
    end = b"LZ4Block\x16" + bytes(12)

    assert (
        lz4_blocks.compress(hello) == b"LZ4Block\x16" + struct.pack("<III", 33, 33, 0x0155E531) + hello + end
    )
    assert lz4_blocks.compress(bytes(3 << 16)).count(b"LZ4Block\x26") == 3


def test_an_oversized_chunk_goes_to_an_mcc_file_and_follows_its_region(tmp_path):
    value = noisy(-96, -8, 1_100_000)
    path = minecraft.write_chunks(tmp_path / "r.-3.-1.mca", [value])

    assert path.read_bytes()[2 * SECTOR :][:5] == b"\0\0\0\1\x82"
    assert zlib.decompress((tmp_path / "c.-96.-8.mcc").read_bytes()) == raw(path) == payload(value)
    (tmp_path / "copy").mkdir()
    with Source.open(path) as source:
        write_region(Destination(tmp_path / "copy" / path.name), [], Region(source))
    assert raw(tmp_path / "copy" / path.name) == payload(value)

    refusal = sbtool("nbt", "convert", path, "--compression", "gzip", "-o", tmp_path / "x.mca", exit_code=4)
    assert "r.X.Z.mca" in refusal.stderr
    (tmp_path / "c.-96.-8.mcc").unlink()
    assert "c.-96.-8.mcc, which is missing" in sbtool("info", path, exit_code=3).stderr


def test_replacing_an_external_chunk_keeps_a_backup_of_its_file(tmp_path):
    path = minecraft.write_chunks(tmp_path / "r.0.0.mca", [noisy(0, 0, 1_100_000)])
    before = (tmp_path / "c.0.0.mcc").read_bytes()

    replace(path, [(0, minecraft.stored(noisy(0, 0, 1_100_001)))])

    assert raw(path) == payload(noisy(0, 0, 1_100_001))
    assert [backup.read_bytes() for backup in tmp_path.glob("c.0.0.mcc.*")] == [before]


@pytest.mark.parametrize("slot", [0, 32])
@pytest.mark.parametrize("growth", [10, 9000])
def test_replacing_a_chunk_and_putting_it_back_gives_the_original_file(region, slot, growth):
    original = region.read_bytes()
    with Source.open(region) as source:
        before = {index: Region(source).stored(index) for index in (0, 1, 32)}
    bigger = minecraft.stored(noisy(0, slot // 32, growth))

    replace(region, [(slot, bigger)])
    with Source.open(region) as source:
        assert {index: Region(source).stored(index) for index in before} == before | {slot: bigger}
    assert findings(region) == []
    replace(region, [(slot, before[slot])])

    assert region.read_bytes() == original


def test_replacing_a_chunk_spares_another_that_shares_its_sectors(region):
    first = raw(region, "--chunk", "0,0")
    overwrite(region, 4, b"\0\0\2\1")
    assert "shares sectors with chunk 0,0" in findings(region)[0].problem
    assert "holds the data of chunk 0,0" in findings(region)[1].problem

    replace(region, [(1, minecraft.stored(minecraft.chunk(1, 0)))])

    assert (raw(region, "--chunk", "0,0"), findings(region)) == (first, [])


def test_empty_unpadded_and_stale_regions_are_healthy(region, tmp_path):
    replace(region, [(1, NoChunk(minecraft.SAVED_AT))])
    through_typed(region, tmp_path / "copy.mca")
    assert (tmp_path / "copy.mca").read_bytes()[SECTOR : 2 * SECTOR] == region.read_bytes()[
        SECTOR : 2 * SECTOR
    ]

    region.write_bytes(region.read_bytes().rstrip(b"\0"))
    assert sbtool_json("info", region, "--json")["chunks"] == 2
    assert [finding.severity for finding in findings(region)] == ["note"]

    region.write_bytes(b"")
    assert (sbtool_json("dump", region), findings(region)) == ({"chunks": []}, [])


def test_a_length_that_is_one_byte_short_is_read_with_a_warning(region):
    before = raw(region)
    (length,) = struct.unpack_from(">I", region.read_bytes(), 2 * SECTOR)
    overwrite(region, 2 * SECTOR, struct.pack(">I", length - 1))

    result = sbtool("nbt", "dump", region, "--format", "raw")

    assert result.stdout_bytes == before
    assert "chunk 0,0: its length is one byte too small" in result.stderr


@pytest.mark.parametrize(
    ("offset", "data", "problem"),
    [
        (4, b"\0\0\1\1", "its location is impossible"),
        (4, b"\0\1\0\1", "past the file's end"),
        (3 * SECTOR, bytes(4), "its length is zero"),
        (3 * SECTOR, b"\xff" * 4, "do not fit its 1 sectors"),
        (3 * SECTOR + 4, b"\x09", "unknown compression id 9"),
        (3 * SECTOR + 4, b"\4", "not the header of an LZ4 block"),
        (3 * SECTOR + 4, b"\3", "a root cannot have tag id"),
        (3 * SECTOR + 40, b"\xff" * 8, "compressed data is"),
    ],
)
def test_one_bad_chunk_is_reported_and_hides_no_other(region, offset, data, problem):
    overwrite(region, offset, data)

    result = sbtool("nbt", "dump", region, "--json", exit_code=3)

    assert [(chunk["x"], chunk["z"]) for chunk in json.loads(result.stdout)["chunks"]] == [(0, 0), (0, 1)]
    assert "chunk 1,0" in result.stderr and problem in result.stderr
    assert len(sbtool_json("nbt", "chunks", region, "--json", exit_code=3)) == 3
    (finding,) = findings(region)
    assert finding.severity == "fault" and finding.place.startswith("chunk 1,0") and finding.advice


def test_a_chunk_in_a_custom_compression_is_carried_along(region, tmp_path):
    replace(region, [(1, StoredChunk(chunks.CUSTOM, b"\0\x08mod:zstd\1\2\3", opaque=True))])

    through_typed(region, tmp_path / "copy.mca")

    assert (tmp_path / "copy.mca").read_bytes() == region.read_bytes()
    assert [(finding.severity, "mod:zstd" in finding.problem) for finding in findings(region)] == [
        ("note", True)
    ]


def test_a_dump_that_lost_a_chunk_does_not_encode_silently(region, tmp_path):
    overwrite(region, 3 * SECTOR, bytes(4))

    assert "could not be read when it was dumped" in through_typed(region, tmp_path / "copy.mca", 3).stderr
    assert not (tmp_path / "copy.mca").exists()


def test_a_region_survives_snbt_and_is_known_without_its_name(region, tmp_path):
    text = sbtool("nbt", "dump", "-", "--format", "snbt", stdin=region.read_bytes()).stdout

    sbtool("nbt", "encode", "-", "-o", tmp_path / "copy.mca", stdin=text)

    assert (tmp_path / "copy.mca").read_bytes() == region.read_bytes()


def test_other_nbt_is_not_written_under_the_name_of_a_region(tmp_path):
    out = tmp_path / "r.0.0.mca"

    assert (
        "not the dump of a region" in sbtool("nbt", "encode", "-", "-o", out, stdin="{}", exit_code=3).stderr
    )
    sbtool("nbt", "convert", "-", "--compression", "zlib", "-o", out, stdin=payload({"a": 1}), exit_code=2)
    assert not out.exists()


def test_a_path_looks_in_every_chunk(region):
    found = sbtool_json(
        "nbt", "dump", region, 'block_entities[].Items[{id:"minecraft:wheat"}].count', "--json"
    )

    assert [(chunk["x"], chunk["value"]) for chunk in found["chunks"]] == [(1, 40)]
    assert sbtool("nbt", "dump", region, "nothing", "--json", exit_code=1).stdout == ""


def test_junk_with_the_name_of_a_region_gets_one_error(region):
    region.write_bytes(random.Random(1).randbytes(5 * SECTOR))

    result = sbtool("nbt", "dump", region, "--json", exit_code=3)

    assert (result.stdout, result.stderr.count("sbtool:")) == ("", 1)
