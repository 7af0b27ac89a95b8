import shutil

import pytest

from tests.samples.minecraft_worlds import write_valley


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    """Never changed."""
    return write_valley(tmp_path_factory.mktemp("original") / "valley")


@pytest.fixture
def valley(original, tmp_path):
    return shutil.copytree(original, tmp_path / "valley")


@pytest.fixture(autouse=True)
def one_core(monkeypatch):
    """A test that wants more gives --jobs."""
    monkeypatch.setattr("sbtool.core.parallel.core_count", lambda: 1)
