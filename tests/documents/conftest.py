import shutil

import pytest

from tests import samples
from tests.work_folder import WorkFolder


@pytest.fixture(scope="session")
def sample_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("verbs")
    samples.populate(folder)
    return WorkFolder(folder)


@pytest.fixture(autouse=True)
def among_samples(sample_files, tmp_path_factory, monkeypatch):
    """Each test runs in its own copy of the sample files."""
    folder = tmp_path_factory.mktemp("work")
    with sample_files.at(folder / "work", monkeypatch):
        yield
    shutil.rmtree(folder, ignore_errors=True)
