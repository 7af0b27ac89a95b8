import shutil

import pytest

from tests.samples.minecraft_worlds import write_valley
from tests.saves.support import write


@pytest.fixture(scope="session")
def pristine_server(tmp_path_factory):
    server = write(tmp_path_factory.mktemp("server"), {"server.properties": b"level-name=world\n"})
    write_valley(server / "world")
    return server


@pytest.fixture
def world(pristine_server, tmp_path, monkeypatch):
    """The world of the server `srv`, which is in the current folder. The store is the usual one."""
    monkeypatch.chdir(tmp_path)
    return shutil.copytree(pristine_server, tmp_path / "srv") / "world"
