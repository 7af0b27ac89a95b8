import pytest

from tests.samples import starmade


@pytest.fixture
def samples(tmp_path, monkeypatch):
    """Work in a folder of the StarMade samples."""
    starmade.populate(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path
