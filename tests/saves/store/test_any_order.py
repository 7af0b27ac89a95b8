"""Random edits, backups, prunes, restores and harm to the store's files, against a model of each snapshot."""

import os
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from sbtool.saves.store import new_objects
from sbtool.saves.store import store as store_module
from sbtool.saves.store.store import Store
from tests.saves.support import Saves, rot, version, write
from tests.support import WINE

FILES = ["player/a.txt", "player/b.txt", "universe/c.txt"]
HARMS = [rot, os.unlink, lambda path: os.truncate(path, path.stat().st_size // 2 + 1)]
# Few, so that files often share a content, or go back to one that is a base.
contents = st.builds(version, st.integers(0, 4), st.sampled_from([3000, 4096, 20_000]))


class StoreHistory(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.work = Path(tempfile.mkdtemp()).resolve()
        self.saves = Saves(self.work / "storage", self.work / "store")
        #: The files of each snapshot, by its id.
        self.model = {}
        #: The snapshots and paths that harm has cost. Nothing else may add to them.
        self.lost = set()
        write(
            self.saves.folder,
            dict(zip(FILES, [version(0, 3000), version(0, 3000), version(0, 20_000)], strict=True)),
        )
        self.backup()

    def teardown(self):
        shutil.rmtree(self.work)

    def present(self):
        return {path: (self.saves / path).read_bytes() for path in FILES}

    def unreadable(self):
        store, found = Store(self.saves.store), set()
        assert [snapshot.id for snapshot in store.snapshots] == list(self.model)
        for snapshot in store.snapshots:
            entries = store.entries(snapshot)
            for path, content in self.model[snapshot.id].items():
                if store.objects.fault_in(entries[path]):
                    found.add((snapshot.id, path))
                else:
                    assert b"".join(store.objects.read(entries[path])) == content
        return found

    @rule(changes=st.dictionaries(st.sampled_from(FILES), contents))
    def backup(self, changes=None):
        write(self.saves.folder, changes or {})
        self.model[self.saves.backup()] = self.present()

    @rule(data=st.data())
    def prune(self, data):
        options = data.draw(
            st.sampled_from([("--keep-last", 1), ("--keep-last", 3), ("--drop", next(iter(self.model)))])
        )
        if len(self.model) > 1:
            assert self.saves.run("prune", *options, exit_code=None).exit_code in (
                (0, 3) if self.lost else (0,)
            )
            self.model = {each: self.model[each] for each in self.saves.ids()}

    @rule(data=st.data())
    def restore(self, data):
        snapshot, before = data.draw(st.sampled_from(list(self.model))), self.present()
        wanted = self.model[snapshot]
        exit_code = self.saves.run("restore", snapshot, exit_code=None).exit_code
        assert exit_code == 0 or any(each == snapshot for each, _ in self.lost)
        assert self.present() == (before if exit_code else wanted)
        self.model |= {each: before for each in self.saves.ids() if each not in self.model}

    @rule(index=st.integers(0, 99), harm=st.sampled_from(HARMS))
    def harm_a_file_and_verify(self, index, harm):
        files = sorted(self.saves.store.glob("objects/*/*"))
        if files:
            harm(files[index % len(files)])
        self.lost = self.unreadable()
        faults = self.saves.json("verify", exit_code=int(bool(self.lost)))["faults"]
        assert {(each, fault["path"]) for fault in faults for each in fault["snapshots"]} == self.lost

    @invariant()
    def only_harm_loses_anything(self):
        now = self.unreadable()
        assert now <= self.lost
        self.lost = now


@pytest.mark.parametrize("runs", [5, pytest.param(60, marks=pytest.mark.exhaustive)])
@pytest.mark.filterwarnings("ignore:The recursion limit")
def test_every_new_snapshot_is_whole_and_verify_names_just_what_is_lost(runs, small_pieces, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    monkeypatch.setattr(new_objects, "MOST_PATCHES", 3)
    monkeypatch.setattr(store_module, "_MOST_INLINE", 0)
    runs = max(runs // 15, 1) if WINE else runs
    run_state_machine_as_test(StoreHistory, settings=settings(max_examples=runs, stateful_step_count=20))
