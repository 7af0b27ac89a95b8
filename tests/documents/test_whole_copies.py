"""`repair --from`, for the formats that have no parts to rescue."""

import shutil
from pathlib import Path

import pytest

from tests.documents.helpers import nbt_file
from tests.samples.saves import NOVA_UUID
from tests.samples.starbound import HERO_UUID
from tests.support import sbtool, sbtool_json


def backups_of(name, *changes):
    """A copy for each change of a value, or a damaged one for None. Then the file itself is damaged."""
    names = [f"{name}.bak{number}" for number in range(1, len(changes) + 1)]
    for backup, change in zip(names, changes, strict=True):
        if change:
            sbtool("set", name, *change, "--create", "-o", backup)
        else:
            Path(backup).write_bytes(Path(name).read_bytes()[:25])
    Path(name).write_bytes(Path(name).read_bytes()[:30])
    return [word for backup in names for word in ("--from", backup)]


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("hero.player", "identity.name"),
        ("level.dat", "Data.LevelName"),
        ("lantern.pak", "metadata.name"),
        ("ENTITY_SHIP_Scout.ent", "realname"),
    ],
)
def test_the_newest_sound_backup_is_taken(name, path):
    backups = backups_of(name, None, (path, "newer"), (path, "older"))

    report = sbtool_json("repair", name, *backups, "-o", "out", "--json")

    assert Path("out").read_bytes() == Path(f"{name}.bak2").read_bytes()
    assert [(part["status"], part["reason"]) for part in report["parts"]] == [("from_backup", f"{name}.bak2")]
    assert f"{name}.bak1: is damaged too" in report["warnings"][0]


@pytest.mark.parametrize(("name", "path"), [("hero.player", "log.playTime"), ("level.dat", "Data.Time")])
def test_the_time_played_outranks_the_order_of_the_names(name, path):
    backups = backups_of(name, (path, 1000), (path, 9000), (path, 5000))

    result = sbtool("repair", name, *backups, "-o", "out")

    assert result.stdout == f"from backup: 1 file ({name}.bak2)\n"


def test_a_sound_file_is_not_rolled_back():
    sbtool("set", "hero.player", "identity.name", "Older", "-o", "backup")

    sbtool("repair", "hero.player", "--from", "backup", "-o", "out")

    assert Path("out").read_bytes() == Path("hero.player").read_bytes()


def test_without_a_sound_backup_nothing_is_written():
    result = sbtool("repair", "hero.player", *backups_of("hero.player", None), "-o", "out", exit_code=3)

    assert "neither it nor any of the backups is sound" in result.stderr
    assert not Path("out").exists()


@pytest.mark.parametrize(
    "other", ["level.dat", "garden.world", f"storage/universe/{HERO_UUID}.clientcontext"]
)
def test_a_file_of_another_kind_is_no_backup(other):
    backups_of("hero.player")

    assert (
        "not a backup of" in sbtool("repair", "hero.player", "--from", other, "-o", "out", exit_code=3).stderr
    )


def test_the_games_own_backups_are_named_if_none_is_given():
    shutil.copy("level.dat", "level.dat_old")
    backups_of("level.dat")

    assert "the game keeps level.dat_old" in sbtool("repair", "level.dat", "-o", "out", exit_code=3).stderr
    assert "-o" in sbtool("repair", "level.dat", exit_code=2).stderr


def test_another_character_is_not_taken_for_having_played_longer():
    sbtool("set", f"storage/player/{NOVA_UUID}.player", "log.playTime", 1e9, "-o", "nova")
    own = backups_of("hero.player", ("log.playTime", 5))

    result = sbtool("repair", "hero.player", *own, "--from", "nova", "-o", "out")

    assert Path("out").read_bytes() == Path("hero.player.bak1").read_bytes()
    assert f"nova: is of {NOVA_UUID}" in result.stderr


def test_a_player_is_no_backup_of_a_level():
    nbt_file("player.dat", "{Inventory: [], Pos: [0.0d, 0.0d, 0.0d]}")
    Path("level.dat").write_bytes(b"")

    sbtool("repair", "level.dat", "--from", "player.dat", "-o", "out", exit_code=3)


@pytest.mark.parametrize("key", ["identity", "uuid", "inventory"])
def test_what_every_character_needs_cannot_be_deleted(key):
    assert "hides the character" in sbtool("delete", "hero.player", key, "-o", "out", exit_code=2).stderr
