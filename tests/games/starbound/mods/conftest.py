import pytest

from tests.samples.assets import write_asset_pak
from tests.samples.modded import game_files, write_install


@pytest.fixture
def base(tmp_path):
    return write_asset_pak(tmp_path / "base.pak", game_files(), name="base", priority=-9999)


@pytest.fixture
def game(tmp_path):
    return write_install(tmp_path / "steamapps/common/Starbound")
