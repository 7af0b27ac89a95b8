from sbtool.core.files.safe_write import Destination
from sbtool.core.files.source import Source
from sbtool.games.minecraft.formats.region import HEADER_SIZE, SECTOR, Region
from sbtool.games.minecraft.formats.region_write import NoChunk, changed_files, write_region
from tests.samples.minecraft import chunk, stored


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
