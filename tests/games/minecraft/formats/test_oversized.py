"""Chunks above 255 sectors inside the region, as Spigot, Paper and Forge store them."""

import random
import struct
import zlib
from pathlib import Path

import pytest

from sbtool.core.files.safe_write import Destination
from sbtool.core.files.source import Source
from sbtool.core.tagged.tags import BYTE_ARRAY, Array
from sbtool.games.minecraft.formats.chunks import NONE, StoredChunk
from sbtool.games.minecraft.formats.region import Region
from sbtool.games.minecraft.formats.region_write import NoChunk, changed_files, write_region
from tests.samples.minecraft import stored
from tests.samples.minecraft_worlds import V1_12, V1_21, terrain, write_level, write_regions
from tests.support import overwrite, sbtool

NOISE = random.Random(1).randbytes(1_100_000)
REGION = Path("w/region/r.0.0.mca")


def sample(version, x, is_large=False):
    more = {"noise": Array(BYTE_ARRAY, NOISE)} if is_large else {}
    return terrain(version, x, 0, {(16 * x, 3, 3): "1:0" if version == V1_12 else "minecraft:stone"}, **more)


def spigot_world(folder, version):
    header, body = bytearray(8192), b""
    for x in range(3):
        data = stored(sample(version, x, is_large=x == 1)).data
        record = struct.pack(">IB", len(data) + 1, 2) + data
        sectors = len(record) // 4096 + 1
        struct.pack_into(">I", header, 4 * x, (2 + len(body) // 4096) << 8 | min(sectors, 255))
        struct.pack_into(">I", header, 4096 + 4 * x, 1_600_000_000)
        body += record.ljust(sectors * 4096, b"\0")
    (write_level(Path(folder), version) / "region").mkdir()
    Path(folder, "region/r.0.0.mca").write_bytes(header + body)


def is_whole_inside(path):
    data = Path(path).read_bytes()
    sector, count = divmod(int.from_bytes(data[4:8]), 256)
    length, method = struct.unpack_from(">IB", data, sector * 4096)
    return (count, method) == (255, 2) and NOISE in zlib.decompress(data[sector * 4096 + 5 :][: length - 1])


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("version", [V1_12, V1_21])
@pytest.mark.parametrize(
    "command",
    [
        "minecraft replace w * air --at 16,3,3",
        "minecraft replace w * air --at 32,3,3",
        "minecraft trim w --box 0,0,15,15 --damaged",
        f"delete {REGION.as_posix()} chunks.2,0",
    ],
)
def test_it_is_sound_and_stays_inside_through_a_change(version, command):
    spigot_world("w", version)

    sbtool(*command.split())

    assert is_whole_inside(REGION) and not list(REGION.parent.glob("*.mcc"))
    sbtool("check", REGION)


def test_a_typed_dump_puts_it_back_inside():
    spigot_world("w", V1_21)
    Path("dump.json").write_text(sbtool("nbt", "dump", REGION, "--format", "typed").stdout, "utf-8")

    sbtool("nbt", "encode", "dump.json", "-o", "r.0.0.mca")

    assert is_whole_inside("r.0.0.mca")


@pytest.mark.parametrize("damage", [(0, bytes(8192)), (3 * 4096, b"\0\0\0\7")], ids=["header", "length"])
def test_a_repair_finds_it(damage):
    spigot_world("w", V1_21)
    overwrite(REGION, *damage)

    sbtool("repair", REGION, "-o", "r.0.0.mca", exit_code=None)

    assert is_whole_inside("r.0.0.mca")


def test_one_that_is_cut_short_is_damage():
    spigot_world("w", V1_12)
    REGION.write_bytes(REGION.read_bytes()[:1_080_000])

    assert "cut short" in sbtool("check", REGION, exit_code=None).stdout


@pytest.mark.parametrize("version", [V1_12, V1_21])
def test_a_copy_stores_it_as_the_game_of_the_target_reads_it(version):
    spigot_world("old", V1_12)
    write_regions(write_level(Path("w"), version) / "region", {(0, 0): sample(version, 0)})

    sbtool("minecraft", "copy", "old", "w", "--box", "16,0,31,15")

    assert is_whole_inside(REGION) == (version == V1_12)
    assert REGION.with_name("c.1.0.mcc").exists() == (version == V1_21)


def test_a_new_large_chunk_from_before_mcc_files_stays_inside():
    write_regions(REGION.parent, {(1, 0): sample(V1_12, 1, is_large=True)})

    assert is_whole_inside(REGION)


def test_one_that_ends_with_a_sector_keeps_the_spare_sector_that_spigot_counts():
    exact = StoredChunk(NONE, bytes(256 * 4096 - 5), opaque=True, oversized=True)
    small = stored(sample(V1_12, 0))
    write_region(Destination(Path("r.0.0.mca")), [(0, small), (1, exact), (2, small)])

    with Source.open("r.0.0.mca") as source:
        data = changed_files("r.0.0.mca", [(0, NoChunk())], Region(source))["r.0.0.mca"]

    assert struct.unpack_from(">3I", data) == (0, 2 << 8 | 255, 259 << 8 | 1)
