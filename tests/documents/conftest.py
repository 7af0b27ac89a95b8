import shutil

import pytest

from tests import samples


@pytest.fixture(scope="session")
def sample_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("verbs")
    samples.populate(folder)
    return folder


@pytest.fixture(autouse=True)
def among_samples(sample_files, tmp_path_factory, monkeypatch):
    """Each test runs in its own copy of the sample files."""
    work = shutil.copytree(sample_files, tmp_path_factory.mktemp("work"), dirs_exist_ok=True)
    monkeypatch.chdir(work)
    yield
    shutil.rmtree(work, ignore_errors=True)
