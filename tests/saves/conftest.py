import shutil

import pytest

from sbtool.saves.backup import copying
from sbtool.saves.store import new_objects, objects
from tests.samples.saves import write_storage
from tests.saves.support import Saves


@pytest.fixture(scope="session")
def pristine_storage(tmp_path_factory):
    return write_storage(tmp_path_factory.mktemp("pristine") / "storage")


@pytest.fixture
def saves(pristine_storage, tmp_path):
    return Saves(shutil.copytree(pristine_storage, tmp_path / "storage"), tmp_path / "store")


@pytest.fixture
def small_pieces(monkeypatch):
    """A file above 16 KB is stored in pieces of 4 KB."""
    for module in (objects, new_objects, copying):
        monkeypatch.setattr(module, "LARGEST", 16 << 10)
        monkeypatch.setattr(module, "PIECE_SIZE", 4 << 10)


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    """No test needs a pause between attempts."""
    monkeypatch.setattr(copying, "_PAUSE_SECONDS", 0)
