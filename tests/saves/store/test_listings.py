"""The entries of a large snapshot, which are shared with other snapshots and kept twice."""

import shutil

import pytest

from sbtool.core import limits
from sbtool.saves.store.listings import items_in
from tests.saves.support import Saves, rot, tree, write


@pytest.fixture
def saves(tmp_path):
    files = {f"universe/{number}": b"same" for number in range(200)} | {"player/a": b"a"}
    return Saves(write(tmp_path / "storage", files), tmp_path / "store")


def size_of(folder):
    return sum(len(content or b"") for content in tree(folder).values())


def test_an_unchanged_backup_adds_only_its_facts_and_one_change_little(saves):
    saves.backup()
    first = size_of(saves.store)
    saves.backup()
    second = size_of(saves.store)
    write(saves.folder, {"universe/100": b"other"})
    saves.backup()

    assert second - first < 1000
    assert size_of(saves.store) - second < 1400


@pytest.mark.parametrize("copy", ["listings", "spare-listings"])
def test_one_bad_copy_costs_nothing_and_verify_mends_it(saves, copy):
    ids, before = [saves.backup(), saves.backup()], saves.tree()
    (listing,) = saves.store.glob(f"{copy}/*/*")
    write(saves.folder, {"player/a": b"later"})
    ids.append(saves.backup())
    rot(listing)

    saves.run("restore", ids[0])

    assert saves.tree() == before
    assert "mended" in saves.run("verify", exit_code=1).stdout
    saves.run("verify")


@pytest.mark.parametrize("copy", ["listings", "spare-listings"])
def test_a_backup_renews_a_copy_that_is_gone(saves, copy):
    saves.backup()
    shutil.rmtree(saves.store / copy)

    saves.backup()

    saves.run("verify")


def test_with_both_copies_lost_prune_removes_nothing_and_a_backup_mends_them(saves):
    ids = [saves.backup(), saves.backup()]
    for listing in saves.store.glob("*listings/*/*"):
        rot(listing)
    before = saves.stored_size()

    assert [fault["snapshots"] for fault in saves.json("verify", exit_code=1)["faults"]] == [ids[:1], ids[1:]]
    saves.run("prune", "--keep-last", 1, exit_code=3)
    assert (saves.stored_size(), saves.ids()) == (before, ids)

    saves.backup()
    saves.run("verify")


@pytest.mark.parametrize(
    "text", [b"", b"[\n", b"[\n]\nmore", b"[\n[" + b"[]," * 1_000_000 + b"[]]\n]\n"], ids=range(4)
)
def test_a_listing_of_another_shape_is_refused_before_it_unfolds(text):
    with pytest.raises(ValueError, match=r"listing|Expecting"):
        next(items_in(text))


def test_prune_frees_listings(saves):
    saves.backup()
    shutil.rmtree(saves / "universe")
    write(saves.folder, {"universe/new": b"new"})
    saves.backup()

    saves.run("prune", "--keep-last", 1)

    assert not list(saves.store.glob("*listings/*/*"))


def test_entries_past_the_limit_on_input_are_refused_and_never_written_so(saves, monkeypatch):
    store, sound = saves.store, saves.backup()
    manifest = store / f"snapshots/{sound}.json"

    monkeypatch.setattr(limits, "max_inflate", lambda: 1000)

    assert "SBTOOL_MAX_INFLATE_MB" in saves.run("restore", sound, exit_code=3).stderr
    manifest.unlink()
    saves.run("verify", saves.backup())
