import shutil

import pytest

from tests.samples.starbound import EXAMPLES


@pytest.fixture
def garden(tmp_path):
    return shutil.copy(EXAMPLES / "garden.world", tmp_path / "garden.world")
