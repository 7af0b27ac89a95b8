"""`check` and `repair` of a save folder that has lost a character, a ship or its universe.dat."""

import json
import os
import shutil

import pytest

from tests.samples import damaged as harm
from tests.samples.starbound import HERO_UUID, read_pairs, write_settings
from tests.saves.support import HERO, HERO_SHIP, NOVA, write
from tests.support import CORPUS, needs_corpus, sbtool, sbtool_json, undo_as_told

SETTINGS = "universe/universe.dat"


def faults(*paths, exit_code=1):
    """Each damaged file with its first finding."""
    lines = sbtool("check", *paths, "--json", "-j", 1, exit_code=exit_code).stdout.splitlines()
    rows = [row for row in map(json.loads, lines) if row["status"] == "damaged"]
    assert len({row["file"] for row in rows}) == len(rows)
    return {row["file"]: row["findings"][0] for row in rows}


def repair(saves, *options, part="", exit_code=0):
    return sbtool("repair", saves / part, "--store", saves.store, *options, exit_code=exit_code)


def lose(saves, path, spare="{}.bak1"):
    content = (saves / path).read_bytes()
    write(saves.folder, {f"player/{spare.format(os.path.basename(path))}": content})
    (saves / path).unlink()
    return content


@pytest.mark.parametrize("spare", ["{}.bak1", "{}.bak3", "backup/{}.bak1"])
@pytest.mark.parametrize("path", [HERO, HERO_SHIP])
def test_a_file_that_is_gone_beside_its_backup_is_a_fault_and_comes_back(saves, path, spare):
    content = lose(saves, path, spare)
    before = saves.tree()

    ((file, fault),) = faults(saves.folder).items()
    repair(saves, "--dry-run")
    assert saves.tree() == before
    result = repair(saves)

    assert (file, fault["advice"][:11]) == (str(saves / path), "do not play")
    assert saves.tree() == before | {path: content}
    assert faults(saves.folder, exit_code=0) == {}
    undo_as_told(result)
    assert saves.tree() == before


def test_it_is_found_once_from_above_and_from_inside_and_only_where_it_is(saves):
    lose(saves, HERO_SHIP)

    for paths in ([saves.folder.parent], [saves / "player"], [saves.folder, saves / "player"]):
        assert list(faults(*paths)) == [str(saves / HERO_SHIP)]
    assert faults(saves / "universe", exit_code=0) == {}
    assert "Nothing" in repair(saves, part="universe").stderr


def test_all_that_is_gone_or_zeroed_comes_back_as_one_change(saves):
    write_settings(saves / SETTINGS)
    sound = saves.tree()
    saves.backup()
    lose(saves, HERO)
    lose(saves, HERO_SHIP)
    write(saves.folder, {SETTINGS: bytes(80), NOVA: b""})
    ruined = saves.tree()

    result = repair(saves, "--json")

    report = json.loads(result.stdout)
    assert (report["added"], report["replaced"]) == ([HERO, HERO_SHIP], [NOVA, SETTINGS])
    assert sound.items() <= saves.tree().items()
    undo_as_told(result)
    assert saves.tree() == ruined


def test_a_snapshot_that_is_newer_than_the_games_backup_is_preferred(saves):
    shutil.copy(saves / HERO_SHIP, spare := saves / f"{HERO_SHIP}.bak1")
    os.utime(spare, (1e9, 1e9))
    sbtool("set", spare, "metadata.content.playerStart", "[9, 9]", "-o", saves / HERO_SHIP, "--force")
    later = (saves / HERO_SHIP).read_bytes()
    saves.backup()
    (saves / HERO_SHIP).unlink()

    repair(saves)

    assert (saves / HERO_SHIP).read_bytes() == later


def test_a_damaged_backup_gives_way_to_an_older_one(saves):
    content = lose(saves, HERO, "{}.bak2")
    write(saves.folder, {f"{HERO}.bak1": content[:50]})

    repair(saves, exit_code=1)

    assert (saves / HERO).read_bytes() == content


def test_a_ship_is_rescued_from_its_only_backup_though_that_is_damaged(saves):
    pairs = read_pairs(saves / HERO_SHIP)
    write(saves.folder, {f"{HERO_SHIP}.bak1": harm.without_header(lose(saves, HERO_SHIP))})

    assert f"{HERO_SHIP}: rescued from" in repair(saves).stdout
    assert read_pairs(saves / HERO_SHIP) == pairs


def test_nothing_is_made_of_a_backup_of_zeros(saves):
    write(saves.folder, {f"{HERO_SHIP}.bak1": bytes(len(lose(saves, HERO_SHIP)))})

    assert f"{HERO_SHIP}: left as it is" in repair(saves, exit_code=1).stdout
    assert not (saves / HERO_SHIP).exists()


def test_a_new_a_renamed_and_a_deleted_character_lack_nothing(saves):
    for path in (HERO, HERO_SHIP):
        write(saves.folder, {path.replace(HERO_UUID, "Hero"): lose(saves, path)})
    nova_ship = NOVA.replace(".player", ".shipworld")
    (saves / nova_ship).rename(saves / f"player/{'7' * 32}.shipworld.bak1")

    assert "is gone" not in sbtool("check", saves.folder, "-j", 1, exit_code=None).stdout


@pytest.mark.parametrize("ruin", [b"", bytes(90), b"SBVJ01\x10Univ", b"\xfe\x81 junk"])
def test_universe_dat_is_a_fault_when_ruined_and_comes_from_the_last_sound_snapshot(saves, ruin):
    content = write_settings(saves / SETTINGS).read_bytes()
    saves.backup()
    write(saves.folder, {SETTINGS: ruin})
    saves.backup()

    shown = sbtool("check", saves.folder, "-j", 1, exit_code=1).stdout
    repair(saves)

    assert "do not play" in shown and "NBT" not in shown
    assert (saves / SETTINGS).read_bytes() == content


def test_another_kind_of_file_is_no_universe_dat(saves):
    shutil.copy(saves / HERO, saves / SETTINGS)

    assert (
        "needs a Starbound universe settings file" in faults(saves.folder)[str(saves / SETTINGS)]["problem"]
    )


def test_only_the_games_statistics_are_damaged_by_being_empty(saves):
    write(saves.folder, {"player/statistics": b"", "statistics": b"", "universe/tempworlds.index": b""})

    assert set(faults(saves.folder)) == {
        str(saves / "player/statistics"),
        str(saves / "universe/tempworlds.index"),
    }


@needs_corpus
@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("save13-universe.dat", SETTINGS),
        ("sbusfv1-universe.dat", SETTINGS),
        ("tempworlds.index", "universe/tempworlds.index"),
        ("save13.statistics", "player/statistics"),
    ],
)
def test_real_small_files_are_sound_in_their_places_and_come_back(saves, name, path):
    write(saves.folder, {path: (content := (CORPUS / "starbound" / name).read_bytes())})
    assert faults(saves.folder, exit_code=0) == {}
    saves.backup()
    write(saves.folder, {path: bytes(len(content))})

    assert sbtool_json("repair", saves.folder, "--store", saves.store, "--json")["replaced"] == [path]
    assert (saves / path).read_bytes() == content


@needs_corpus
def test_a_beta_ship_comes_back_too(saves):
    shutil.copyfile(CORPUS / "starbound/sbbf02.shipworld", saves / HERO_SHIP)
    content = lose(saves, HERO_SHIP)

    repair(saves)

    assert (saves / HERO_SHIP).read_bytes() == content


@pytest.mark.parametrize("backups_since", [0, 2])
def test_a_ship_and_universe_dat_without_backups_come_back_from_the_store(saves, backups_since):
    write_settings(saves / SETTINGS)
    sound = saves.tree()
    saves.backup()
    for path in (HERO_SHIP, SETTINGS):
        (saves / path).unlink()
    ruined = saves.tree()
    for _ in range(backups_since):
        saves.backup()

    result = repair(saves, "--json")

    assert json.loads(result.stdout)["added"] == [HERO_SHIP, SETTINGS]
    assert saves.tree() == sound
    undo_as_told(result)
    assert saves.tree() == ruined


def test_a_backup_warns_that_universe_dat_is_gone(saves):
    write_settings(saves / SETTINGS)
    saves.backup()
    (saves / SETTINGS).unlink()

    assert "bookmarks" in sbtool("save", "backup", "--dir", saves.folder, "--store", saves.store).stderr


def test_a_deleted_character_and_a_wiped_universe_stay_gone(saves):
    write_settings(saves / SETTINGS)
    saves.backup()
    for file in (saves / HERO, saves / HERO_SHIP, *(saves / "universe").iterdir()):
        file.unlink()

    assert "Nothing" in repair(saves).stderr
