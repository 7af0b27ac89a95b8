"""`repair` of a whole save folder."""

import os
import shutil

import pytest

from tests.samples import damaged as harm
from tests.samples import minecraft
from tests.samples.saves import PLANET
from tests.saves.support import HERO, HERO_SHIP, NOVA, Saves, minecraft_world, tree, write
from tests.support import game_holding, overwrite, sbtool, sbtool_json


def repair(saves, *options, part="", exit_code=0):
    report = sbtool_json(
        "repair", saves / part, "--store", saves.store, "--json", *options, exit_code=exit_code
    )
    return report, {file["path"]: file for file in report["files"]}


def is_sound(saves):
    return sbtool("check", saves.folder, "-j", 1, exit_code=None).exit_code == 0


def test_each_file_comes_from_where_it_can_and_it_can_be_undone(saves):
    stored = saves.backup()
    hero, nova = ((saves / path).read_bytes() for path in (HERO, NOVA))
    sbtool("set", saves / HERO, "identity.name", "Later", "-o", saves / f"{HERO}.bak1")
    headless = harm.without_header((saves / PLANET).read_bytes())
    ruined = tree(write(saves.folder, {HERO: hero[:40], NOVA: b"", PLANET: headless}))

    assert repair(saves, "--dry-run")[0]["replaced"] == [HERO, NOVA, PLANET]
    assert (saves.tree(), saves.ids()) == (ruined, [stored])
    report, files = repair(saves)

    assert is_sound(saves)
    assert sbtool("get", saves / HERO, "identity.name").stdout == "Later\n"
    assert (saves / NOVA).read_bytes() == nova
    assert files[NOVA]["sources"] == [os.path.join(f"snapshot {stored}", NOVA)]
    assert (files[PLANET]["status"], files[PLANET]["sources"]) == ("repaired", [])
    saves.run("restore", report["undo"])
    assert saves.tree() == ruined


def test_a_world_keeps_its_newer_play_and_takes_only_what_it_lost(saves):
    saves.backup()
    sbtool("set", saves / PLANET, "metadata.content.playerStart", "[9, 9]", "-o", saves / "later")
    later = (saves / "later").replace(saves / PLANET).read_bytes()
    overwrite(saves / PLANET, len(later) // 2, bytes(4096))

    _, files = repair(saves, exit_code=None)

    assert is_sound(saves)
    assert files[PLANET]["counts"]["from_backup"] > 0
    assert sbtool_json("get", saves / PLANET, "metadata.content.playerStart") == [9, 9]


def test_a_ship_of_zeros_comes_back_from_an_older_snapshot(saves):
    good = saves.backup()
    write(saves.folder, {HERO_SHIP: bytes((saves / HERO_SHIP).stat().st_size)})
    saves.backup()

    _, files = repair(saves)

    assert is_sound(saves)
    assert good in files[HERO_SHIP]["sources"][0]


def test_what_has_no_copy_is_left_and_the_rest_is_repaired(saves):
    failed = f"{PLANET}.1700000000000.fail"
    write(
        saves.folder, {HERO: b"", failed: b"junk", PLANET: harm.without_header((saves / PLANET).read_bytes())}
    )

    result = sbtool("repair", saves.folder, "--store", saves.store, exit_code=1)

    assert f"{HERO}: left as it is: there is no earlier copy" in result.stdout
    assert f"{failed}: left as it is: the game has set it aside" in result.stdout
    assert f"{PLANET}: rescued from its own parts" in result.stdout
    assert "Repaired 1 of 3 damaged files" in result.stderr
    assert "To undo this" in result.stderr


def test_another_profiles_files_are_not_used(saves):
    saves.run("swap", "other", "--new", "--empty")
    write(saves.folder, {HERO: b""})

    assert repair(saves, exit_code=1)[1][HERO]["status"] == "left"


def test_the_backup_of_an_edit_and_a_copy_of_the_folder_are_used(saves, tmp_path):
    copy = shutil.copytree(saves.folder, tmp_path / "copy")
    before = saves.tree()
    sbtool("set", saves / HERO, "identity.name", "Wren")
    write(saves.folder, {HERO: b"", NOVA: b""})

    assert list(repair(saves, "--dry-run", exit_code=1)[0]["replaced"]) == [HERO]
    repair(saves, "--from", copy)

    assert before.items() <= saves.tree().items()


def test_only_the_part_that_is_named_is_repaired(saves):
    saves.backup()
    write(saves.folder, {HERO: b"", PLANET: b""})

    assert list(repair(saves, part="player")[1]) == [HERO]
    assert list(repair(saves, part="universe")[1]) == [PLANET]


def test_a_minecraft_world_is_repaired(tmp_path):
    minecraft.populate(tmp_path)
    world = Saves(tmp_path / "survival", tmp_path / "store")
    region = world / "region/r.0.0.mca"
    before = sbtool("dump", region).stdout
    world.backup()
    shutil.copy(world / "level.dat", world / "level.dat_old")
    write(world.folder, {"level.dat": b"", "region/r.0.0.mca": bytes(region.stat().st_size)})

    repair(world)

    assert is_sound(world)
    assert sbtool("dump", region).stdout == before


def test_a_sound_folder_gets_no_snapshot(saves):
    assert "is damaged" in sbtool("repair", saves.folder, "--store", saves.store).stderr
    assert saves.ids() == []


def test_it_is_refused_while_the_game_runs(saves):
    with game_holding(saves / "universe/universe.lock"):
        assert "is running" in sbtool("repair", saves.folder, "--store", saves.store, exit_code=4).stderr


@pytest.mark.parametrize(("options", "exit_code"), [(["-o", "out"], 3), (["--from", __file__], 2)])
def test_what_is_for_one_file_is_refused(saves, options, exit_code):
    sbtool("repair", saves.folder, *options, exit_code=exit_code)


def test_a_loss_that_only_the_backup_noticed_is_named(tmp_path):
    world = Saves(minecraft_world(tmp_path / "world", "Home"), tmp_path / "store")
    good = world.backup()
    write(world.folder, {"region/r.0.0.mca": b""})
    world.backup()

    result = sbtool("repair", world.folder, "--store", world.store)

    assert f"region/r.0.0.mca: gone, emptied or reset since snapshot {good}" in result.stderr
