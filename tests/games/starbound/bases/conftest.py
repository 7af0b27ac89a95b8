import pytest

from tests.games.starbound.bases.worlds import write_away, write_home


@pytest.fixture
def home(tmp_path):
    return write_home(tmp_path / "home.world")


@pytest.fixture
def away(tmp_path):
    return write_away(tmp_path / "away.world")
