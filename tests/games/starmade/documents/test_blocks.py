"""`starmade blocks`, and the names that `--config` gives."""

import pytest

from sbtool.games.starmade.formats.config import BlockType, load_config
from tests.games.starmade.stored import blocks
from tests.samples.starmade import write_files
from tests.support import sbtool

pytestmark = pytest.mark.usefixtures("samples")
CONFIG = "StarMade/data/config"


def test_a_pipe_gets_one_plain_row_a_block():
    assert sbtool("starmade", "blocks", "Scout", "--id", "1").stdout == "16\t16\t16\t1\t0\t127\tfalse\n"


@pytest.mark.parametrize(
    ("options", "count"),
    [
        ([], 120),
        (["--id", "1,6", "--id", "8"], 5),
        (["--active"], 3),
        (["--inactive"], 117),
        (["--orientation", "2"], 3),
        (["--box", "16,17,99,16,17,-99"], 3),
        (["--docks"], 123),
        (["--entity", "attached_0/"], 3),
        (["--id", "grey plate", "--config", "StarMade"], 88),
        (["--id", "plate", "--config", "StarMade"], 106),
    ],
)
def test_rows_and_counts_obey_the_same_filters(options, count):
    assert len(blocks("Scout", *options)) == count
    assert sum(row["count"] for row in blocks("Scout", "--count", *options)) == count


def test_rows_say_whose_they_are_when_there_are_several_entities():
    assert [row["entity"] for row in blocks("Scout", "--docks", "--id", "1")] == [".", "ATTACHED_0"]
    assert [row["entity"] for row in blocks("home.smsec", "--id", "1")] == ["ENTITY_SHIP_Scout"]


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["Scout", "--id", "999"], 1, "no block matches"),
        (["Scout", "--entity", "ATTACHED_5"], 1, "has no entity ATTACHED_5"),
        (["Scout", "--id", "core"], 2, "names need --config"),
        (["Scout/header.smbph"], 2, "holds no blocks"),
        (["Scout", "--config", "Scout"], 4, "found no data/config/BlockConfig.xml"),
        (["Scout", "--config", "nowhere"], 4, "nowhere"),
    ],
)
def test_a_request_that_cannot_be_met_says_why(arguments, code, message):
    assert message in sbtool("starmade", "blocks", *arguments, exit_code=code).stderr


@pytest.mark.parametrize("path", [".", "StarMade", "StarMade/data", CONFIG, f"{CONFIG}/BlockConfig.xml"])
def test_config_is_found_from_any_likely_path(samples, path):
    config = load_config(path)

    assert config.blocks[599] == BlockType(599, "GREY_PLATE_WEDGE", "Grey Plate Wedge", 1, (6,) * 6)
    assert config.data_folder == (samples / "StarMade/data").resolve()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "ISO-8859-1", "GBK"])
def test_config_reads_in_any_declared_or_marked_encoding(samples, encoding):
    xml = f'<?xml version="1.0" encoding="{encoding}"?><Config><Block type="A" name="Café"/></Config>'
    properties = "A = 1\r\n# é\r\nB:6\r\n"
    files = {f"{CONFIG}/BlockConfig.xml": xml, f"{CONFIG}/BlockTypes.properties": properties}
    write_files(samples, {name: text.encode(encoding) for name, text in files.items()})

    assert [row["name"] for row in blocks("Scout", "--id", "1,6", "--config", "StarMade")] == ["Café", "B"]


def test_custom_blocks_join_the_stock_ones(samples):
    xml = b'<Config><Block type="2000" name="Mine"><BlockStyle>4<!--tetra--></BlockStyle></Block></Config>'
    write_files(samples, {"StarMade/customBlockConfig/BlockConfigImport.xml": xml})

    assert load_config("StarMade").blocks[2000] == BlockType(2000, "2000", "Mine", style=4)


def test_broken_xml_is_placed(samples):
    write_files(samples, {f"{CONFIG}/BlockConfig.xml": b"<Config>\n<Block></Config>"})

    result = sbtool("starmade", "blocks", "Scout", "--config", "StarMade", exit_code=3)

    assert "BlockConfig.xml: line 2, column 10: not XML: mismatched tag" in result.stderr
