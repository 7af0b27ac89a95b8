"""Each command is stopped at each of its steps in turn, and nothing is lost."""

import errno
import itertools
import os
import pathlib
import shutil
import sys

import pytest

from sbtool.core.files import safe_batch
from sbtool.saves.backup import copying
from sbtool.saves.commit.steps import Steps
from sbtool.saves.store.store import Store
from tests.mishaps import CAN_FORK, KILLED, die, in_child, opens_to_write, steps_of_a_long_sweep, watch_events
from tests.saves.support import Saves, tree, version, write
from tests.support import WINDOWS, game_holding

OLD = {"player/a": b"old a", "universe/gone/b": b"old b", "universe/same": b"same"}
NEW = {"player/a": b"new a", "universe/made/c": b"new c", "universe/same": b"same"}
STEPS = {"open", "os.rename", "os.remove", "os.rmdir", "os.mkdir", "os.symlink", "fsync"}
NOT_REACHED = 77


def kill(event, is_first):
    die()


def press_ctrl_c(event, is_first):
    if is_first:
        raise KeyboardInterrupt


def fill_disk(event, is_first):
    is_cut_short = is_first and CAN_FORK
    if is_cut_short:
        import resource

        # From here on the system itself cuts each write short, and then refuses it.
        resource.setrlimit(resource.RLIMIT_FSIZE, (2, 2))
    if event not in ("os.remove", "os.rmdir") and not (is_cut_short and event == "open"):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def run_stopped(saves, arguments, step, mishap):
    """The exit code of a command that meets `mishap` just before its `step`th change to the disk."""
    steps = itertools.count()

    def watch(event, details):
        is_change = event in STEPS and (event != "open" or opens_to_write(event, details))
        if is_change and (number := next(steps)) >= step:
            mishap(event, number == step)

    def prepare(patch):
        patch.setattr(sys, "dont_write_bytecode", True)
        patch.setattr(os, "fsync", lambda descriptor: sys.audit("fsync"))
        watch_events(watch)

    def work():
        exit_code = saves.run(*arguments, exit_code=None).exit_code
        return exit_code if next(steps) > step else NOT_REACHED

    return in_child(prepare, work)


def put(folder, files):
    shutil.rmtree(folder, ignore_errors=True)
    return tree(write(folder, files))


def stored_states(saves):
    """The files of every snapshot, read from the store with their hashes checked."""
    store = Store(saves.store)
    assert not store.faults
    files = (
        [entry for entry in store.entries(each).values() if entry.type == "file"] for each in store.snapshots
    )
    return [{entry.path: b"".join(store.objects.read(entry)) for entry in entries} for entries in files]


def each_stop(saves, arguments, mishap):
    """Yield after each stop, once the next command has run."""
    work = saves.folder.parent
    start = shutil.copytree(work, work.with_name("start"))
    # Otherwise each fork would import the command anew.
    saves.run(*arguments)
    for step in steps_of_a_long_sweep():
        shutil.rmtree(work)
        shutil.copytree(start, work)
        exit_code = run_stopped(saves, arguments, step, mishap)
        if exit_code == NOT_REACHED:
            # Windows has no step that syncs a folder.
            assert step > (4 if WINDOWS else 5)
            return
        assert exit_code in {kill: [KILLED], fill_disk: [0, 4], press_ctrl_c: [130]}[mishap]
        stored_states(saves)
        saves.run("history")
        assert not list(saves.store.glob("journals/*.json"))
        yield exit_code


@pytest.fixture
def saves(tmp_path, monkeypatch):
    # One thread makes the steps the same in each run.
    monkeypatch.setattr(safe_batch, "_THREADS", 1)
    monkeypatch.setattr(copying, "_FINE_TICK_NS", 0)
    return Saves(write(tmp_path / "work/storage", OLD), tmp_path / "work/store")


mishaps = pytest.mark.parametrize("mishap", [kill, fill_disk])


@pytest.mark.exhaustive
@mishaps
@pytest.mark.parametrize("is_first", [True, False])
def test_backup(saves, mishap, is_first):
    earlier = [] if is_first else [saves.backup() and OLD]
    new = put(saves.folder, NEW)

    for exit_code in each_stop(saves, ["backup"], mishap):
        assert stored_states(saves) in ([[*earlier, NEW]] if exit_code == 0 else [earlier, [*earlier, NEW]])
        saves.backup()
        assert stored_states(saves)[-1] == NEW
        assert saves.tree() == new
        assert not list(saves.store.rglob("*.sbtool-tmp"))


@pytest.mark.exhaustive
@pytest.mark.parametrize("mishap", [kill, fill_disk, press_ctrl_c])
def test_restore(saves, mishap):
    old = saves.backup() and saves.tree()
    new = put(saves.folder, NEW)
    outcomes = set()

    for exit_code in each_stop(saves, ["restore", "latest"], mishap):
        assert saves.tree() in ([old] if exit_code == 0 else [old, new])
        assert saves.tree() == new or NEW in stored_states(saves)
        outcomes.add(saves.tree() == old)

    assert outcomes == {False, True}


@pytest.mark.exhaustive
@mishaps
def test_swap(saves, mishap):
    profiles = {"default": saves.tree()}
    saves.run("swap", "modded", "--new")
    profiles["modded"] = put(saves.folder, NEW)

    for _ in each_stop(saves, ["swap", "default"], mishap):
        current = Store(saves.store).profile_of(saves.folder)
        assert saves.tree() == profiles[current]
        (other,) = profiles.keys() - {current}
        saves.run("swap", other)
        assert saves.tree() == profiles[other]


@pytest.mark.exhaustive
@mishaps
def test_swap_to_a_new_profile(saves, mishap):
    old = saves.backup() and saves.tree()

    for _ in each_stop(saves, ["swap", "modded", "--new"], mishap):
        assert saves.tree() == old
        saves.run("swap", "default")
        assert saves.tree() == old


@pytest.mark.exhaustive
@mishaps
def test_prune(saves, mishap):
    saves.backup()
    saves.backup()
    put(saves.folder, NEW)
    saves.backup()

    for _ in each_stop(saves, ["prune", "--keep-last", 1], mishap):
        assert stored_states(saves)[-1] == NEW
        saves.run("prune", "--keep-last", 1)
        assert len(list(saves.store.glob("objects/*/*"))) == len(NEW)


def large_state(number):
    """With a patch, pieces and a listing, given `small_pieces`."""
    files = {f"universe/{count}": b"same" for count in range(20)}
    return files | {"player/a": version(number), "player/b": version(number, 17_000, seed=1)}


@pytest.mark.exhaustive
@mishaps
@pytest.mark.parametrize("arguments", [["backup"], ["prune", "--keep-last", 1]])
def test_with_patches_pieces_and_listings(saves, small_pieces, mishap, arguments):
    for number in range(3):
        put(saves.folder, large_state(number))
        if number < 2 or arguments != ["backup"]:
            saves.backup()

    for _ in each_stop(saves, arguments, mishap):
        assert all(state in map(large_state, range(3)) for state in stored_states(saves))
        saves.run(*arguments)
        assert stored_states(saves)[-1] == large_state(2)
        assert ".from." in saves.object_with(version(2)).name
        saves.run("verify")


@pytest.mark.exhaustive
@mishaps
def test_mending_a_patch_whose_base_is_lost(saves, mishap):
    for number in range(2):
        write(saves.folder, {"player/a": version(number)})
        saves.backup()
    saves.object_with(version(0)).unlink()

    for step in steps_of_a_long_sweep():
        start = shutil.copytree(saves.store, saves.store.with_name(f"store {step}"))
        stopped = Saves(saves.folder, start)
        exit_code = run_stopped(stopped, ["backup"], step, mishap)
        stopped.run("verify", stopped.backup())
        if exit_code == NOT_REACHED:
            assert step > 4
            break


@pytest.mark.exhaustive
@mishaps
def test_upgrading_a_store_of_version_1(saves, mishap):
    shutil.copytree(pathlib.Path(__file__).parent.parent / "fixtures/version-1/store", saves.store)
    earlier, old_files = stored_states(saves), set(saves.store.rglob("*"))
    put(saves.folder, large_state(0))
    versions = set()

    for _ in each_stop(saves, ["backup"], mishap):
        versions.add(now := Store(saves.store).version)
        added = {path for path in saves.store.glob("*/**/[!.]*") if path.is_file()} - old_files
        assert now == 2 or not added
        saves.backup()
        states = stored_states(saves)
        assert (states[: len(earlier)], states[-1]) == (earlier, large_state(0))

    assert versions == {1, 2}


def test_prune_makes_room_on_a_full_disk(saves):
    saves.backup()
    saves.backup()

    def no_room(event, is_first):
        if event == "os.rename":
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    assert run_stopped(saves, ["prune", "--keep-last", 1], 0, no_room) == 0
    assert len(saves.ids()) == 1


def stop_at_rename(saves, arguments, renames=0):
    """Kill a change after it has put so many files in place."""
    move, counter = Steps.move, itertools.count()

    def prepare(patch):
        patch.setattr(Steps, "move", lambda *given: move(*given) if next(counter) < renames else die())

    assert in_child(prepare, lambda: saves.run(*arguments).exit_code) == KILLED


@pytest.fixture
def halfway(saves):
    """The tree that a restore, killed as it began to replace files, was to bring back."""
    old = saves.backup() and saves.tree()
    put(saves.folder, NEW)
    stop_at_rename(saves, ["restore", "latest"])
    return old


@pytest.mark.parametrize("arguments", [["list"], ["history"], ["verify"], ["backup"], ["swap"]])
def test_any_save_command_finishes_an_interrupted_restore(saves, halfway, arguments):
    assert "is now finished" in saves.run(*arguments).stderr
    assert saves.tree() == halfway


def test_finishing_can_itself_be_interrupted(saves, halfway):
    for _ in each_stop(saves, ["history"], kill):
        assert saves.tree() == halfway


def test_finishing_waits_for_the_game_and_for_a_run_that_may_write(saves, halfway):
    with game_holding(saves / "universe/universe.lock"):
        mixed = saves.tree()
        assert "cannot be finished yet" in saves.run("backup").stderr
        saves.run("prune", "--keep-last", 1, exit_code=4)
    assert "not finished" in saves.run("backup", "--dry-run").stderr
    assert saves.tree() == mixed

    saves.run("restore", "latest")

    assert saves.tree() == halfway


def test_a_whole_restore_takes_the_place_of_one_that_cannot_be_finished(saves, halfway):
    saves.object_with(b"old a").unlink()
    undo = Store(saves.store).snapshots[-1].id

    saves.run("swap", "other", "--new", exit_code=4)
    saves.run("restore", undo)

    assert {path: content for path, content in saves.tree().items() if content} == NEW
    assert "interrupted" not in saves.run("verify", undo).stderr


@pytest.mark.exhaustive
@mishaps
def test_repair(saves, mishap, monkeypatch):
    sound = tree(write(saves.folder, {"player/a.json": b"[1]", "universe/b.json": b"[2]"}))
    saves.backup()
    ruined = tree(write(saves.folder, {"player/a.json": b"[", "universe/b.json": b"[["}))
    line = Saves.line
    repair = ["repair", str(saves.folder), "--store", str(saves.store)]
    monkeypatch.setattr(
        Saves, "line", lambda self, *words: repair if words == ("repair",) else line(self, *words)
    )

    for exit_code in each_stop(saves, ["repair"], mishap):
        assert saves.tree() in ([sound] if exit_code == 0 else [sound, ruined])
