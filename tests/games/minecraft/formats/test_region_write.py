import random
from pathlib import Path

import pytest

from sbtool.core.files.safe_write import Destination
from sbtool.core.files.source import Source
from sbtool.core.tagged.tags import BYTE_ARRAY, Array
from sbtool.games.minecraft.formats.region import HEADER_SIZE, SECTOR, Region
from sbtool.games.minecraft.formats.region_write import NoChunk, changed_files, write_region
from tests.commands.lines import files_here
from tests.samples.minecraft import chunk, stored, write_chunks
from tests.support import sbtool, sbtool_json


def external(x, z, **members):
    return stored(chunk(x, z) | members)._replace(external=True)


def test_changed_files_keep_other_chunks_free_space_and_write_nothing(tmp_path):
    path = tmp_path / "r.0.0.mca"
    write_region(Destination(path), [(0, external(0, 0)), (1, stored(chunk(1, 0))), (2, stored(chunk(2, 0)))])
    before = {file.name: file.read_bytes() for file in tmp_path.iterdir()}

    with Source.open(path) as source:
        files = changed_files(
            path.name, [(0, NoChunk()), (1, NoChunk()), (3, external(3, 0))], Region(source)
        )

    region = Region(Source.from_bytes(files.pop(path.name), path.name))
    assert files == {"c.0.0.mcc": None, "c.3.0.mcc": external(3, 0).data}
    assert region.stored(2) == stored(chunk(2, 0))
    assert region.source.size == HEADER_SIZE + 2 * SECTOR
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    noise = Array(BYTE_ARRAY, random.Random(1).randbytes(1_050_000))
    write_chunks(Path("r.0.0.mca"), [chunk(0, 0) | {"noise": noise}, chunk(1, 0)])
    return files_here()


@pytest.mark.parametrize("options", ["", "--force", "--dry-run"])
@pytest.mark.parametrize(
    "command", ["nbt convert r.0.0.mca --compression lz4", "set r.0.0.mca chunks.0,0.InhabitedTime 5"]
)
def test_an_mcc_file_that_another_region_uses_is_never_changed(home, command, options):
    result = sbtool(*f"{command} -o copy.r.0.0.mca {options}".split(), exit_code=4)

    assert "r.0.0.mca keeps a chunk in it" in result.stderr and "--force" not in result.stderr
    assert files_here() == home


def test_an_mcc_file_that_a_copy_shares_outlives_its_chunk(home):
    sbtool("set", "r.0.0.mca", "chunks.1,0.InhabitedTime", 5, "-o", "copy.r.0.0.mca")

    sbtool("set", "r.0.0.mca", "chunks.0,0.InhabitedTime", 5, exit_code=4)
    sbtool("delete", "r.0.0.mca", "chunks.0,0")

    assert sbtool("get", "copy.r.0.0.mca", "chunks.0,0.InhabitedTime").stdout == "1200\n"


@pytest.mark.parametrize(
    "command", ["delete r.0.0.mca chunks.0,0", "set r.0.0.mca chunks.0,0.InhabitedTime 5"]
)
def test_an_edit_backs_up_the_region_and_its_mcc_file(home, command):
    said = sbtool(*command.split()).stderr

    assert all(backup.name in said for backup in Path().glob("*.sbtool-bak"))
    assert {backup.read_bytes() for backup in Path().glob("*.sbtool-bak")} == set(home.values())
    assert Path("c.0.0.mcc").exists() == command.startswith("set")
    sbtool("check", "r.0.0.mca")


@pytest.mark.parametrize("name", ["r.0.-1.mca", "nameless.mca"])
@pytest.mark.parametrize("names", [("[]", ".1,27"), (".1,-5", ".1,27"), (".1,27", ".1,-5"), (".1,-5", "[]")])
def test_a_chunk_with_two_names_takes_the_changes_made_through_both(tmp_path, name, names):
    path = write_chunks(tmp_path / name, [chunk(1, -5)])

    sbtool("set", path, f"chunks{names[0]}.InhabitedTime", 5555, f"chunks{names[1]}.Status", "empty")

    value = sbtool_json("get", path, "chunks.1,27", "--json")
    assert (value["InhabitedTime"], value["Status"]) == (5555, "empty")


def test_one_deletion_may_use_both_names(tmp_path):
    path = write_chunks(tmp_path / "r.0.-1.mca", [chunk(1, -5)])

    sbtool("delete", path, "chunks.1,-5.Status", "chunks.1,27.InhabitedTime")

    assert not sbtool_json("get", path, "chunks.1,27", "--json").keys() & {"Status", "InhabitedTime"}
