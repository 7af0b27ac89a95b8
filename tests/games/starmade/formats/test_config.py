import pytest

from sbtool.games.starmade.formats.config import load_config
from tests.samples.starmade import write_files
from tests.support import sbtool


@pytest.mark.parametrize("declared", ['encoding = "ISO-8859-1"', "encoding\r\n\t=\t'ISO-8859-1'"])
def test_an_encoding_may_be_declared_with_spaces(tmp_path, declared):
    xml = f'<?xml version = "1.0" {declared} ?><Config><Block type="A" name="Café"/></Config>'
    (tmp_path / "BlockConfig.xml").write_bytes(xml.encode("latin-1"))
    (tmp_path / "BlockTypes.properties").write_bytes(b"A=1")

    assert load_config(tmp_path).blocks[1].name == "Café"


def test_a_config_of_2013_names_its_blocks_and_a_warning_names_the_folder_given(samples):
    xml = """<Config><Element><Hulls><GreyHull name="Grey Hull" type="HULL_COLOR_GREY_ID" textureId="33">
        <Recipe><Item type="HULL_COLOR_GREY_ID"/></Recipe></GreyHull></Hulls></Element></Config>"""
    files = {"old/BlockConfig.xml": xml.encode(), "old/BlockTypes.properties": b"HULL_COLOR_GREY_ID=598"}
    write_files(samples, files)

    counted = sbtool("starmade", "blocks", "Scout", "--count", "--id", "Grey Hull", "--config", "old")
    drawn = sbtool("starmade", "render", "Scout", "--size", 320, "-o", "a.png", "--config", "old")

    assert "Grey Hull" in counted.stdout
    assert " old: found no data/textures" in drawn.stderr
