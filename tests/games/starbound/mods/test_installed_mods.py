"""`check` of a save that lies in an install, without --assets."""

import shutil

import pytest

from tests.samples import modded
from tests.support import sbtool, sbtool_json


@pytest.fixture
def game(tmp_path):
    return modded.write_install(tmp_path / "Starbound")


def test_a_character_that_its_mods_load_is_sound(game):
    result = sbtool("check", game / modded.PLAYER)

    assert ": sound\n" in result.stdout and "warning" not in result.stdout
    assert "--assets" not in result.stderr


@pytest.mark.parametrize("part", [modded.PLAYER, "storage/player"])
def test_a_character_that_a_missing_mod_hides_is_not_called_sound(game, part):
    (game / "mods/glow.pak").unlink()

    result = sbtool("check", game / part)

    assert "warning: statusController.ephemeralEffects[1].effect: " in result.stdout
    assert "glowing; the game will hide the character" in result.stdout
    assert ": sound" not in result.stdout
    assert result.stderr.startswith("Checked 1 file: 1 intact but at odds with the installed mods\n")


def test_the_json_stays_as_it_is(game):
    before = sbtool_json("check", game / modded.PLAYER, "--json")
    (game / "mods/glow.pak").unlink()

    assert sbtool_json("check", game / modded.PLAYER, "--json") == before


def test_each_save_is_held_against_its_own_install(game, tmp_path):
    bare = shutil.copytree(game, tmp_path / "Bare")
    (bare / "mods/glow.pak").unlink()

    warnings = [line for line in sbtool("check", tmp_path).stdout.splitlines() if ": warning: " in line]

    assert all(line.startswith(str(bare)) for line in warnings)
    assert any("throw visitors out" in line for line in warnings)


def test_mods_that_cannot_be_read_are_said_to_be_so(game):
    (game / "assets/packed.pak").write_bytes(b"SBAsset6")

    result = sbtool("check", game / modded.PLAYER)

    assert "it was not held against the installed mods" in result.stdout
    assert "cannot be read" in result.stderr
