"""Killing the process, or a full disk, at any step of a write leaves the old file or the new one, whole."""

import builtins
import errno
import io
import itertools
import os
import shutil

import pytest

from sbtool.core.files.own_names import BACKUP_SUFFIX, TEMPORARY_SUFFIX
from sbtool.core.files.safe_write import Destination
from sbtool.games.minecraft.formats.region_write import write_region
from tests.mishaps import KILLED, die, in_child, stay_dead
from tests.samples import damaged, minecraft, schematics, starbound, starmade
from tests.support import sbtool

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")

COMMANDS = [
    "btree put garden.world 0900000000 hero.json",
    "btree rm garden.world 0100020003",
    "btree rm long.db 0000000007",
    "btree compact padded.world",
    "btree compact garden.world -o new",
    "btree build pairs.json -o old --force",
    "btree dump garden.world -o old --force",
    "world build world.json -o old --force",
    "world dump garden.world --only metadata -o old --force",
    "sbvj encode hero.json -o old --force",
    "sbvj decode hero.player -o old --force",
    "pak create lantern -o old --force",
    "pak extract lantern.pak -o new",
    "pak extract lantern.pak -o unpacked --force",
    "starmade export Scout.sment -o old --force",
    "minecraft convert cottage.schem --to glb -o old --force",
    "repair headless.world -o old --force",
    "set r.0.0.mca chunks.0,0.InhabitedTime 5 chunks.1,0.InhabitedTime 5",
]
NEVER_MET = 100
SYSTEM_CALLS = ("fsync", "replace", "rename", "mkdir", "chmod", "chown", "unlink", "write")


@pytest.fixture(scope="module")
def pristine(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pristine")
    starbound.populate(folder)
    schematics.populate(folder)
    (folder / "Scout.sment").write_bytes(starmade.zipped(starmade.scout_files()))
    world = starbound.write_world(folder / "garden.world", [starbound.region(2, y, []) for y in range(4)])
    (folder / "headless.world").write_bytes(damaged.without_header(world.read_bytes()))
    (folder / "padded.world").write_bytes(world.read_bytes() + bytes(20_000))
    starbound.write_pairs(folder / "long.db", {n.to_bytes(5): bytes(400) for n in range(20)}, "Test", 5, 512)
    for name, command in {"pairs.json": "btree", "world.json": "world"}.items():
        sbtool(command, "dump", world, "-o", folder / name)
    sbtool("sbvj", "decode", folder / "hero.player", "-o", folder / "hero.json")
    external, inner = (minecraft.stored(minecraft.chunk(x, 0)) for x in (0, 1))
    write_region(Destination(folder / "r.0.0.mca"), [(0, external._replace(external=True)), (1, inner)])
    (folder / "unpacked").mkdir()
    for name in ("old", "unpacked/_metadata"):
        (folder / name).write_bytes(b"what was there before")
    return folder


def kill():
    die()


def fill_disk():
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def arm(patch, fault, step, calls):
    """Make the `step`th call that changes the disk meet `fault`. `calls` counts them."""
    real_open = builtins.open

    def guarded(function):
        def call(*arguments, **options):
            stay_dead()
            if next(calls) == step:
                fault()
            return function(*arguments, **options)

        return call

    class File(io.FileIO):
        # Short writes put steps in the middle of the data too.
        write = guarded(lambda self, data: io.FileIO.write(self, data[: max(len(data) // 2, 2048)]))

    def open_file(path, mode="r", *arguments, **options):
        if "r" in mode and "+" not in mode:
            return real_open(path, mode, *arguments, **options)
        return (io.BufferedRandom if "+" in mode else io.BufferedWriter)(guarded(File)(path, mode))

    patch.setattr(builtins, "open", open_file)
    patch.setattr(io, "open", open_file)
    for name in SYSTEM_CALLS:
        if hasattr(os, name):
            patch.setattr(os, name, guarded(getattr(os, name)))


def run_with_fault(command, folder, fault, step):
    """The exit code, negative for a signal, or NEVER_MET if the command has fewer steps."""
    calls = itertools.count()

    def prepare(patch):
        patch.chdir(folder)
        arm(patch, fault, step, calls)

    def work():
        result = sbtool(*command.split(), exit_code=None)
        assert result.exit_code == 0 or os.strerror(errno.ENOSPC) in result.stderr
        return result.exit_code if next(calls) > step else NEVER_MET

    return in_child(prepare, work)


def files_in(folder):
    return {str(file.relative_to(folder)): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def saves_in(files):
    return {
        name: data
        for name, data in files.items()
        if TEMPORARY_SUFFIX not in name and BACKUP_SUFFIX not in name
    }


@pytest.mark.exhaustive
@pytest.mark.parametrize("fault", [kill, fill_disk])
@pytest.mark.parametrize("command", COMMANDS)
def test_a_fault_at_any_step_leaves_each_file_old_or_new(pristine, tmp_path, monkeypatch, command, fault):
    old = files_in(pristine)
    monkeypatch.setattr("sbtool.games.starbound.formats.btree.edit.PATCH_ABOVE", 10_000)
    monkeypatch.chdir(shutil.copytree(pristine, tmp_path / "undisturbed"))
    sbtool(*command.split())
    new = saves_in(files_in(tmp_path / "undisturbed"))
    outcomes = []

    for step in itertools.count():
        folder = shutil.copytree(pristine, tmp_path / str(step))
        exit_code = run_with_fault(command, folder, fault, step)
        files = files_in(folder)
        saves = saves_in(files)
        assert old.keys() <= saves.keys()
        assert all(data in (old.get(name), new.get(name)) for name, data in saves.items()), step
        assert all(data in old.values() for name, data in files.items() if name.endswith(BACKUP_SUFFIX))
        outcomes.append(saves)
        if exit_code == NEVER_MET:
            break
        assert exit_code in ((KILLED,) if fault is kill else (0, 4)), step
        assert exit_code != 0 or saves == new, step
        assert exit_code != 4 or "r.0.0.mca" not in command or files == old, step
        assert exit_code != 4 or not any(TEMPORARY_SUFFIX in name for name in files), step
        assert " -o " in command or saves == old or any(name.endswith(BACKUP_SUFFIX) for name in files)

    assert len(outcomes) > 4
    assert outcomes[0] == old != new == outcomes[-1]
