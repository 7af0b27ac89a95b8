"""`undo` of an edit that left a backup beside its file."""

import os
import random
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from sbtool.saves.store.location import data_folder
from tests.saves.changes.helpers import REGION, files
from tests.saves.support import HERO, NOVA
from tests.support import posix_only, sbtool, sbtool_json, undo_as_told


@pytest.fixture
def hero(saves):
    return saves / HERO


def rename(hero, name):
    return sbtool("set", hero, "identity.name", name)


def name_in(hero):
    return sbtool("get", hero, "identity.name").stdout.strip()


def forget_edits():
    """As for an edit by an earlier release, or on another machine."""
    (data_folder() / "edits.jsonl").unlink()


def test_each_undo_of_a_file_steps_one_edit_back(hero):
    original = hero.read_bytes()
    for name in ("A", "B", "C"):
        rename(hero, name)

    for name in ("B", "A", "Hero"):
        sbtool("undo", hero)
        assert name_in(hero) == name
    assert hero.read_bytes() == original
    sbtool("undo", hero, exit_code=1)


def test_a_printed_undo_is_of_its_own_edit_alone(hero):
    first, second = rename(hero, "A"), rename(hero, "B")

    assert "has changed since" in undo_as_told(first, exit_code=4).stderr
    undone = undo_as_told(second)
    assert "Nothing to undo" in undo_as_told(second).stderr
    assert name_in(hero) == "A"
    undo_as_told(undone)
    assert name_in(hero) == "B"
    sbtool("undo", hero)
    assert name_in(hero) == "A"


def test_play_is_noticed_even_if_it_keeps_the_size_and_the_time(hero):
    rename(hero, "Wren")
    status, played = hero.stat(), hero.read_bytes().replace(b"Wren", b"Wran")
    hero.write_bytes(played)
    os.utime(hero, ns=(status.st_atime_ns, status.st_mtime_ns))

    assert "--discard-changes" in sbtool("undo", hero, exit_code=4).stderr
    result = sbtool_json("undo", hero, "--discard-changes", "--json")

    assert (name_in(hero), Path(result["backup"]).read_bytes()) == ("Hero", played)


def test_another_character_under_the_name_is_never_replaced(saves, hero):
    rename(hero, "Wren")
    shutil.copy2(saves / NOVA, hero)

    assert "another world or character" in sbtool("undo", hero, "--discard-changes", exit_code=4).stderr


def test_an_edit_is_undone_only_in_its_own_profile(saves, hero):
    first = rename(hero, "A")
    saves.run("swap", "modded", "--new")
    rename(hero, "B")

    assert "is of the profile default" in undo_as_told(first, "--discard-changes", exit_code=4).stderr
    saves.run("swap", "default")
    sbtool("undo", hero)
    assert name_in(hero) == "Hero"


def test_a_damaged_backup_is_not_put_back(hero):
    edit = rename(hero, "Wren")
    next(hero.parent.glob("*.sbtool-bak")).write_bytes(hero.read_bytes()[:100])

    assert "is damaged" in undo_as_told(edit, exit_code=3).stderr
    assert name_in(hero) == "Wren"


def test_a_file_that_was_moved_away_is_told(hero):
    edit = rename(hero, "Wren")
    hero.rename(hero.with_name("elsewhere"))

    assert "was moved or deleted" in undo_as_told(edit, exit_code=4).stderr
    assert not hero.exists()


def test_a_folder_can_be_copied_with_its_backups(saves, hero, tmp_path):
    rename(hero, "Wren")
    copy = shutil.copytree(saves.folder, tmp_path / "copy", copy_function=shutil.copyfile) / HERO

    sbtool("undo", copy)

    assert (name_in(copy), name_in(hero)) == ("Hero", "Wren")


def test_without_the_log_the_time_of_the_file_tells(hero):
    rename(hero, "Wren")
    forget_edits()
    sbtool("undo", hero, "--dry-run")
    os.utime(hero, (time.time() + 5,) * 2)

    assert "has changed since" in sbtool("undo", hero, exit_code=4).stderr


def test_an_edit_succeeds_where_its_log_cannot_be_written(hero):
    (data_folder() / "edits.jsonl").mkdir(parents=True)

    undo_as_told(rename(hero, "Wren"))

    assert name_in(hero) == "Hero"


def test_the_log_does_not_grow_without_end(hero):
    rename(hero, "A")
    log = data_folder() / "edits.jsonl"
    log.write_bytes(log.read_bytes() * 10_000)

    rename(hero, "B")

    assert log.stat().st_size < 600_000
    sbtool("undo", hero)


@pytest.mark.exhaustive
@pytest.mark.parametrize("is_logged", [True, False])
def test_a_region_comes_back_with_the_file_of_its_large_chunk(world, is_logged):
    def grow(seed):
        Path("value").write_text(str([*random.Random(seed).randbytes(1_500_000)]).replace("[", "[I;"))
        return sbtool("set", world / REGION, "chunks.0,0.big", "value", "--from-file", "--create", "--retype")

    small, first = files(world), grow(1)
    large, second = files(world), grow(2)
    assert "region/c.0.0.mcc" in large
    log = (data_folder() / "edits.jsonl").read_bytes()
    if not is_logged:
        forget_edits()

    undo_as_told(second)
    assert files(world) == large
    (data_folder() / "edits.jsonl").write_bytes(log)
    undo_as_told(first)
    assert files(world) == small


@posix_only
@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_the_printed_line_works_in_the_users_shell_and_runs_nothing_else(world, shell, monkeypatch):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    monkeypatch.setenv("SHELL", shutil.which(shell))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    store, before = 'my$aves $(touch ran) `touch ran` it\'s \\\\ "é" !! {a,b} *\ttab', files(world)
    told = sbtool("minecraft", "trim", world, "--box", "0,0,15,15", "--store", store).stderr
    (line,) = [line.removeprefix("To undo this: ") for line in told.splitlines() if "To undo" in line]

    subprocess.run([shell, "-c", line], check=True)

    assert files(world) == before
    assert not Path("ran").exists()
