import pytest

from tests.samples.starbound import player_content, write_player


@pytest.fixture(autouse=True)
def beside_a_player(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_player(tmp_path / "hero.player", player_content("Zoë"))
