"""The library's functions for Starbound's records give what their commands give."""

import json
from pathlib import Path

import pytest

from sbtool.api.saves import undo
from sbtool.api.sbvj import sbvj_decode, sbvj_encode
from tests.samples.starbound import player_content, write_player
from tests.support import sbtool


@pytest.fixture
def player(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_player(tmp_path / "hero.player", player_content())
    return Path("hero.player")


def test_decode_gives_the_bytes_of_the_command(player):
    assert sbvj_decode(player).data == sbtool("sbvj", "decode", player).stdout_bytes


@pytest.mark.parametrize("like", [None, "hero.player"])
def test_encode_turns_the_json_back_into_the_file(player, like):
    sbvj_decode(player, output="hero.json")

    assert sbvj_encode("hero.json", like=like).data == player.read_bytes()


def test_encoding_onto_the_original_is_undone(player):
    before = player.read_bytes()
    record = json.loads(sbvj_decode(player).data)
    record["content"]["identity"]["name"] = "Wren"
    Path("hero.json").write_text(json.dumps(record))
    result = sbvj_encode("hero.json", like=player, output=player, force=True)
    assert b"Wren" in player.read_bytes()

    undo(result)

    assert player.read_bytes() == before
