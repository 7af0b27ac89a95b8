"""repair, on Minecraft regions."""

import random

import pytest

from sbtool.core.files.safe_write import Destination
from sbtool.core.files.source import Source
from sbtool.core.tagged import tags
from sbtool.games.minecraft.formats.chunks import COMPRESSION_IDS
from sbtool.games.minecraft.formats.region import SECTOR, Region
from sbtool.games.minecraft.formats.region_write import write_region
from tests.games.starbound.corpus import real_files
from tests.samples.damaged import patched
from tests.samples.minecraft import chunk, stored, write_chunks
from tests.support import sbtool, sbtool_json

NAME = "r.-1.2.mca"
PLACES = [(-32 + x, 64 + z) for z in range(2) for x in range(3)]


def chunks_of(path):
    with Source.open(path) as source:
        region = Region(source)
        return {slot: region.inflate(slot) for slot in region.locations}


def saved(place, tick):
    return chunk(*place) | {"LastUpdate": tick}


def as_sector(value):
    data = stored(value).data
    return ((len(data) + 1).to_bytes(4) + b"\2" + data).ljust(SECTOR, b"\0")


@pytest.fixture
def sound(tmp_path):
    return write_chunks(tmp_path / NAME, [saved(place, 100) for place in PLACES])


@pytest.fixture
def repair(tmp_path):
    def run(data, *options, exit_code=0, name=NAME):
        path, out = tmp_path / f"broken.{name}", tmp_path / f"out.{name}"
        path.write_bytes(data)
        report = sbtool_json("repair", path, "-o", out, "--force", "--json", *options, exit_code=exit_code)
        sbtool("check", out)
        assert path.read_bytes() == data
        return chunks_of(out), {
            tuple(p["position"]): p["status"] for p in report["parts"] if p["status"] != "recovered"
        }

    return run


HARMLESS = {
    "nothing": (0, b""),
    "header zeroed": (0, bytes(2 * SECTOR)),
    "header junk": (0, random.Random(1).randbytes(2 * SECTOR)),
    "a length": (2 * SECTOR, bytes(4)),
    "a compression id": (2 * SECTOR + 4, b"\x63"),
    "overlapping locations": (3, b"\2"),
}


@pytest.mark.parametrize("damage", HARMLESS)
def test_every_chunk_comes_back_for_certain(sound, repair, damage):
    assert repair(patched(sound.read_bytes(), *HARMLESS[damage])) == (chunks_of(sound), {})


@pytest.mark.parametrize("method", COMPRESSION_IDS)
def test_chunks_of_any_compression_are_found_without_header_or_name(tmp_path, repair, method):
    path = write_chunks(tmp_path / NAME, [saved(place, 1) for place in PLACES], COMPRESSION_IDS[method])

    assert repair(patched(path.read_bytes(), 0, bytes(2 * SECTOR)), name="file0001") == (chunks_of(path), {})


def test_without_a_header_the_latest_copy_wins(sound, repair):
    data = patched(sound.read_bytes(), 0, bytes(2 * SECTOR)) + as_sector(saved(PLACES[0], 50))

    assert repair(data) == (chunks_of(sound), {})


@pytest.mark.parametrize("entry", [bytes(4), b"\0\0\3\1", b"\0\1\0\1"])
def test_a_chunk_that_its_location_misses_is_found_and_uncertain(sound, repair, entry):
    assert repair(patched(sound.read_bytes(), 0, entry), exit_code=1) == (
        chunks_of(sound),
        {PLACES[0]: "uncertain"},
    )


def test_a_chunk_that_is_gone_is_lost_or_comes_from_the_backup(sound, repair):
    data = sound.read_bytes()[: -SECTOR + 20]

    assert repair(data, exit_code=1)[1] == {PLACES[-1]: "lost"}
    assert repair(data, "--from", sound) == (chunks_of(sound), {PLACES[-1]: "from_backup"})


@pytest.mark.parametrize(("tick", "status"), [(50, "from_backup"), (150, "uncertain")])
def test_the_newer_of_a_backup_and_a_stale_copy_wins(sound, repair, tick, status):
    data = patched(sound.read_bytes(), 2 * SECTOR, bytes(SECTOR)) + as_sector(saved(PLACES[0], tick))

    assert repair(data, "--from", sound, exit_code=None)[1] == {PLACES[0]: status}


def test_a_backup_of_another_place_is_refused(sound, tmp_path):
    other = write_chunks(tmp_path / "r.0.0.mca", [chunk(0, 0)])

    assert (
        "another place"
        in sbtool("repair", sound, "--from", other, "-o", tmp_path / "out", exit_code=3).stderr
    )


def test_entities_that_the_game_deleted_stay_deleted(tmp_path, repair):
    value = {"Position": tags.Array.of(tags.INT_ARRAY, PLACES[0]), "Entities": []}
    write_region(Destination(tmp_path / NAME), [(0, stored(value))])
    data = (tmp_path / NAME).read_bytes()

    assert repair(patched(data, 0, bytes(4))) == ({}, {})
    assert repair(patched(data, 0, bytes(2 * SECTOR)), exit_code=1)[1] == {PLACES[0]: "uncertain"}


def test_a_region_of_junk_writes_nothing(tmp_path):
    (tmp_path / NAME).write_bytes(random.Random(1).randbytes(5 * SECTOR))

    sbtool("repair", tmp_path / NAME, "-o", tmp_path / "out", exit_code=3)

    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(("path", "expected"), real_files("nbt", "region", largest=300_000))
def test_a_real_region_keeps_its_chunks_with_or_without_its_header(repair, path, expected):
    data, chunks = path.read_bytes(), chunks_of(path)
    # Points of interest tell their place only by their records.
    findable = {slot: nbt for slot, nbt in chunks.items() if "poi" not in path.name or b"\3pos" in nbt}

    assert repair(data, name=path.name) == (chunks, {})
    found, _ = repair(patched(data, 0, bytes(2 * SECTOR)), name=path.name, exit_code=None)
    assert found.items() >= findable.items()


@pytest.mark.parametrize("size", [0, 100, 5 * SECTOR])
def test_a_wiped_region_is_filled_from_its_backup(sound, repair, size):
    assert repair(bytes(size), "--from", sound) == (chunks_of(sound), dict.fromkeys(PLACES, "from_backup"))


def test_a_region_of_zeros_is_not_called_repaired(tmp_path):
    (tmp_path / NAME).write_bytes(bytes(5 * SECTOR))

    result = sbtool("repair", tmp_path / NAME, "-o", tmp_path / "out", exit_code=3)

    assert "nothing in it can be rescued" in result.stderr
