import pytest

from sbtool.games.starmade.formats.config import load_config


@pytest.mark.parametrize("declared", ['encoding = "ISO-8859-1"', "encoding\r\n\t=\t'ISO-8859-1'"])
def test_an_encoding_may_be_declared_with_spaces(tmp_path, declared):
    xml = f'<?xml version = "1.0" {declared} ?><Config><Block type="A" name="Café"/></Config>'
    (tmp_path / "BlockConfig.xml").write_bytes(xml.encode("latin-1"))
    (tmp_path / "BlockTypes.properties").write_bytes(b"A=1")

    assert load_config(tmp_path).blocks[1].name == "Café"
