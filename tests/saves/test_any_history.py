"""Random plays, damage, backups, prunes, swaps, moves and restores, against a model of what must survive."""

import itertools
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from sbtool.saves.backup import copying
from sbtool.saves.store.store import Store
from tests.saves.support import Saves, level_dat, region_file, write
from tests.support import WINE

FILES = ["level.dat", "playerdata/ada.dat", "region/r.0.0.mca"]
HARMS = {
    "zeroed": lambda data: bytes(len(data)),
    "emptied": lambda data: b"",
    "cut": lambda data: data[:20],
    "start zeroed": lambda data: bytes(min(len(data), 4096)) + data[4096:],
}
files, profiles = st.sampled_from(FILES), st.sampled_from(["default", "modded"])


class SaveHistory(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.work = Path(tempfile.mkdtemp()).resolve()
        self.saves = Saves(self.work / "world", self.work / "store")
        self.numbers = itertools.count(1)
        self.profile = "default"
        self.sound = set()
        #: For each profile, its files as they were when it was put away.
        self.put_away = {}
        #: For each profile and file, the last sound content that a snapshot was taken of.
        self.last_sound = {"default": {}}
        #: The files that were damaged in each profile's newest snapshot.
        self.damaged = {"default": set()}
        self.edit_backups = {}
        for path in FILES:
            self.play(path)

    def teardown(self):
        shutil.rmtree(self.work)

    def present(self):
        return {path: (self.saves / path).read_bytes() for path in FILES}

    def note_snapshot(self):
        sound = {path: content for path, content in self.present().items() if content in self.sound}
        self.last_sound[self.profile] |= sound
        self.damaged[self.profile] = self.last_sound[self.profile].keys() - sound.keys()

    def stored(self, path):
        """Each snapshot that has the file, with its content."""
        store = Store(self.saves.store)
        for snapshot in store.snapshots:
            yield snapshot.id, b"".join(store.objects.read(store.entries(snapshot)[path]))

    @rule(path=files)
    def play(self, path):
        number = next(self.numbers)
        content = region_file(number) if path.endswith(".mca") else level_dat("Home", number)
        self.sound.add(content)
        write(self.saves.folder, {path: content})

    @rule(path=files, harm=st.sampled_from(list(HARMS)))
    def damage(self, path, harm):
        write(self.saves.folder, {path: HARMS[harm](self.present()[path])})

    @rule(path=files)
    def keep_the_backup_of_an_edit(self, path):
        self.edit_backups[f"{path}.{next(self.numbers)}.sbtool-bak"] = self.present()[path]
        write(self.saves.folder, self.edit_backups)

    @rule(and_prune=st.booleans())
    def backup(self, and_prune):
        known = set(self.damaged[self.profile])
        said = self.saves.run("backup").stderr
        self.note_snapshot()
        for path in self.damaged[self.profile] - known:
            assert f"{self.saves / path} no longer opens" in said
        assert self.damaged[self.profile] or "no longer opens" not in said
        if and_prune:
            self.prune(1)

    @precondition(lambda self: self.saves.store.exists())
    @rule(count=st.integers(1, 2))
    def prune(self, count):
        self.saves.run("prune", "--keep-last", count)

    @rule(profile=profiles)
    def swap(self, profile):
        is_new = profile not in self.last_sound
        if profile != self.profile:
            self.note_snapshot()
        self.put_away[self.profile] = left = self.present()
        self.saves.run("swap", profile, *["--new"] * is_new)
        if is_new:
            self.last_sound[profile] = dict(self.last_sound[self.profile])
            self.damaged[profile] = set(self.damaged[self.profile])
        self.profile = profile
        assert self.present() == self.put_away.get(profile, left)

    @precondition(lambda self: self.saves.store.exists())
    @rule(backs_up_first=st.booleans())
    def move(self, backs_up_first):
        old = self.saves.folder
        self.saves = Saves(old.rename(self.work / f"world {next(self.numbers)}"), self.saves.store)
        self.saves.run("swap", "default", exit_code=0 if self.profile == "default" else 4)
        if backs_up_first:
            self.saves.backup()
        self.saves.backup("--moved-from", old)
        self.note_snapshot()

    @precondition(lambda self: self.damaged[self.profile])
    @rule(data=st.data())
    def restore_the_last_sound_copy(self, data):
        path = data.draw(st.sampled_from(sorted(self.damaged[self.profile])))
        wanted = self.last_sound[self.profile][path]
        snapshot = next(each for each, content in self.stored(path) if content == wanted)
        self.note_snapshot()
        self.saves.run("restore", snapshot)
        assert self.present()[path] == wanted

    @invariant()
    def the_last_sound_version_of_each_file_is_in_the_store(self):
        for path in FILES:
            wanted = {versions[path] for versions in self.last_sound.values() if path in versions}
            assert wanted <= {content for _, content in self.stored(path)}, path

    @invariant()
    def the_backups_of_edits_are_all_there(self):
        assert {path: (self.saves / path).read_bytes() for path in self.edit_backups} == self.edit_backups


@pytest.mark.parametrize("runs", [12, pytest.param(80, marks=pytest.mark.exhaustive)])
@pytest.mark.filterwarnings("ignore:The recursion limit")
def test_the_last_sound_version_of_each_damaged_file_can_always_be_restored(runs, monkeypatch):
    # Files are then read again in place of waiting for the clock to tick.
    monkeypatch.setattr(copying, "_wait_out_tick", lambda status: False)
    # Under Wine each step takes ten times as long.
    runs = runs // 6 if WINE else runs
    run_state_machine_as_test(SaveHistory, settings=settings(max_examples=runs, stateful_step_count=25))
